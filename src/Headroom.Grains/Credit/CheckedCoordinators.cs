using System.Collections.Concurrent;

namespace Headroom.Grains;

/// <summary>Whose offers must go by way of the credit check. One that is checked stays so, and any silo may remember that.</summary>
public sealed class CheckedCoordinators(IGrainFactory grains)
{
    /// <summary>In that time a resource itself turns away an offer that has not been checked and should have been.</summary>
    private const long LifeMilliseconds = 5_000;

    private readonly ConcurrentDictionary<string, (CreditAccounts Accounts, long ReadAt)> byMarket = new();

    /// <param name="fresh">A no is not taken from memory.</param>
    public async ValueTask<bool> IsCheckedAsync(Participant who, bool fresh = false)
    {
        if (byMarket.TryGetValue(who.Market, out var known)
            && (known.Accounts.Of(who.Coordinator).Checked || (!fresh && Environment.TickCount64 - known.ReadAt < LifeMilliseconds)))
        {
            return known.Accounts.Of(who.Coordinator).Checked;
        }

        var accounts = await grains.Accounts(who.Market).GetAsync();
        byMarket[who.Market] = (accounts, Environment.TickCount64);
        return accounts.Of(who.Coordinator).Checked;
    }
}

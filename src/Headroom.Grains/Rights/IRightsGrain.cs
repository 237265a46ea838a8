using Orleans.Concurrency;

namespace Headroom.Grains;

/// <summary>
/// A market's rights auctions and allotments. It stores each step before it takes the next, and sees no bid before an auction has closed.
/// Doing any of these again changes nothing.
/// </summary>
[Alias("rights-grain")]
public interface IRightsGrain : IGrainWithStringKey
{
    /// <summary>Takes each auction whose gate has passed a step further.</summary>
    [OneWay]
    [Alias("wake")]
    Task WakeAsync();

    /// <summary>As it is stored. It waits for no other call, so a grain that this one is calling may ask for it.</summary>
    [AlwaysInterleave]
    [Alias("get")]
    Task<RightsRegister> GetAsync();

    /// <summary>The same, once all that is due has been done or begun.</summary>
    [Alias("catch-up")]
    Task<RightsRegister> CatchUpAsync();

    [Alias("open")]
    Task OpenAsync(string id, RightsOffering offering);

    /// <summary>Closes an auction ahead of its gate.</summary>
    [Alias("close")]
    Task CloseAsync(string id);

    [Alias("cancel")]
    Task CancelAsync(string id);

    /// <summary>Clears a held auction again, without the bids of some coordinators.</summary>
    [Alias("retry")]
    Task RetryAsync(string id, string[] leftOut);

    [Alias("allot")]
    Task AllotAsync(string id, RightsAllotment allotment);

    /// <param name="lastDay">The day before the first voids the rights.</param>
    [Alias("end")]
    Task EndAsync(string id, DateOnly lastDay);
}

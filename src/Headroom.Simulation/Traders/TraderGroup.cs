namespace Headroom.Simulation;

/// <summary>Every coordinator of a case, each on a connection of its own.</summary>
internal sealed class TraderGroup(ISimulationPlatform platform, IReadOnlyList<Trader> traders)
{
    public static async Task<TraderGroup> ConnectAsync(ISimulationPlatform platform, MarketCase marketCase)
    {
        var connecting = Enrolment.CoordinatorsOf(marketCase).Select(async one => new Trader(one.Id, await platform.ConnectAsync(one.Id)));
        return new TraderGroup(platform, await Task.WhenAll(connecting));
    }

    public Task EachAsync(Func<Trader, Task> act) => Task.WhenAll(traders.Select(act));

    public void ForgetBefore(DateTimeOffset instant)
    {
        foreach (var trader in traders)
        {
            trader.ForgetBefore(instant);
        }
    }

    /// <summary>
    /// A result with the statements that the coordinators' own feeds have brought, and what the operator holds for the same days.
    /// </summary>
    public async Task<MarketResult> WithBooksAsync(MarketResult result, IEnumerable<DateOnly> days, CancellationToken stop)
    {
        await EachAsync(trader => trader.CatchUpAsync(stop));
        var accounts = Ledger.ByAccount([]).ToDictionary();
        foreach (var day in days)
        {
            foreach (var (account, amount) in await platform.ReadAccountsAsync(day))
            {
                accounts[account] = accounts.GetValueOrDefault(account) + amount;
            }
        }

        var statements = traders.OrderBy(trader => trader.Id, StringComparer.Ordinal).ToDictionary(one => one.Id, one => one.Charges);
        var leftOver = accounts.Values.Concat(statements.Values.SelectMany(charges => charges.Values)).Sum();
        return leftOver == 0
            ? result with { Statements = statements, Accounts = accounts }
            : throw new InvalidOperationException($"the statements and accounts sum to {leftOver}, not 0.");
    }
}

using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Settles one run by itself, on scheduled demand. docs/settlement.md states the rules.</summary>
public static class DayAheadSettlement
{
    /// <summary>The result with its statements, accounts and user rates.</summary>
    public static MarketResult Settle(MarketCase market, MarketResult result)
    {
        var (lines, userRates) = Run(market, result, DateTimeOffset.UnixEpoch, rules: null);
        var coordinators = market.Resources.Select(resource => resource.Coordinator).Concat(market.Loads.Select(load => load.Coordinator));
        return result with
        {
            Periods = [.. result.Periods.Zip(userRates, (period, rates) => period with { UserRates = rates })],
            Statements = Ledger.ByCoordinator(lines, coordinators),
            Accounts = Ledger.ByAccount(lines),
        };
    }

    /// <summary>The lines behind the statements and accounts, for a run whose first period begins at <paramref name="start"/>.</summary>
    /// <param name="rules">Null takes those that the case records, or else the defaults.</param>
    public static IReadOnlyList<LedgerLine> Lines(
        MarketCase market, MarketResult result, DateTimeOffset start, SettlementRules? rules = null) =>
        Run(market, result, start.ToUniversalTime(), rules).Lines;

    private static (IReadOnlyList<LedgerLine> Lines, List<Dictionary<string, double>> UserRates) Run(
        MarketCase market, MarketResult result, DateTimeOffset start, SettlementRules? rules)
    {
        var length = TimeSpan.FromMinutes(market.PeriodMinutes);
        var whole = new Interval(start, start.AddTicks(length.Ticks * market.Periods));
        var books = new Books(rules ?? market.Settlement?.Rules ?? new SettlementRules());
        var makeWhole = new MakeWhole(isSafeguarded: market.Settlement is not null);
        var wholeDemand = new Demand();
        var userRates = new List<Dictionary<string, double>>();
        foreach (var window in MeterWindow.Of([new ClearedRun(Timeframe.DayAhead, start, market, result)], whole, length, []))
        {
            var demand = new Demand();
            foreach (var position in window.Periods[0].Positions.Values.Where(position => position.IsDemand))
            {
                demand.Add(position.Coordinator, -position.ServedMw * window.When.Hours);
            }

            wholeDemand.Add(demand);
            var costs = books.SettleMarkets(window);
            books.Energy.AddLump(Item.OnAccount(Accounts.Neutrality, SettlementStage.DayAhead, window.When), -books.Energy.Balance);
            userRates.Add(Procurement.Of(window, costs).ToDictionary(product => product.Product, product => Obligations.Charge(
                product, Obligations.Shared(product.HeldMw, demand.Mwh), books.Reserves, demand, SettlementStage.DayAhead, window.When)));
            makeWhole.Add(window.Segments[0], books.Earnings, _ => Delivery.Whole);
        }

        makeWhole.Settle(books, whole, wholeDemand);
        return (books.Close(whole), userRates);
    }
}

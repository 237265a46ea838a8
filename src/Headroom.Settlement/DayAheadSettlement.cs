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
            Periods = [.. result.Periods.Zip(userRates, (period, rates) =>
                period with { UserRates = rates.Mean, RegionUserRates = rates.ByRegion })],
            Statements = Ledger.ByCoordinator(lines, coordinators),
            Accounts = Ledger.ByAccount(lines),
        };
    }

    /// <summary>The lines behind the statements and accounts, for a run whose first period begins at <paramref name="start"/>.</summary>
    /// <param name="rules">Null takes those that the case records, or else the defaults.</param>
    public static IReadOnlyList<LedgerLine> Lines(
        MarketCase market, MarketResult result, DateTimeOffset start, SettlementRules? rules = null) =>
        Run(market, result, start.ToUniversalTime(), rules).Lines;

    private static (IReadOnlyList<LedgerLine> Lines, List<UserRates> UserRates) Run(
        MarketCase market, MarketResult result, DateTimeOffset start, SettlementRules? rules)
    {
        var length = TimeSpan.FromMinutes(market.PeriodMinutes);
        var whole = new Interval(start, start.AddTicks(length.Ticks * market.Periods));
        var books = new Books(rules ?? market.Settlement?.Rules ?? new SettlementRules());
        var makeWhole = new MakeWhole(isSafeguarded: market.Settlement is not null);
        var wholeDemand = new Demand();
        var userRates = new List<UserRates>();
        foreach (var window in MeterWindow.Of([new ClearedRun(Timeframe.DayAhead, start, market, result)], whole, length, []))
        {
            var demand = new Demand();
            foreach (var position in window.Periods[0].Positions.Values.Where(position => position.IsDemand))
            {
                demand.Add(position, -position.ServedMw * window.When.Hours);
            }

            wholeDemand.Add(demand);
            var costs = books.SettleMarkets(window);
            books.Energy.AddLump(Item.OnAccount(Accounts.Neutrality, SettlementStage.DayAhead, window.When), -books.Energy.Balance);
            userRates.Add(ChargeObligations(window, costs, books, demand));
            makeWhole.Add(window.Segments[0], books.Earnings, _ => Delivery.Whole);
        }

        makeWhole.Settle(books, whole, wholeDemand);
        return (books.Close(whole), userRates);
    }

    private static UserRates ChargeObligations(MeterWindow window, Dictionary<string, decimal> costs, Books books, Demand demand)
    {
        var regional = RegionalRates.Of(window, costs, books, demand);
        var rates = new Dictionary<string, double>();
        foreach (var product in Procurement.Of(window, costs))
        {
            var bearers = ExemptExports.Bearing(window, demand, product.Product);
            var obligationsMw = Obligations.Shared(product.HeldMw, bearers.Mwh);
            rates[product.Product] = regional?.Charge(product, obligationsMw, bearers, trades: [], SettlementStage.DayAhead)
                ?? Obligations.Charge(product, obligationsMw, books.Reserves, bearers, SettlementStage.DayAhead, window.When);
        }

        return new UserRates(rates, regional?.Rates);
    }

    private sealed record UserRates(
        Dictionary<string, double> Mean, IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>>? ByRegion);
}

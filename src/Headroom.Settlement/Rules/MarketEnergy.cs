using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Each market settles the change in energy from the market before it at its own LMP, and the operator keeps the rent.</summary>
internal static class MarketEnergy
{
    public static void Settle(ClearedPeriod cleared, Pool pool, Earnings earnings)
    {
        foreach (var (position, injectionMw, unserved) in Changes(cleared))
        {
            // The operator instructs resources only. A load's deviation waits for its meter.
            if (cleared.ServesForecast && position.Asset.IsLoad)
            {
                continue;
            }

            var charge = cleared.ServesForecast && !position.IsVirtual ? Charges.InstructedEnergy : Charges.Energy;
            var item = Item.For(position.Coordinator, charge, cleared.Stage, cleared.When) with
            {
                Subject = position.Asset.Id,
                Detail = cleared.Detail(),
            };
            var dollars = pool.Add(item, injectionMw * cleared.When.Hours, cleared.Lmp(position.Bus));
            foreach (var (bus, mw) in unserved)
            {
                dollars += pool.Add(item with { Detail = cleared.Detail(LineDetails.Unserved) }, mw * cleared.When.Hours, cleared.Lmp(bus));
            }

            if (!position.Asset.IsLoad)
            {
                // What the charge collects is left in the pool, and so goes to neutrality.
                var price = ContingencyPrice(cleared, position.Asset.Id);
                dollars += price == 0 ? 0 : pool.Add(item with { Charge = Charges.Contingency }, -injectionMw * cleared.When.Hours, price);
                earnings.AddEnergy(cleared, position.Asset.Id, dollars);
            }
        }

        var (congestion, losses) = Rents(cleared, cleared);
        var (congestionBefore, lossesBefore) = cleared.Before is null ? (0, 0) : Rents(cleared.Before, cleared);
        Item OnAccount(string account) => Item.OnAccount(account, cleared.Stage, cleared.When) with { Detail = cleared.Detail() };
        pool.AddLump(OnAccount(Accounts.Congestion), Cents.Figure(congestion - congestionBefore));
        pool.AddLump(OnAccount(Accounts.Losses), Cents.Figure(losses - lossesBefore));
    }

    /// <summary>What a resource is charged on each MWh for the reserve that must make up its own loss.</summary>
    public static double ContingencyPrice(ClearedPeriod cleared, string resource) =>
        cleared.Result.Resources.GetValueOrDefault(resource)?.ContingencyPrice ?? 0;

    /// <summary>What is missing from a later case, as a virtual bid is from real time, goes back to 0 MW.</summary>
    public static IEnumerable<(Position Position, double InjectionMw, (string Bus, double Mw)[] Unserved)> Changes(ClearedPeriod cleared)
    {
        foreach (var now in cleared.Positions.Values)
        {
            var before = cleared.Earlier(now);
            yield return (now, now.InjectionMw - (before?.InjectionMw ?? 0), Difference(now.Unserved, before?.Unserved ?? []));
        }

        foreach (var gone in cleared.Before?.Positions.Values.Where(cleared.Closes) ?? [])
        {
            yield return (gone, -gone.InjectionMw, Difference([], gone.Unserved));
        }
    }

    private static (string Bus, double Mw)[] Difference(
        IReadOnlyList<(string Bus, double Mw)> now, IReadOnlyList<(string Bus, double Mw)> before) =>
        now.Count + before.Count == 0
            ? []
            : [.. now.Concat(before.Select(at => (at.Bus, Mw: -at.Mw))).GroupBy(at => at.Bus, (bus, all) => (bus, all.Sum(at => at.Mw)))];

    /// <summary>What the operator would keep if one period's schedule were settled at another's prices, as they were cleared.</summary>
    public static (double Congestion, double Losses) Rents(ClearedPeriod schedule, ClearedPeriod prices)
    {
        // Surplus energy never enters the grid, and unserved energy that no one's schedule explains enters it from nowhere.
        var balanced = schedule.Positions.Values.Select(position => (position.Bus, Mw: position.InjectionMw))
            .Concat(schedule.Violated(ConstraintKind.UnservedEnergy))
            .Concat(schedule.Violated(ConstraintKind.SurplusEnergy).Select(surplus => (surplus.Bus, Mw: -surplus.Mw)))
            .ToList();
        var rent = -balanced.Sum(at => prices.Cleared(at.Bus).Lmp * at.Mw);
        var losses = prices.Case.Losses is null && !prices.Case.Branches.Any(LossCurve.IsGivenFor)
            ? 0
            : -balanced.Concat(DcInjections(schedule)).Sum(at => (prices.Cleared(at.Bus).Energy + prices.Cleared(at.Bus).Loss) * at.Mw);
        return ((rent - losses) * prices.When.Hours, losses * prices.When.Hours);
    }

    private static IEnumerable<(string Bus, double Mw)> DcInjections(ClearedPeriod cleared) =>
        cleared.Case.DcLines.SelectMany(line =>
        {
            var flow = cleared.Result.DcLines[line.Id].FlowMw;
            var curve = LossCurve.Of(line, cleared.Period);
            return new[] { (line.From, curve.IntoFromMw(flow)), (line.To, curve.IntoToMw(flow)) };
        });
}

using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Charges for each MWh by which a resource or a load strays, either way, beyond the tolerance.</summary>
internal static class DeviationPenalties
{
    public static void Settle(MeterWindow window, IEnumerable<Metered> meters, ILookup<string, ReserveCheck> checks, Books books)
    {
        if (books.Rules.DeviationPenalty is not { } penalty)
        {
            return;
        }

        foreach (var meter in meters)
        {
            var asset = meter.Position.Asset;
            double Excess(Segment segment) =>
                asset.IsLoad ? LoadExcessMw(window, meter, books.Rules) : ExcessMw(segment, meter, checks[asset.Id], books.Rules);
            var mw = window.Mean(segment => Math.Max(0, Excess(segment)));
            var item = Item.For(meter.Position.Coordinator, Charges.DeviationPenalty, SettlementStage.Meter, window.When) with
            {
                Subject = asset.Id,
                Estimated = meter.Estimated,
            };
            books.Energy.Add(item, -mw * window.When.Hours, penalty);
        }
    }

    private static double ExcessMw(Segment segment, Metered meter, IEnumerable<ReserveCheck> checks, SettlementRules rules) =>
        NoPay.UnexplainedMw(segment, meter, checks, rules)
            - ToleranceMw(segment.Last.Offer(meter.Position.Asset.Id)?.MaxMw[segment.Last.Period] ?? 0, rules);

    /// <summary>A load is not at fault for what real time shed of it.</summary>
    private static double LoadExcessMw(MeterWindow window, Metered meter, SettlementRules rules)
    {
        var shedMw = window.Mean(segment =>
            segment.Last.ServesForecast ? segment.Last.Positions.GetValueOrDefault(meter.Position.Asset)?.UnservedMw ?? 0 : 0);
        return Math.Max(-meter.DeviationMw, meter.DeviationMw - shedMw) - ToleranceMw(Math.Abs(meter.ExpectedMw), rules);
    }

    private static double ToleranceMw(double sizeMw, SettlementRules rules) => Math.Max(rules.ToleranceMw, rules.ToleranceShare * sizeMw);
}

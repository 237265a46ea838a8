using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>How a resource's output bears on the reserves that it holds.</summary>
internal static class ReserveRoom
{
    /// <summary>Less than this is left by rounding in the awards.</summary>
    private const double NoMw = 1e-6;

    /// <summary>Its reserves in one direction after a market, in the order in which they are used up.</summary>
    public static HeldReserve[] WorstFirst(MarketPeriod market, string resource, ReserveDirection direction)
    {
        if (!market.Reserves.Contains(resource))
        {
            return [];
        }

        var bestFirst = market.Markets.SelectMany(each => each.Case.Products).DistinctBy(product => product.Id);
        return
        [
            .. bestFirst.Where(product => product.Direction == direction)
                .Select(product => market.ReserveOf(resource, product.Id)).OfType<HeldReserve>().Reverse(),
        ];
    }

    /// <summary>How far its injection could move from its award in a direction, reserves aside.</summary>
    public static double Mw(MarketPeriod market, ScheduledEnergy scheduled, ReserveDirection direction)
    {
        var resource = scheduled.Resource!;
        var least = -resource.Storage?.MaxChargeMw[market.T] ?? resource.MinMw[market.T];
        var most = resource.MaxMw[market.T];
        var capacity = scheduled.Consumes ? new ClosedRange(-most, -least) : new ClosedRange(least, most);
        return Math.Max(0, direction == ReserveDirection.Up ? capacity.Upper - scheduled.Mw : scheduled.Mw - capacity.Lower);
    }

    /// <summary>Takes MW from reserves in order, up to what each holds.</summary>
    public static IEnumerable<(string Product, double Mw)> Take(double mw, IEnumerable<HeldReserve> reserves)
    {
        foreach (var held in reserves)
        {
            var taken = Math.Min(mw, held.Mw);
            mw -= taken;
            if (taken > NoMw)
            {
                yield return (held.Product, taken);
            }
        }
    }

    /// <summary>The reserve that a real-time instruction reached into: the part of its rise that left too little room for it.</summary>
    public static IEnumerable<(string Product, double Mw)> Called(MarketPeriod market, ScheduledEnergy scheduled, SettlementRules rules)
    {
        if (!market.IsRealTime || market.Before is not { } before || scheduled.Resource is null)
        {
            return [];
        }

        var riseMw = scheduled.Mw - (before.Energy.GetValueOrDefault(scheduled.Asset)?.Mw ?? 0);
        var held = riseMw > 0 ? WorstFirst(before, scheduled.Asset.Id, ReserveDirection.Up) : [];
        var calledMw = Math.Min(riseMw, held.Sum(each => each.Mw) - Mw(market, scheduled, ReserveDirection.Up));
        return Take(calledMw, held.Where(each => !rules.AutomaticProducts.Contains(each.Product)));
    }

    /// <summary>The size of a deviation that neither automatic control nor a call explains, or 0 if that is within the tolerance.</summary>
    public static double UnexplainedMw(IntervalBill bill, MarketPeriod market, MeterValue meter)
    {
        var id = meter.Owner.Asset.Id;
        var rules = bill.Rules;
        var toleranceMw = NoMw + Math.Max(rules.ToleranceMw, rules.ToleranceShare * (market.OfferOf(id)?.MaxMw[market.T] ?? 0));
        if (Math.Abs(meter.DeviationMw) <= toleranceMw)
        {
            return 0;
        }

        double ExplainedMw(HeldReserve held) => rules.AutomaticProducts.Contains(held.Product)
            ? held.Mw
            : bill.Checks[id].Where(check => check.Product == held.Product).Sum(check => DeliveredMw(check, bill.When));

        var mw = Math.Abs(meter.DeviationMw) - WorstFirst(market, id, DirectionOf(meter)).Sum(ExplainedMw);
        return mw > toleranceMw ? mw : 0;
    }

    public static ReserveDirection DirectionOf(MeterValue meter) => meter.DeviationMw > 0 ? ReserveDirection.Up : ReserveDirection.Down;

    /// <summary>The mean MW that a call or a test brought over some time.</summary>
    public static double DeliveredMw(ReserveCheck check, TimeRange when) =>
        Math.Min(check.AskedMw, check.DeliveredMw) * when.ShareIn(check.Start, check.End);
}

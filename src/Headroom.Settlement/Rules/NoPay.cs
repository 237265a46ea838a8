using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Takes back the payment for reserve that was not held free, failed a test, or was not delivered when called.</summary>
internal static class NoPay
{
    /// <param name="costs">Product → what its suppliers were paid, which this lowers.</param>
    /// <returns>The mean MW of self-provision that failed, and so earns its coordinator no credit.</returns>
    public static Dictionary<(string Coordinator, string Product), double> Settle(
        MeterWindow window,
        IReadOnlyDictionary<Asset, Metered> meters,
        ILookup<string, ReserveCheck> checks,
        RegulationPay regulation,
        Books books,
        Dictionary<string, decimal> costs)
    {
        var failedSelfProvision = new Dictionary<(string, string), double>();
        foreach (var meter in meters.Values.Where(meter => !meter.Position.Asset.IsLoad))
        {
            var id = meter.Position.Asset.Id;
            var coordinator = meter.Position.Coordinator;
            var lost = new Dictionary<(string Product, string Reason), (double Mwh, double Dollars)>();
            foreach (var segment in window.Segments)
            {
                // The same MW may fail in several ways, and are lost once.
                var failures = Checked(segment, checks[id]).Concat(Metered(segment, meter, checks[id], books.Rules))
                    .Concat(Withdrawn(segment.Last, meter.Position.Asset))
                    .Concat(regulation.Failures(segment, id))
                    .GroupBy(failure => failure.Product, (_, ways) => ways.MaxBy(failure => failure.Mw));
                foreach (var (product, mw, reason) in failures)
                {
                    var held = segment.Last.AndEarlier().Select(cleared => cleared.Holdings.GetValueOrDefault((id, product))).ToList();
                    var soldMw = held.Max(holding => holding?.SoldMw ?? 0);
                    var lostMwh = Math.Min(mw, soldMw) * segment.When.Hours;
                    var price = soldMw > 0 ? Math.Max(0, books.Earnings.Payment(segment, id, product)) / soldMw : 0;
                    var sum = lost.GetValueOrDefault((product, reason));
                    lost[(product, reason)] = (sum.Mwh + lostMwh, sum.Dollars + (lostMwh * price));
                    var selfMw = Math.Min(Math.Max(0, mw - soldMw), held[0]?.SelfProvidedMw ?? 0);
                    failedSelfProvision.Accrue((coordinator, product), selfMw * segment.When.Hours / window.When.Hours);
                }
            }

            foreach (var ((product, reason), (mwh, dollars)) in lost.Where(loss => loss.Value.Mwh > 0))
            {
                var item = Item.For(coordinator, Charges.NoPay, SettlementStage.Meter, window.When) with
                {
                    Subject = id,
                    Product = product,
                    Detail = reason,
                };
                costs.Accrue(product, books.Reserves.Add(item, -mwh, dollars / mwh));
            }
        }

        return failedSelfProvision;
    }

    private static IEnumerable<(string Product, double Mw, string Reason)> Checked(Segment segment, IEnumerable<ReserveCheck> checks) =>
        from check in checks
        let heldMw = segment.Last.AndEarlier().Max(cleared => cleared.Holdings.GetValueOrDefault((check.Resource, check.Product))?.Mw ?? 0)
        let mw = Math.Min(heldMw, check.AskedMw - Math.Max(0, check.DeliveredMw)) * segment.When.ShareWithin(check.Start, check.End)
        where mw > 0
        select (check.Product, mw, check.Kind == ReserveCheckKind.Test ? LineDetails.FailedTest : LineDetails.NotDelivered);

    /// <summary>Upward reserve that real time does not trade again, and for which the resource's offer to it has left no room.</summary>
    private static IEnumerable<(string Product, double Mw, string Reason)> Withdrawn(ClearedPeriod cleared, Asset asset)
    {
        if (cleared is not { IsSafeguarded: true, Timeframe: Timeframe.RealTime, Before: { } before }
            || before.Positions.GetValueOrDefault(asset) is not { } scheduled)
        {
            return [];
        }

        var held = ReserveUse.WorstFirst(cleared, asset.Id, ReserveDirection.Up).FindAll(holding => !cleared.Trades(holding.Product));
        var roomMw = held.Count > 0 && cleared.Positions.GetValueOrDefault(asset) is { } now
            ? ReserveUse.RoomMw(cleared, now with { InjectionMw = Math.Min(now.InjectionMw, scheduled.InjectionMw) }, ReserveDirection.Up)
            : 0;
        return ReserveUse.Spread(held.Sum(holding => holding.Mw) - roomMw, held)
            .Select(taken => (taken.Product, taken.Mw, LineDetails.NotHeldFree));
    }

    private static List<(string Product, double Mw, string Reason)> Metered(
        Segment segment, Metered meter, IEnumerable<ReserveCheck> checks, SettlementRules rules)
    {
        var cleared = segment.Last;
        if (cleared.Positions.GetValueOrDefault(meter.Position.Asset) is not { } position)
        {
            return [];
        }

        var direction = meter.DeviationMw > 0 ? ReserveDirection.Up : ReserveDirection.Down;
        var unexplainedMw = UnexplainedMw(segment, meter, checks, rules);
        var held = unexplainedMw > 0 ? ReserveUse.WorstFirst(cleared, position.Asset.Id, direction) : [];
        var takenMw =
            Math.Min(unexplainedMw, unexplainedMw + held.Sum(holding => holding.Mw) - ReserveUse.RoomMw(cleared, position, direction));
        var failures = ReserveUse.Spread(takenMw, held).Select(taken => (taken.Product, taken.Mw, LineDetails.NotHeldFree)).ToList();
        foreach (var (product, calledMw) in
            unexplainedMw > 0 && direction == ReserveDirection.Down ? ReserveUse.Called(cleared, position, rules) : [])
        {
            failures.Add((product, Math.Min(unexplainedMw, calledMw), LineDetails.NotDelivered));
            unexplainedMw = Math.Max(0, unexplainedMw - calledMw);
        }

        return failures;
    }

    /// <summary>The size of a deviation that neither automatic control nor a call explains; 0 while that is within the tolerance.</summary>
    public static double UnexplainedMw(Segment segment, Metered meter, IEnumerable<ReserveCheck> checks, SettlementRules rules)
    {
        var cleared = segment.Last;
        var asset = meter.Position.Asset;
        var maxMw = cleared.Positions.GetValueOrDefault(asset)?.Resource?.MaxMw[cleared.Period] ?? 0;
        var toleranceMw = Math.Max(rules.ToleranceMw, rules.ToleranceShare * maxMw) + Negligible.Mw;
        if (Math.Abs(meter.DeviationMw) <= toleranceMw)
        {
            return 0;
        }

        var askedMw = ReserveUse.WorstFirst(cleared, asset.Id, meter.DeviationMw > 0 ? ReserveDirection.Up : ReserveDirection.Down)
            .Sum(holding => rules.AutomaticProducts.Contains(holding.Product)
                ? holding.Mw
                : checks.Where(check => check.Product == holding.Product)
                    .Sum(check => Math.Min(check.AskedMw, check.DeliveredMw) * meter.When.ShareWithin(check.Start, check.End)));
        return Math.Abs(meter.DeviationMw) - askedMw is var unexplained && unexplained > toleranceMw ? unexplained : 0;
    }
}

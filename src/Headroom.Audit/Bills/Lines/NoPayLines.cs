using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>Reserve that was not held free, failed a test or was not delivered loses its payment, and never more than that.</summary>
internal static class NoPayLines
{
    public static void Add(IntervalBill bill)
    {
        var scores = new RegulationScores(bill);
        foreach (var meter in bill.Meters.Values.Where(meter => bill.Rules.NoPay && !meter.Owner.Asset.IsLoad))
        {
            var id = meter.Owner.Asset.Id;
            var lostMwh = new Dictionary<(string Product, string Reason), double>();
            var lostDollars = new Dictionary<(string Product, string Reason), double>();
            foreach (var (when, last) in bill.Interval.Stretches)
            {
                // MW that fail in several ways are lost once, for the first reason that accounts for the most.
                var failures = ByChecks(bill.Checks[id], when, last).Concat(ByMeter(bill, last, meter)).Concat(ByOffer(bill, last, id))
                    .Concat(scores.Unfollowed(id, when, last).Select(each => new Failure(each.Product, each.Mw, LineDetails.NotFollowed)));
                foreach (var (product, mw, reason) in failures.GroupBy(each => each.Product, (_, ways) => ways.MaxBy(way => way.Mw)!))
                {
                    var mostSoldMw = last.Markets.Max(market => market.ReserveOf(id, product)?.SoldMw ?? 0);
                    var payment = Math.Max(0, last.Markets.Sum(market => bill.ReservePayments.GetValueOrDefault((market, id, product))));
                    var mwh = Math.Min(mw, mostSoldMw) * when.Hours;
                    lostMwh.Accrue((product, reason), mwh);
                    lostDollars.Accrue((product, reason), mostSoldMw > 0 ? mwh * payment / mostSoldMw : 0);

                    var selfProvidedMw = Math.Min(Math.Max(0, mw - mostSoldMw), last.ReserveOf(id, product)?.SelfProvidedMw ?? 0);
                    bill.FailedSelfProvisionMw.Accrue((meter.Owner.Coordinator, product), selfProvidedMw * when.Hours / bill.When.Hours);
                }
            }

            foreach (var (loss, mwh) in lostMwh.Where(each => each.Value > 0))
            {
                var key = LineKey.For(meter.Owner.Coordinator, Charges.NoPay, SettlementStage.Meter, bill.When)
                    with
                { Subject = id, Product = loss.Product, Detail = loss.Reason };
                bill.ReserveCosts.Accrue(loss.Product, bill.Due.Add(key, -mwh, lostDollars[loss] / mwh));
            }
        }
    }

    private static IEnumerable<Failure> ByChecks(IEnumerable<ReserveCheck> checks, TimeRange when, MarketPeriod last) =>
        from check in checks
        let mostHeldMw = last.Markets.Max(market => market.ReserveOf(check.Resource, check.Product)?.Mw ?? 0)
        let mw = Math.Min(mostHeldMw, check.AskedMw - Math.Max(0, check.DeliveredMw)) * when.ShareIn(check.Start, check.End)
        where mw > 0
        select new Failure(check.Product, mw, check.Kind == ReserveCheckKind.Test ? LineDetails.FailedTest : LineDetails.NotDelivered);

    private static IEnumerable<Failure> ByMeter(IntervalBill bill, MarketPeriod last, MeterValue meter)
    {
        var id = meter.Owner.Asset.Id;
        if (last.EnergyOf(id) is not { } scheduled || ReserveRoom.UnexplainedMw(bill, last, meter) is not (> 0 and var strayMw))
        {
            yield break;
        }

        var direction = ReserveRoom.DirectionOf(meter);
        var held = ReserveRoom.WorstFirst(last, id, direction);
        var takenMw = Math.Min(strayMw, strayMw + held.Sum(each => each.Mw) - ReserveRoom.Mw(last, scheduled, direction));
        foreach (var (product, mw) in ReserveRoom.Take(takenMw, held))
        {
            yield return new Failure(product, mw, LineDetails.NotHeldFree);
        }

        foreach (var (product, calledMw) in direction == ReserveDirection.Down ? ReserveRoom.Called(last, scheduled, bill.Rules) : [])
        {
            yield return new Failure(product, Math.Min(strayMw, calledMw), LineDetails.NotDelivered);
            strayMw = Math.Max(0, strayMw - calledMw);
        }
    }

    /// <summary>What earlier markets bought must fit in real time's offer, above the lower of the schedule and the instruction.</summary>
    private static IEnumerable<Failure> ByOffer(IntervalBill bill, MarketPeriod last, string id)
    {
        if (!bill.IsSafeguarded || !last.IsRealTime || last.Before?.EnergyOf(id) is not { } before)
        {
            return [];
        }

        HeldReserve[] standing = [.. ReserveRoom.WorstFirst(last, id, ReserveDirection.Up).Where(held => held.Market != last)];
        var lower = last.EnergyOf(id) is { } now ? now with { Mw = Math.Min(now.Mw, before.Mw) } : null;
        var excessMw = standing.Sum(held => held.Mw) - (lower is null ? 0 : ReserveRoom.Mw(last, lower, ReserveDirection.Up));
        return ReserveRoom.Take(excessMw, standing).Select(taken => new Failure(taken.Product, taken.Mw, LineDetails.NotHeldFree));
    }

    private sealed record Failure(string Product, double Mw, string Reason);
}

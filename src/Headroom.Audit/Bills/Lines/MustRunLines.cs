using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>
/// Energy that was both instructed and delivered under a must-run call earns the contract's price in place of the market's.
/// </summary>
internal static class MustRunLines
{
    public static void Add(IntervalBill bill)
    {
        foreach (var call in bill.Day.MustRunCalls.Where(call => bill.When.Overlaps(call.Start, call.End)))
        {
            if (bill.Meters.GetValueOrDefault(new AssetId(call.Resource)) is not { ExpectedMw: > 0 } meter)
            {
                continue;
            }

            double Delivered(Func<MarketPeriod, double> perHour) => meter.DeliveredShare * bill.Interval.Stretches
                .Sum(stretch => stretch.When.Hours * stretch.When.ShareIn(call.Start, call.End) * perHour(stretch.Last));

            var key = LineKey.For(meter.Owner.Coordinator, Charges.Contract, SettlementStage.Meter, bill.When) with
            {
                Subject = call.Contract,
            };
            var revenue = Delivered(last => bill.EnergyRevenueUpTo(last, call.Resource));
            bill.Due.Add(key, Delivered(last => last.EnergyOf(call.Resource)?.Mw ?? 0), call.Price);
            bill.Due.AddLump(key with { Detail = LineDetails.MarketRevenue }, -revenue);
        }
    }
}

using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>While staff hold a unit online under contract, its energy earns the contract price in place of the market's.</summary>
internal static class MustRunEnergy
{
    public static void Settle(MeterWindow window, IEnumerable<MustRunCall> calls, IReadOnlyDictionary<Asset, Metered> meters, Books books)
    {
        foreach (var call in calls.Where(call => window.When.ShareWithin(call.Start, call.End) > 0))
        {
            var asset = new Asset(call.Resource, IsLoad: false);
            if (meters.GetValueOrDefault(asset) is not { ExpectedMw: > 0 } meter)
            {
                continue;
            }

            // Only what was both instructed and delivered is under the contract. Any deviation stays with its owner.
            var delivered = Math.Clamp(meter.ActualMw / meter.ExpectedMw, 0, 1);
            double Total(Func<Segment, double> perHour) => delivered * window.When.Hours
                * window.Mean(segment => segment.When.ShareWithin(call.Start, call.End) * perHour(segment));
            var item = Item.For(meter.Position.Coordinator, Charges.Contract, SettlementStage.Meter, window.When) with
            {
                Subject = call.Contract,
                Estimated = meter.Estimated,
            };
            books.Contracts.Add(item, Total(segment => segment.Last.Positions.GetValueOrDefault(asset)?.InjectionMw ?? 0), call.Price);
            books.Contracts.AddLump(
                item with { Detail = LineDetails.MarketRevenue },
                Cents.Figure(-Total(segment => books.Earnings.Energy(segment, call.Resource))));
        }
    }
}

using Headroom.Audit.Auctions;
using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>Called reserve that won an option auction earns its own energy price in place of the LMP, as far as it was delivered.</summary>
internal static class OptionLines
{
    public static void Add(IntervalBill bill)
    {
        foreach (var market in bill.Interval.Periods.Where(market => market.IsRealTime && market.Markets.Any(IsOptionAuction)))
        {
            foreach (var scheduled in market.Energy.Values)
            {
                var id = scheduled.Asset.Id;
                var shortMw = Math.Max(0, -bill.Meters.GetValueOrDefault(scheduled.Asset)?.DeviationMw ?? 0);

                // A real time that trades the product buys the option back instead.
                var calls = ReserveRoom.Called(market, scheduled, bill.Rules).Where(call => !market.Trades(call.Product));
                foreach (var (product, calledMw) in calls)
                {
                    var deliveredMw = Math.Max(0, calledMw - shortMw);
                    shortMw = Math.Max(0, shortMw - calledMw);
                    var held = market.ReserveOf(id, product)!;
                    var key = LineKey.For(scheduled.Coordinator, Charges.OptionExercise, SettlementStage.Meter, market.When)
                        with
                    { Subject = id, Product = product };
                    foreach (var (mw, energyPrice) in Options(market, held))
                    {
                        var mwh = deliveredMw * mw / held.Mw * market.When.Hours;
                        var dollars = bill.Due.Add(key, mwh, energyPrice - market.Lmp(scheduled.Bus));
                        bill.EnergyRevenue.Accrue((market, id), dollars / market.When.Hours);
                    }
                }
            }
        }
    }

    private static bool IsOptionAuction(MarketPeriod market) => market.Case.Rules.Design == AuctionDesign.Option;

    /// <summary>The MW that are still sold, each at the energy price of the first auction that it won.</summary>
    private static IEnumerable<(double Mw, double EnergyPrice)> Options(MarketPeriod realTime, HeldReserve held)
    {
        var wonMw = 0.0;
        var auctions = realTime.Markets.Where(market => market.Trades(held.Product));
        foreach (var auction in auctions.Where(market => AuctionOffers.CallProbability(market.Case, held.Product) > 0))
        {
            if (auction.ReserveOf(held.Resource.Id, held.Product) is { } won && Math.Min(won.SoldMw, held.SoldMw) - wonMw is > 0 and var mw)
            {
                var scheduledMw = auction.Result.Resources[won.Resource.Id].EnergyMw;
                yield return (mw, AuctionOffers.EnergyPrice(won.Resource, held.Product, auction.T, scheduledMw));
                wonMw += mw;
            }
        }
    }
}

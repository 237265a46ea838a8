using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>Forward reserve hands back the day-ahead price on all its MW, and the contract's price on those that were not ready.</summary>
internal static class ForwardReserveLines
{
    public static void Add(IntervalBill bill)
    {
        var contracted =
            from reserve in bill.Day.ForwardReserves
            from market in bill.Interval.Periods
            where market.Run.Timeframe == Timeframe.DayAhead && market.When.Contains(reserve.Start) && market.Trades(reserve.Product)
            select (reserve, market);
        foreach (var (reserve, market) in contracted)
        {
            var key = LineKey.For(reserve.Coordinator, Charges.Contract, SettlementStage.Meter, market.When) with
            {
                Subject = reserve.Contract,
                Product = reserve.Product,
            };
            var supplier = new Resource { Id = reserve.Resource, Bus = reserve.Bus, Coordinator = reserve.Coordinator, MaxMw = reserve.Mw };
            var isPaid = !bill.Rules.EnergyOnlyProducts.Contains(reserve.Product);
            if (isPaid && MarketReserveLines.Prices(market, supplier, reserve.Product) is ( > 0 and var price, _))
            {
                bill.Due.Add(key with { Detail = LineDetails.MarketRevenue }, -reserve.Mw * market.When.Hours, price);
            }

            bill.Due.Add(key with { Detail = LineDetails.NotReady }, -reserve.ShortMw * market.When.Hours, reserve.Price);
        }
    }
}

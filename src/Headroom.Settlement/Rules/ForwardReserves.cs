using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// A contract for forward reserve is paid by the month in place of the day-ahead price, which its supplier therefore hands back. MW that
/// did not stand ready lose the contract's price as well.
/// </summary>
internal static class ForwardReserves
{
    public static void Settle(MeterWindow window, IEnumerable<ForwardReserve> contracted, Books books)
    {
        foreach (var cleared in window.Periods.Where(cleared => cleared.Timeframe == Timeframe.DayAhead))
        {
            foreach (var reserve in contracted.Where(reserve => cleared.When.Contains(reserve.Start) && cleared.Trades(reserve.Product)))
            {
                var item = Item.For(reserve.Coordinator, Charges.Contract, SettlementStage.Meter, cleared.When) with
                {
                    Subject = reserve.Contract,
                    Product = reserve.Product,
                };
                var supplier = new Resource { Id = reserve.Resource, Bus = reserve.Bus, Coordinator = reserve.Coordinator, MaxMw = 0 };
                var price = MarketReserves.Prices(cleared, supplier, reserve.Product).Price;
                if (price > 0 && !books.Rules.EnergyOnlyProducts.Contains(reserve.Product))
                {
                    books.Contracts.Add(item with { Detail = LineDetails.MarketRevenue }, -reserve.Mw * cleared.When.Hours, price);
                }

                books.Contracts.Add(item with { Detail = LineDetails.NotReady }, -reserve.ShortMw * cleared.When.Hours, reserve.Price);
            }
        }
    }
}

using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Moves energy and obligations between coordinators.</summary>
internal static class Trades
{
    /// <summary>
    /// The buyer is credited, and the seller charged, the energy at its bus's LMP in the market that the trade was made for.
    /// </summary>
    public static void SettleEnergy(MeterWindow window, IEnumerable<Trade> trades, Pool pool)
    {
        foreach (var trade in trades.Where(trade => trade.Bus is not null && window.When.ShareWithin(trade.Start, trade.End) > 0))
        {
            // Where that market did not run, the price is that of the market before it or, failing that, of the first one after.
            var periods = window.Segments.GroupBy(segment =>
                segment.Last.AndEarlier().FirstOrDefault(cleared => cleared.Timeframe <= trade.Timeframe && !cleared.IsDeviationMarket)
                    ?? segment.Last.AndEarlier().Last());
            foreach (var (cleared, segments) in periods.Select(period => (period.Key, period)))
            {
                var mwh = trade.Mw * segments.Sum(segment => segment.When.Hours * segment.When.ShareWithin(trade.Start, trade.End));
                var item = Item.For(trade.Buyer, Charges.EnergyTrade, cleared.Stage, cleared.When) with { Subject = trade.Id };
                pool.Add(item, mwh, cleared.Lmp(trade.Bus!));
                pool.Add(item with { Party = new Party(trade.Seller) }, -mwh, cleared.Lmp(trade.Bus!));
            }
        }
    }

    /// <summary>The seller takes on the MW. The buyer's obligation falls by them, but not below 0.</summary>
    public static void MoveObligations(Interval window, string product, IEnumerable<Trade> trades, Dictionary<string, double> obligationsMw)
    {
        var moved = new Dictionary<string, double>();
        foreach (var trade in trades.Where(trade => trade.Product == product))
        {
            var mw = trade.Mw * window.ShareWithin(trade.Start, trade.End);
            moved.Accrue(trade.Seller, mw);
            moved.Accrue(trade.Buyer, -mw);
        }

        foreach (var (coordinator, mw) in moved)
        {
            obligationsMw.Accrue(coordinator, Math.Max(mw, -Math.Max(0, obligationsMw.GetValueOrDefault(coordinator))));
        }
    }
}

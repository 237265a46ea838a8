using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>Traded energy is credited to the buyer and charged to the seller, at the LMP of the market that it was traded for.</summary>
internal static class TradeLines
{
    public static void Add(IntervalBill bill)
    {
        foreach (var trade in bill.Day.Trades.Where(trade => trade.Bus is not null && bill.When.Overlaps(trade.Start, trade.End)))
        {
            // Where that market did not run, the one before it stands in, or else the first one after.
            MarketPeriod PricedBy(Stretch stretch) =>
                stretch.Last.Markets.LastOrDefault(market => market.Run.Timeframe <= trade.Timeframe && !market.IsDeviationMarket)
                    ?? stretch.Last.Markets[0];

            foreach (var stretches in bill.Interval.Stretches.GroupBy(PricedBy))
            {
                var market = stretches.Key;
                var mwh = trade.Mw * stretches.Sum(stretch => stretch.When.Hours * stretch.When.ShareIn(trade.Start, trade.End));
                var key = LineKey.For(trade.Buyer, Charges.EnergyTrade, market.Stage, market.When) with { Subject = trade.Id };
                bill.Due.Add(key, mwh, market.Lmp(trade.Bus!));
                bill.Due.Add(key with { Party = new Party(trade.Seller) }, -mwh, market.Lmp(trade.Bus!));
            }
        }
    }
}

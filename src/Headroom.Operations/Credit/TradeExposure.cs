namespace Headroom.Operations;

/// <summary>What a coordinator could lose on the trades that it has stated, whether or not the other side has confirmed them yet.</summary>
internal static class TradeExposure
{
    public static IEnumerable<ExposureItem> Items(string coordinator, IEnumerable<Trade> stated, CreditCalendar calendar) =>
        from trade in stated
        group trade by calendar.Register.DayOf(trade.Start) into day
        where calendar.IsUnbilled(day.Key)
        orderby day.Key
        from part in Mwh(coordinator, [.. day], PlantMw(coordinator, calendar.Register.On(day.Key)))
        where part.Mwh > 0
        select ExposureItem.Of(ExposureSources.Trade, $"{day.Key:O}", part.Risk, part.Mwh, calendar);

    private static double PlantMw(string coordinator, MarketRegister register) => register.Resources
        .Where(resource => resource is { Virtual: false, Kind: not ResourceKind.Demand } && resource.Coordinator == coordinator)
        .Sum(resource => resource.CapacityMw);

    private static (Risk Risk, double Mwh)[] Mwh(string coordinator, List<Trade> trades, double plantMw)
    {
        static double Total(IEnumerable<Trade> some) => some.Sum(trade => trade.Mw * (trade.End - trade.Start).TotalHours);
        var energySold = trades.FindAll(trade => trade.Seller == coordinator && trade.Bus is not null);
        var shortMwh = BeyondPlant(energySold, plantMw);
        return
        [
            (Risk.Supply, Total(trades.Where(trade => trade.Buyer == coordinator && trade.Bus is not null))),
            (Risk.Demand, Total(energySold) - shortMwh),
            (Risk.Virtual, shortMwh),
            (Risk.Obligation, Total(trades.Where(trade => trade.Seller == coordinator && trade.Product is not null))),
        ];
    }

    /// <summary>The seller pays the market's price for what it sold, so MW that its plant could not make are a virtual bid.</summary>
    private static double BeyondPlant(List<Trade> sold, double plantMw)
    {
        var steps = sold.Select(trade => (At: trade.Start, trade.Mw)).Concat(sold.Select(trade => (At: trade.End, Mw: -trade.Mw)))
            .OrderBy(step => step.At).ToList();
        var soldMw = 0.0;
        var mwh = 0.0;
        foreach (var (step, next) in steps.Zip(steps.Skip(1)))
        {
            soldMw += step.Mw;
            mwh += Math.Max(0, soldMw - plantMw) * (next.At - step.At).TotalHours;
        }

        return mwh;
    }
}

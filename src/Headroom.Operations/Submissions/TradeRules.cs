namespace Headroom.Operations;

/// <summary>A trade as each side has stated it.</summary>
public sealed record TradeStatus(Trade? Seller, Trade? Buyer)
{
    public bool Confirmed => Seller is not null && Seller == Buyer;

    /// <summary>A coordinator's own side. Null if it is no party to the trade, or has not stated its terms.</summary>
    public Trade? StatedBy(string coordinator) => Seller?.Seller == coordinator ? Seller : Buyer?.Buyer == coordinator ? Buyer : null;
}

/// <summary>What a trade between coordinators must respect.</summary>
public static class TradeRules
{
    private static readonly TimeSpan FurthestAhead = TimeSpan.FromDays(10 * 366);

    /// <summary>Whose unanswered trades a statement of terms adds to or takes from. Null if it only changes that side's own.</summary>
    public static (string Coordinator, int Change)? Count(TradeStatus before, Trade trade, bool sells)
    {
        var (own, other) = sells ? (before.Seller, before.Buyer) : (before.Buyer, before.Seller);
        var (sender, counterparty) = sells ? (trade.Seller, trade.Buyer) : (trade.Buyer, trade.Seller);
        return own is not null ? null : other is null ? (sender, 1) : (counterparty, -1);
    }

    /// <exception cref="InputException">Fields are named from <c>trade</c>.</exception>
    public static void Check(Participant who, MarketRegister register, Trade trade, DateTimeOffset now)
    {
        var check = new FieldChecks([], Periods: 1).At("trade");
        check.Span(trade.Start, trade.End, "startTime", "endTime");
        check.ThrowIfAny();

        var day = register.Rulebooks[0].Day(register.DayOf(trade.Start));
        var rulebook = register.RulebookOn(day.Date);
        var coordinators = register.Coordinators.Select(one => one.Id).ToHashSet();
        check.NewId("tradeId", trade.Id);
        check.Known("sellerId", trade.Seller, coordinators, "coordinator");
        check.Known("buyerId", trade.Buyer, coordinators, "coordinator");
        check.Require(
            (trade.Seller == who.Coordinator) != (trade.Buyer == who.Coordinator),
            "sellerId",
            $"you, '{who.Coordinator}', must be either the seller or the buyer.");
        check.Require(
            trade.End <= day.End, "endTime", $"{trade.End:u} is past the end of the trading day, {day.End:u}. Split the trade there.");
        check.Require(trade.Start <= now + FurthestAhead, "startTime", $"{trade.Start:u} is more than {FurthestAhead.Days} days ahead.");
        check.Between("mw", trade.Mw, 0, rulebook.Offers.MaxLoadMw);
        check.Require(Gate(register, trade) is not null, "timeframe", "must be one of the markets that this rulebook runs.");
        switch (trade)
        {
            case { Bus: { } bus, Product: null }:
                check.Known("busId", bus, register.NetworkAt(trade.Start)?.Value.LocationIds() ?? [], "bus");
                break;
            case { Bus: null, Product: { } product }:
                check.Known("productId", product, rulebook.Products.Select(listed => listed.Id).ToHashSet(), "product");
                break;
            default:
                check.Refuse("busId", "name either a bus, for energy, or a product, for an obligation.");
                break;
        }

        check.ThrowIfAny();
    }

    /// <summary>Neither the terms that stood nor those that replace them may have met their gate. Null stands for none.</summary>
    public static void RequireOpen(MarketRegister register, Trade? before, Trade? after, DateTimeOffset now)
    {
        if (new[] { before, after }.OfType<Trade>().Min(terms => Gate(register, terms)) is { } gate && gate <= now)
        {
            throw new InputException("trade", $"the gate for this trade closed at {gate:u}. A late change is refused.");
        }
    }

    private static DateTimeOffset? Gate(MarketRegister register, Trade trade)
    {
        var day = register.DayOf(trade.Start);
        return register.RulebookOn(day).Runs(day).LastOrDefault(run => run.Timeframe == trade.Timeframe && run.Start <= trade.Start)?.Gate;
    }
}

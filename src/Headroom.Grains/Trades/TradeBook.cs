using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>Trades between coordinators. Each side writes only its own document, so the two never contend.</summary>
public sealed class TradeBook(IGrainFactory grains, Archive archive, MarketClock clock)
{
    private const string Kind = "trade";

    /// <exception cref="InputException">Fields are named from <c>trade</c>.</exception>
    public async Task<TradeStatus> SubmitAsync(Participant who, Trade trade)
    {
        var register = await grains.Market(who.Market).GetRegisterAsync();
        TradeRules.Check(who, register, trade, clock.Now);
        var key = Key(register.DayOf(trade.Start), trade.Seller, trade.Buyer, trade.Id);
        var sells = who.Coordinator == trade.Seller;
        var before = (await ReadAsync(who.Market, key, $"{key}~")).SingleOrDefault() ?? new TradeStatus(null, null);
        if (TradeRules.Count(before, trade, sells) is var (coordinator, change))
        {
            var day = register.DayOf(trade.Start);
            TradeRules.RequireOpen(register, null, trade, clock.Now);
            await grains.Coordinator(who.Market, coordinator)
                .CountTradeAsync(day, change, register.RulebookOn(day).Offers.MaxUnansweredTrades, register.DayOf(clock.Now));
        }

        await ChangeAsync(who, register, key, new Side(sells, trade));
        return (await ReadAsync(who.Market, key, $"{key}~")).Single();
    }

    public async Task WithdrawAsync(Participant who, DateOnly day, string seller, string buyer, string id)
    {
        if (who.Coordinator != seller && who.Coordinator != buyer)
        {
            throw new InputException("sellerId", $"you, '{who.Coordinator}', must be the seller or the buyer.");
        }

        var register = await grains.Market(who.Market).GetRegisterAsync();
        await ChangeAsync(who, register, Key(day, seller, buyer, id), new Side(who.Coordinator == seller, null));
    }

    /// <summary>Those that name a coordinator.</summary>
    public async Task<IReadOnlyList<TradeStatus>> ListAsync(Participant who, DateOnly day) =>
    [
        .. from status in await ReadAsync(who.Market, day)
           let trade = status.Seller ?? status.Buyer!
           where trade.Seller == who.Coordinator || trade.Buyer == who.Coordinator
           orderby trade.Start
           select status,
    ];

    public Task<List<TradeStatus>> ReadAsync(string marketId, DateOnly day) => ReadAsync(marketId, $"{day:O}", $"{day:O}~");

    private static string Key(DateOnly day, string seller, string buyer, string id) =>
        $"{day:O}/{StoredJson.Fingerprint(new[] { seller, buyer, id })}/";

    /// <summary>A repeat changes nothing, and passes even after the gate.</summary>
    private async Task ChangeAsync(Participant who, MarketRegister register, string trade, Side side)
    {
        var key = trade + (side.Sells ? "seller" : "buyer");
        var before = await archive.GetAsync(who.Market, Kind, key) is { } stored ? StoredJson.Read<Side>(stored).Terms : null;
        if (before == side.Terms)
        {
            return;
        }

        TradeRules.RequireOpen(register, before, side.Terms, clock.Now);

        await archive.RewriteAsync(who.Market, Kind, key, side);
    }

    private async Task<List<TradeStatus>> ReadAsync(string marketId, string fromKey, string toKey) =>
    [
        .. from entry in await archive.ListAsync(marketId, Kind, fromKey, toKey, int.MaxValue)
           let side = StoredJson.Read<Side>(entry.Content)
           where side.Terms is not null
           group side by entry.Key[..entry.Key.LastIndexOf('/')] into sides
           select new TradeStatus(sides.FirstOrDefault(one => one.Sells)?.Terms, sides.FirstOrDefault(one => !one.Sells)?.Terms),
    ];

    /// <param name="Terms">Null once withdrawn.</param>
    private sealed record Side(bool Sells, Trade? Terms);
}

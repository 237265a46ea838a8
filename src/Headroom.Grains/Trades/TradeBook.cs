using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>What one side states of a trade.</summary>
/// <param name="Terms">Null withdraws it.</param>
public sealed record TradeSide(bool Sells, Trade? Terms);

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
        var counted = TradeRules.Count(before, trade, sells);
        await ChangeAsync(who, key, new TradeSide(sells, trade), proposes: counted?.Change > 0);
        if (counted is (var proposer, < 0 and var change))
        {
            var day = register.DayOf(trade.Start);
            await grains.Coordinator(who.Market, proposer)
                .CountTradeAsync(day, change, register.RulebookOn(day).Offers.MaxUnansweredTrades, register.DayOf(clock.Now));
        }

        return (await ReadAsync(who.Market, key, $"{key}~")).Single();
    }

    public async Task WithdrawAsync(Participant who, DateOnly day, string seller, string buyer, string id)
    {
        if (who.Coordinator != seller && who.Coordinator != buyer)
        {
            throw new InputException("sellerId", $"you, '{who.Coordinator}', must be the seller or the buyer.");
        }

        await ChangeAsync(who, Key(day, seller, buyer, id), new TradeSide(who.Coordinator == seller, null));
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

    /// <summary>Those of a day and of every later one.</summary>
    internal Task<List<TradeStatus>> ReadFromAsync(string marketId, DateOnly day) => ReadAsync(marketId, $"{day:O}", toKey: null);

    internal async Task<Trade?> ReadSideAsync(string marketId, string key) =>
        await archive.GetAsync(marketId, Kind, key) is { } stored ? StoredJson.Read<Side>(stored).Terms : null;

    /// <summary>Only the grain of the coordinator whose side it is may write it.</summary>
    internal Task WriteSideAsync(string marketId, string key, TradeSide side) =>
        archive.RewriteAsync(marketId, Kind, key, new Side(side.Sells, side.Terms));

    private static string Key(DateOnly day, string seller, string buyer, string id) =>
        $"{day:O}/{StoredJson.Fingerprint(new[] { seller, buyer, id })}/";

    private Task ChangeAsync(Participant who, string trade, TradeSide side, bool proposes = false) =>
        grains.Coordinator(who.Market, who.Coordinator).StateTradeAsync(trade + (side.Sells ? "seller" : "buyer"), side, proposes);

    private async Task<List<TradeStatus>> ReadAsync(string marketId, string fromKey, string? toKey) =>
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

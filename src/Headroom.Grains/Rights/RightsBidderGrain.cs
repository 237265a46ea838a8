namespace Headroom.Grains;

/// <summary>
/// One coordinator's bids in one rights auction. Each bidder has a grain of its own, so that none can keep another waiting.
/// </summary>
[Alias("rights-bidder-grain")]
public interface IRightsBidderGrain : IGrainWithStringKey
{
    /// <summary>Puts bids in place of all the earlier ones.</summary>
    [Alias("submit")]
    Task<Receipt> SubmitAsync(ClientRequest request, RightBid[] bids);

    [Alias("get")]
    Task<RightBid[]> GetAsync();

    /// <summary>Stores that the auction is closed, and only then hands over the bids.</summary>
    [Alias("seal")]
    Task<RightBid[]> SealAsync();
}

/// <summary>Its key is <c>market/auction:coordinator</c>.</summary>
[GrainType("rights-bidder")]
internal sealed class RightsBidderGrain(
    [PersistentState("rights-bids")] IPersistentState<RightsBids> store, RightsArchive archive, MarketClock clock)
    : MarketScopedGrain, IRightsBidderGrain
{
    private RightsBids State => store.State;

    private string AuctionId => LocalId.Split(RightsIssue.Separator, 2)[0];

    private string Coordinator => LocalId.Split(RightsIssue.Separator, 2)[1];

    public async Task<Receipt> SubmitAsync(ClientRequest request, RightBid[] bids)
    {
        var rights = await GrainFactory.Rights(MarketId).GetAsync();
        var auction = rights.GetAuction(AuctionId);
        var market = await GrainFactory.Market(MarketId).GetRegisterAsync();
        var coordinator = GrainFactory.Coordinator(MarketId, Coordinator);
        Pledge Pledged(RightsBids book) => RightsCredit.OfBids(market, auction, book.Bids);
        if (State.Recall(request) is null)
        {
            var holdings = Array.Exists(bids, bid => bid.Sells is not null)
                ? await archive.ReadHoldingsAsync(MarketId, rights, auction.Term.FirstDay, auction.Term.LastDay)
                : RightsHoldings.None;
            var next = State.Submit(request, auction, bids, market, holdings.Of(Coordinator), clock.Now);
            await coordinator.PledgeAsync(RightsCredit.Greater(Pledged(State), Pledged(next)), check: true);
            await SaveAsync(store, next);
        }

        // From the seal on, the pledge is the auction's to set.
        if (!State.Sealed)
        {
            await coordinator.PledgeAsync(Pledged(State), check: false);
        }

        return State.Recall(request)!;
    }

    public Task<RightBid[]> GetAsync() => Task.FromResult(State.Bids.ToArray());

    public async Task<RightBid[]> SealAsync()
    {
        await SaveAsync(store, State.Seal());
        return [.. State.Bids];
    }
}

using Grpc.Core;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

internal sealed class RightsApi(IGrainFactory grains, RightsArchive archive) : V1.RightsService.RightsServiceBase
{
    public override async Task<V1.ListRightsAuctionsResponse> ListRightsAuctions(
        V1.ListRightsAuctionsRequest request, ServerCallContext context) =>
        new() { Auctions = { (await RegisterAsync(context)).Issues.Where(one => one.Gate is not null).Select(one => one.ToMessage()) } };

    public override async Task<V1.SubmitRightsBidsResponse> SubmitRightsBids(V1.SubmitRightsBidsRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var auction = (await RegisterAsync(context)).GetAuction(request.AuctionId);
        RightBid[] bids = [.. request.Bids.Select(bid => RightsMessages.Read(bid, coordinator))];
        try
        {
            var receipt = await grains.RightsBidder(market, auction.Id, coordinator)
                .SubmitAsync(ClientRequest.Of(request.RequestId, bids), bids);
            return new() { Receipt = receipt.ToMessage() };
        }
        catch (InputException error)
        {
            throw new InputException([.. error.Problems.Select(RightsMessages.InProto)]);
        }
    }

    public override async Task<V1.ListRightsBidsResponse> ListRightsBids(V1.ListRightsBidsRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var page = Page.Read(request.PageToken);
        var auction = (await RegisterAsync(context)).GetAuction(request.AuctionId);
        var bids = await grains.RightsBidder(market, auction.Id, coordinator).GetAsync();
        var outcomes = auction.State == RightsState.Issued
            ? (await archive.ReadSealedAsync(market, auction.Id)).Outcomes(await archive.ReadResultAsync(market, auction.Id), coordinator)
            : [];
        var awards = outcomes.ToDictionary(outcome => outcome.Bid.Id, outcome => outcome.Award);
        return new()
        {
            Outcomes = { page.Of(bids).Select(bid => bid.ToMessage(awards.GetValueOrDefault(bid.Id))) },
            NextPageToken = page.Next(bids.Length),
        };
    }

    public override async Task<V1.GetRightsPricesResponse> GetRightsPrices(V1.GetRightsPricesRequest request, ServerCallContext context)
    {
        var page = Page.Read(request.PageToken);
        var result = await archive.ReadResultAsync(context.Participant().Market, request.AuctionId);
        return new()
        {
            Prices = { page.Of(result.Prices).ToDictionary() },
            Limits = { page.Of(result.Limits).Select(limit => limit.ToMessage()) },
            NextPageToken = page.Next(Math.Max(result.Prices.Count, result.Limits.Count)),
        };
    }

    public override async Task<V1.ExplainRightsBidResponse> ExplainRightsBid(V1.ExplainRightsBidRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var result = await archive.ReadResultAsync(market, request.AuctionId);
        var sealedRights = await archive.ReadSealedAsync(market, request.AuctionId);
        return new() { Answers = { sealedRights.Explain(result, coordinator, request.BidId).Select(ExplanationApi.ToMessage) } };
    }

    public override async Task<V1.ListRightsResponse> ListRights(V1.ListRightsRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var page = Page.Read(request.PageToken);
        var day = request.TradingDay.Length == 0 ? (DateOnly?)null : Requests.Day("tradingDay", request.TradingDay);
        var holdings = await archive.ReadHoldingsAsync(market, day ?? DateOnly.MinValue, day ?? DateOnly.MaxValue);
        var own = holdings.Of(coordinator).Grants.SelectMany(grant => grant.Rights, (grant, right) => (grant.Issue, Right: right)).ToList();
        return new() { Rights = { page.Of(own).Select(one => one.Right.ToMessage(one.Issue)) }, NextPageToken = page.Next(own.Count) };
    }

    private Task<RightsRegister> RegisterAsync(ServerCallContext context) => grains.Rights(context.Participant().Market).GetAsync();
}

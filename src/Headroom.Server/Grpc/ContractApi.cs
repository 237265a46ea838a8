using Grpc.Core;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

internal sealed class ContractApi(IGrainFactory grains, ContractBook book, MarketClock clock) : V1.ContractService.ContractServiceBase
{
    public override async Task<V1.ListTendersResponse> ListTenders(V1.ListTendersRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var tenders = await grains.Contracts(market).ListTendersAsync();
        return new() { Tenders = { tenders.Select(tender => tender.SeenBy(coordinator).ToMessage()) } };
    }

    public override async Task<V1.SubmitTenderBidResponse> SubmitTenderBid(V1.SubmitTenderBidRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var bid = ContractMessages.Read(request.Bid ?? throw new InputException("bid", "is required."), coordinator);
        await grains.Contracts(market)
            .BidAsync(request.TenderId, coordinator, bid.Resource, ClientRequest.Of(request.RequestId, bid), bid);
        return new();
    }

    public override async Task<V1.WithdrawTenderBidResponse> WithdrawTenderBid(
        V1.WithdrawTenderBidRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        await grains.Contracts(market)
            .BidAsync(request.TenderId, coordinator, request.ResourceId, ClientRequest.Of(request.RequestId, "withdraw"), null);
        return new();
    }

    public override async Task<V1.ListContractsResponse> ListContracts(V1.ListContractsRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var register = await grains.Market(market).GetRegisterAsync();
        var own = register.Holdings(coordinator, register.DayOf(clock.Now)).Resources.Select(resource => resource.Id).ToHashSet();
        var standings = await book.StandingsAsync(market, register);
        var tests = await book.ListTestsAsync(market);
        return new()
        {
            Contracts = { standings.Where(one => one.Contract.Coordinator == coordinator).Select(one => one.ToMessage()) },
            Tests = { tests.Where(one => own.Contains(one.Test.Resource)).Select(one => one.Test.ToMessage()) },
        };
    }

    public override async Task<V1.SetAggregationResponse> SetAggregation(V1.SetAggregationRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var aggregation = request.Aggregation ?? throw new InputException("aggregation", "is required.");
        try
        {
            await grains.Aggregations(market).PutMembersAsync(
                coordinator, aggregation.ResourceId,
                [.. aggregation.Members.Select(member => new AggregationMember(member.MemberId, member.Mw))]);
            return new();
        }
        catch (InputException error)
        {
            throw new InputException([.. error.Problems.Select(problem => problem with { Field = $"aggregation.{problem.Field}" })]);
        }
    }

    public override async Task<V1.GetAggregationResponse> GetAggregation(V1.GetAggregationRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var resources = (await grains.Market(market).GetRegisterAsync()).At(clock.Now).Resources;
        return resources.FirstOrDefault(one => one.Id == request.ResourceId && one.Coordinator == coordinator) is { } registration
            && await book.Aggregations.FindAsync(market, registration.Id) is { } aggregation
                ? aggregation.ToMessage(registration)
                : throw new RefusalException(Refusal.NotFound, $"You have no aggregation '{request.ResourceId}'.");
    }
}

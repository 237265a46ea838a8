using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Headroom.Client;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

internal sealed class BiddingApi(
    IGrainFactory grains, SubmissionIntake intake, Uploads uploads, MarketClock clock) : V1.BiddingService.BiddingServiceBase
{
    public override async Task<V1.ListResourcesResponse> ListResources(V1.ListResourcesRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var register = await grains.Market(market).GetRegisterAsync();
        var (resources, loads) = register.Holdings(coordinator, register.DayOf(clock.Now));
        return new()
        {
            Resources = { resources.Select(resource => Describe(resource, register.References?.GetValueOrDefault(resource.Id))) },
            Loads = { loads.Select(load => new V1.Load { LoadId = load.Id, BusId = load.Bus }) },
        };
    }

    public override async Task<V1.SubmitOfferResponse> SubmitOffer(V1.SubmitOfferRequest request, ServerCallContext context)
    {
        var offer = Requests.Read(check => OfferReader.Read(check.At("offer"), request.ResourceId, request.Offer));
        var receipt = await intake.SubmitAsync(context.Participant(), request.RequestId, request.RunId, request.ResourceId, offer);
        return new() { Receipt = receipt.ToMessage() };
    }

    public override async Task<V1.BatchSubmitOffersResponse> BatchSubmitOffers(
        V1.BatchSubmitOffersRequest request, ServerCallContext context)
    {
        var offers = Requests.Read(check =>
            request.Offers.Select((one, index) =>
                OfferReader.Read(check.At($"offers[{index}].offer"), one.ResourceId, one.Offer)).ToList());
        var outcomes = await intake.SubmitAsync(context.Participant(), request.RequestId, request.RunId, offers);
        return new() { Outcomes = { outcomes.Select(Describe) } };
    }

    public override async Task<V1.UploadOffersResponse> UploadOffers(V1.UploadOffersRequest request, ServerCallContext context)
    {
        using var file = new MemoryStream(request.File.ToByteArray());
        var outcomes = await uploads.OffersAsync(context.Participant(), request.RequestId, request.RunId, file, context.CancellationToken);
        return new() { Outcomes = { outcomes.Select(Describe) } };
    }

    public override async Task<V1.WithdrawOfferResponse> WithdrawOffer(V1.WithdrawOfferRequest request, ServerCallContext context)
    {
        var receipt = await intake.SubmitAsync(context.Participant(), request.RequestId, request.RunId, request.ResourceId, offer: null);
        return new() { Receipt = receipt.ToMessage() };
    }

    public override async Task<V1.GetOfferResponse> GetOffer(V1.GetOfferRequest request, ServerCallContext context)
    {
        var entry = await intake.GetOfferAsync(context.Participant(), request.RunId, request.ResourceId);
        return new() { Offer = entry.Value.ToOffer(), Receipt = entry.Receipt.ToMessage() };
    }

    public override async Task<V1.SubmitDemandScheduleResponse> SubmitDemandSchedule(
        V1.SubmitDemandScheduleRequest request, ServerCallContext context)
    {
        var schedule = new DemandSchedule(request.LoadsMw.InKeyOrder(OfferReader.Read));
        return new()
        {
            Receipt = (await intake.SubmitAsync(context.Participant(), request.RequestId, request.RunId, schedule))
            .ToMessage()
        };
    }

    public override async Task<V1.UploadDemandScheduleResponse> UploadDemandSchedule(
        V1.UploadDemandScheduleRequest request, ServerCallContext context)
    {
        using var file = new MemoryStream(request.File.ToByteArray());
        var receipt = await uploads.DemandAsync(context.Participant(), request.RequestId, request.RunId, file, context.CancellationToken);
        return new() { Receipt = receipt.ToMessage() };
    }

    public override async Task<V1.GetDemandScheduleResponse> GetDemandSchedule(
        V1.GetDemandScheduleRequest request, ServerCallContext context)
    {
        var entry = await intake.GetDemandAsync(context.Participant(), request.RunId);
        return new()
        {
            LoadsMw = { entry.Value.LoadsMw.ToDictionary(load => load.Key, load => load.Value.ToMessage()) },
            Receipt = entry.Receipt.ToMessage(),
        };
    }

    private static V1.OfferOutcome Describe(OfferOutcome outcome) => outcome.Receipt is { } receipt
        ? new() { ResourceId = outcome.Resource, Receipt = receipt.ToMessage() }
        : new() { ResourceId = outcome.Resource, Refusal = outcome.Refusal };

    private static V1.Resource Describe(Registration resource, ReferenceOffer? reference) => new()
    {
        ResourceId = resource.Id,
        Kind = RunMessages.Named<V1.ResourceKind>(resource.Kind),
        BusId = resource.Bus,
        Virtual = resource.Virtual,
        CapacityMw = resource.CapacityMw,
        Reference = reference?.ToMessage(),
        Certifications =
        {
            resource.Certifications.ToDictionary(
                one => one.Key, one => new V1.Certification { Mw = one.Value.Mw, ExpireTime = one.Value.Until?.ToTimestamp() }),
        },
    };
}

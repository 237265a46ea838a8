using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;

namespace Headroom.Web;

/// <summary>What a participant's forms send to. A browser cannot speak gRPC, so these hand the same acts to the same desk.</summary>
internal static class OfferCalls
{
    public static void Map(RouteGroupBuilder market)
    {
        market.MapPut("offers", (MarketCall call, SubmissionIntake intake, string run, string resource, Body<Resource> offer) =>
            intake.SubmitAsync(Sender(call), NewRequest(), run, resource, offer.Value));
        market.MapDelete("offers", (MarketCall call, SubmissionIntake intake, string run, string resource) =>
            intake.SubmitAsync(Sender(call), NewRequest(), run, resource, offer: null));
        market.MapPut("demand", (MarketCall call, SubmissionIntake intake, string run, Body<DemandSchedule> schedule) =>
            intake.SubmitAsync(Sender(call), NewRequest(), run, schedule.Value));
        market.MapPost("uploads/offers", UploadOffersAsync);
        market.MapPost("uploads/demand", async (MarketCall call, Uploads uploads, HttpContext http, string run) =>
            await uploads.DemandAsync(Sender(call), NewRequest(), run, await http.BodyAsync(), http.RequestAborted));
    }

    public static Participant Sender(MarketCall call) => new(call.Id, call.Caller.Coordinator!);

    /// <summary>A person who presses again means to send again.</summary>
    private static string NewRequest() => Guid.NewGuid().ToString();

    private static async Task<IReadOnlyList<OfferOutcome>> UploadOffersAsync(MarketCall call, Uploads uploads, HttpContext http, string run)
    {
        var outcomes = await uploads.OffersAsync(Sender(call), NewRequest(), run, await http.BodyAsync(), http.RequestAborted);
        var refused = outcomes.Where(outcome => outcome.Refusal is not null)
            .Select(outcome => $"{outcome.Resource} ({outcome.Refusal})").ToList();
        return refused.Count == 0
            ? outcomes
            : throw new RefusalException(Refusal.WrongState, $"These were refused, and any others stored: {Figures.Some(refused, 3)}");
    }
}

using System.Text.Json;
using Headroom.Admin;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <summary>Suspending a market and correcting its prices, and the log that keeps every act of staff.</summary>
internal static class InterventionRoutes
{
    private const int MostActions = 1000;

    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("").WithTags("Operations");
        routes.MapPost("suspend", (MarketCall call, Body<Intervention> body) => SuspendAsync(call, body.Value, suspended: true))
            .WithName("suspendMarket").WithSummary("Stops runs from opening and closing, and days from being billed.");
        routes.MapPost("resume", (MarketCall call, Body<Intervention> body) => SuspendAsync(call, body.Value, suspended: false))
            .WithName("resumeMarket").WithSummary("Ends a suspension. The market catches up in order.");
        routes.MapGet("runs/{run}/price-corrections", ListCorrectionsAsync).AllowParticipants()
            .WithName("listPriceCorrections").WithSummary("Lists a run's corrected prices. Of two for the same price, the later stands.");
        routes.MapPost("runs/{run}/price-corrections", CorrectAsync)
            .WithName("correctPrice").WithSummary("Replaces a published price. The day's next statements bill the difference.");
        routes.MapGet("actions", ListActionsAsync)
            .WithName("listActions")
            .WithSummary("Reads the log of who did what, when and why, from the sequence number after which to go on.");
    }

    public static async Task<IEnumerable<PriceCorrection>> ListCorrectionsAsync(
        MarketCall call, RunDirectory directory, PriceCorrections corrections, string run) =>
        await corrections.ListAsync(call.Id, (await directory.ReportAsync(call.Id, run)).Run);

    private static Task<NoContent> SuspendAsync(MarketCall call, Intervention request, bool suspended) =>
        call.InterveneAsync(suspended ? "suspend" : "resume", request.Reason, new { }, () => call.Grain.SuspendAsync(suspended));

    private static async Task<NoContent> CorrectAsync(
        MarketCall call, RunDirectory directory, RunArchive archive, PriceCorrections corrections, CoordinatorFeeds feeds, string run,
        Body<PriceCorrectionRequest> body)
    {
        var request = body.Value;
        var report = await directory.ReportAsync(call.Id, run);
        var check = new FieldChecks([], Periods: 1);
        var market = report.IsPublic()
            ? (await archive.FindSealedAsync(call.Id, run))!.Case
            : throw new RefusalException(Refusal.WrongState, $"Run '{run}' has published no prices.");
        check.Between("period", request.Period, 1, report.Run.BindingPeriods);
        check.Price("price", request.Price);
        check.Require(request.Bus is null || market.Buses.Contains(request.Bus), "bus", $"unknown bus '{request.Bus}'.");
        check.Require(
            request.Product is null || market.Products.Any(one => one.Id == request.Product), "product",
            $"unknown product '{request.Product}'.");
        check.ThrowIfAny();

        var start = report.Run.StartOf(request.Period - 1);
        var end = report.Run.StartOf(request.Period);
        var correction =
            new PriceCorrection(report.Run.Timeframe, start, end, request.Price) { Bus = request.Bus, Product = request.Product };
        var detail = new { run, request.Period, request.Bus, request.Product, request.Price };
        return await call.InterveneAsync("correct-price", request.Reason, detail, async () =>
        {
            await corrections.AddAsync(call.Id, report.Run.Day, correction);
            var register = await call.RegisterAsync();
            await call.Grain.RequestBillAsync(register.DayOf(start), BillReasons.CorrectedPrices, atOnce: false);
            var notice = new Notice($"Staff have corrected a price in period {request.Period} of run {run}.", run);
            await feeds.AnnounceAsync(call.Id, register, $"correction/{StoredJson.Fingerprint(correction)}", notice);
        });
    }

    private static async Task<IEnumerable<ActionView>> ListActionsAsync(
        MarketCall call, ActionLog log, long after = 0, int limit = MostActions) =>
        limit is < 1 or > MostActions
            ? throw new InputException("limit", $"{limit} must lie between 1 and {MostActions}.")
            : (await log.ListAsync(call.Id, after, limit)).Select(Describe);

    private static ActionView Describe(StaffAction act) =>
        new(act.Sequence, act.At, act.Who, act.Action, act.Reason, act.Detail.Length == 0 ? null : JsonElement.Parse(act.Detail));
}

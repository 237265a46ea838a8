using Headroom.Admin;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <summary>The control signal and the units' responses, their scores, and the history that sizes needs.</summary>
internal static class RegulationRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("").WithTags("Regulation");
        routes.MapPost("regulation-samples", AddSamplesAsync)
            .WithName("addRegulationSamples")
            .WithSummary("Takes a batch of control signals and responses, in any order. One that comes twice counts once.");
        routes.MapDelete("regulation-samples", DiscardAsync)
            .WithName("discardRegulationSamples")
            .WithSummary("Forgets an hour's samples and entered score, of one resource or of all. It needs a reason.");
        routes.MapGet("regulation-scores", ListScoresAsync)
            .WithName("listRegulationScores").WithSummary("Lists a day's scores, each with its minutes and its explanation.");
        routes.MapPost("regulation-scores", EnterScoreAsync)
            .WithName("enterRegulationScore").WithSummary("Puts a score in place of the measured one.");
        routes.MapGet("measured-history", async (MarketCall call) => (await call.Grain.GetLoadHistoryAsync()).Needs ?? [])
            .WithName("listMeasuredHistory").WithSummary("Lists the hourly figures of past days by which the rulebook sizes needs.");
    }

    /// <summary>A batch comes every few seconds, which would drown the log of staff actions. Each hour names its senders instead.</summary>
    private static Task<SampleReceipt> AddSamplesAsync(MarketCall call, Body<RegulationSamplesRequest> body) =>
        call.Grains.Regulation(call.Id).AddSamplesAsync([.. body.Value.Samples], call.Caller.Name);

    private static async Task<NoContent> DiscardAsync(
        MarketCall call, RegulationBook book, DateTimeOffset hour, string? resource, string? reason)
    {
        var register = await call.RegisterAsync();
        var day = UnitHour.DayOf(register, hour, call.Now);
        UnitHour[] hours =
        [
            .. (await book.ReadAsync(call.Id, day)).Where(known => !known.IsEmpty()).Select(known => known.Of)
                .Where(known => known.Start == hour && known.Resource == (resource ?? known.Resource)),
        ];
        return hours.Length > 0
            ? await call.InterveneAsync(
                "discard-regulation-samples", reason, new { hour, resource }, () => call.Grains.Regulation(call.Id).DiscardAsync(hours))
            : throw new RefusalException(Refusal.NotFound, $"There are no such samples in the hour that starts at {hour:u}.");
    }

    private static async Task<IReadOnlyList<RegulationScore>> ListScoresAsync(MarketCall call, RegulationBook book, DateOnly day) =>
        RegulationScore.Of(await call.RegisterAsync(), RunRoutes.Checked(day)!.Value, await book.ReadAsync(call.Id, day));

    private static async Task<NoContent> EnterScoreAsync(MarketCall call, Body<RegulationScoreRequest> body)
    {
        var (resource, hour, score, reason) = body.Value;
        var entered = new SampledHour(UnitHour.Named(await call.RegisterAsync(), resource, hour, call.Now)).Overruled(score);
        return await call.InterveneAsync(
            "enter-regulation-score", reason, new { resource, hour, score },
            () => call.Grains.Regulation(call.Id).EnterScoreAsync(entered.Of, score));
    }
}

using Headroom.Admin;
using Headroom.Formats;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

public static class RunRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var runs = market.MapGroup("runs").WithTags("Runs");
        runs.MapGet("", (MarketCall call, RunDirectory directory, DateOnly? day) => directory.ListAsync(call.Id, Checked(day)))
            .WithName("listRuns").WithSummary("Lists a trading day's runs or, without a day, those under way.");
        runs.MapPost("", OpenAsync)
            .WithName("openRun").WithSummary("Opens a run that the calendar does not. Opening it again in the same way changes nothing.");
        runs.MapGet(
            "{run}", (MarketCall call, RunDirectory directory, string run, bool wait = false) => directory.ReportAsync(call.Id, run, wait))
            .WithName("getRun")
            .WithSummary("Says how far a run has got. With wait: once it is settled, held or cancelled, or after 20 seconds.");
        runs.MapPost("{run}/close", CloseAsync)
            .WithName("closeRun").WithSummary("Closes a run ahead of its gate, so that it clears. A run that has closed is left as it is.");
        Decide(runs, Decision.Retry).WithName("retryRun").WithSummary("Solves a held run again.");
        Decide(runs, Decision.Release).WithName("releaseRun").WithSummary("Publishes a held run's result although it failed the audit.");
        Decide(runs, Decision.Cancel).WithName("cancelRun").WithSummary("Ends a held run without a result.");
    }

    /// <summary>A day from a query, which the calendar can hold.</summary>
    public static DateOnly? Checked(DateOnly? day)
    {
        var check = new FieldChecks([], Periods: 1);
        check.Date("day", day);
        check.ThrowIfAny();
        return day;
    }

    private static async Task<Created<RunReport>> OpenAsync(MarketCall call, RunDirectory directory, Body<RunRequest> body)
    {
        var request = body.Value;
        var check = new FieldChecks([], Periods: 1);
        var start = request.Start.ToUniversalTime();
        var gate = (request.Gate ?? request.Start).ToUniversalTime();
        var binding = request.BindingPeriods ?? (request.Timeframe == Timeframe.DayAhead ? request.Periods : 1);
        TimeChecks.Periods(start, request.Periods, request.PeriodMinutes);
        check.Require(start.Ticks % TimeSpan.TicksPerMinute == 0, "start", $"{request.Start:O} must lie on a whole minute.");
        check.Between("bindingPeriods", binding, request.Timeframe == Timeframe.DayAhead ? request.Periods : 1, request.Periods);
        check.Instant("gate", gate);
        check.ThrowIfAny();

        var register = await call.RegisterAsync();
        _ = register.LatestNetwork();
        var run = new Run(request.Timeframe, start, request.Periods, request.PeriodMinutes, binding, gate, register.DayOf(start));
        await call.ChangeAsync("open-run", request.Reason, run, () => call.Grain.OpenRunAsync(run));
        return TypedResults.Created($"/v1/markets/{call.Id}/runs/{run.Id}", await directory.ReportAsync(call.Id, run.Id));
    }

    private static async Task<NoContent> CloseAsync(MarketCall call, RunDirectory directory, string run, Body<Intervention> body)
    {
        if ((await directory.ReportAsync(call.Id, run)).State != RunState.Open)
        {
            return TypedResults.NoContent();
        }

        return (await call.RegisterAsync()).Suspended
            ? throw new RefusalException(Refusal.WrongState, $"Market '{call.Id}' is suspended, so no run can close.")
            : await call.InterveneAsync("close-run", body.Value.Reason, new { run }, () => call.Grain.CloseRunAsync(run));
    }

    private static RouteHandlerBuilder Decide(RouteGroupBuilder runs, Decision decision)
    {
        var verb = EnumNames.Of(decision);
        return runs.MapPost($"{{run}}/{verb}", async (
            MarketCall call, RunDirectory directory, RunArchive archive, string run, Body<Intervention> body) =>
        {
            var report = await directory.ReportAsync(call.Id, run);
            if (report.State != RunState.Held)
            {
                throw new RefusalException(Refusal.WrongState, $"Run '{run}' is {EnumNames.Of(report.State)}, not held.");
            }

            if (decision == Decision.Release && await archive.FindRejectedAsync(call.Id, run) is null)
            {
                throw new RefusalException(Refusal.WrongState, $"Run '{run}' has no result to release. Retry or cancel it.");
            }

            return await call.InterveneAsync(
                $"{verb}-run", body.Value.Reason, new { run, report.Findings },
                () => call.Grains.Interval(call.Id, run).DecideAsync(decision));
        });
    }
}

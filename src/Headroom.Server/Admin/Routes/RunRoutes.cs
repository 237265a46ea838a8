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
        runs.MapPost("{run}/deviation-market", CallDeviationMarketAsync)
            .WithName("callDeviationMarket").WithSummary("Calls the deviation market after a session, unless it has been called.");
        runs.MapPost("{run}/retry", RetryAsync)
            .WithName("retryRun").WithSummary("Solves a held run again, without any submissions that are named.");
        runs.MapPost("{run}/release", ReleaseAsync)
            .WithName("releaseRun").WithSummary("Publishes a held run's result although it failed the audit.");
        runs.MapPost("{run}/cancel", CancelAsync)
            .WithName("cancelRun").WithSummary("Ends an open or a held run without a result. One that was open can be opened again.");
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
        var leastBinding = request.Timeframe == Timeframe.DayAhead || request.Session is not null ? request.Periods : 1;
        var binding = request.BindingPeriods ?? leastBinding;
        TimeChecks.Periods(start, request.Periods, request.PeriodMinutes);
        check.Require(start.Ticks % TimeSpan.TicksPerMinute == 0, "start", $"{request.Start:O} must lie on a whole minute.");
        check.Between("bindingPeriods", binding, leastBinding, request.Periods);
        IntradayChecks.Check(check, request.Timeframe, request.Session);
        check.Instant("gate", gate);
        check.ThrowIfAny();

        var register = await call.RegisterAsync();
        _ = register.LatestNetwork();
        var run = new Run(request.Timeframe, start, request.Periods, request.PeriodMinutes, binding, gate, register.DayOf(start))
        {
            Session = request.Session,
        };
        await call.ChangeAsync("open-run", request.Reason, run, () => call.Grain.OpenRunAsync(run));
        directory.ForgetTerms(call.Id, run.Id);
        var report = await directory.ReportAsync(call.Id, run.Id);
        if (report.State != RunState.Open)
        {
            var warning = $"Run '{run.Id}' was opened before and is {EnumNames.Of(report.State)}. It takes no offers.";
            call.Warn(warning);
            report = report with { Warnings = [.. report.Warnings, warning] };
        }

        return TypedResults.Created($"/v1/markets/{call.Id}/runs/{run.Id}", report);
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

    private static async Task<NoContent> CallDeviationMarketAsync(
        MarketCall call, RunDirectory directory, string run, Body<Intervention> body)
    {
        var session = await directory.ReportAsync(call.Id, run);
        return await call.InterveneAsync(
            "call-deviation-market", body.Value.Reason, new { run }, () => call.Grain.CallDeviationMarketAsync(session));
    }

    private static async Task<NoContent> RetryAsync(
        MarketCall call, RunDirectory directory, RunArchive archive, string run, Body<RetryRequest> body)
    {
        var report = RequireHeld(await directory.ReportAsync(call.Id, run));
        var leaveOut = body.Value.LeaveOut ?? [];
        var marketCase = (await archive.FindSealedAsync(call.Id, run))!.Case;
        var taken = marketCase.Resources.Select(one => new SubmissionId(one.Id))
            .Concat(marketCase.Loads.Select(load => new SubmissionId(load.Id, IsLoad: true)));
        return leaveOut.Except(taken).FirstOrDefault() is { } unknown
            ? throw new InputException("leaveOut", $"{unknown} is not in this run.")
            : await DecideAsync(call, report, Decision.Retry, body.Value.Reason, [.. leaveOut.Distinct()]);
    }

    private static async Task<NoContent> ReleaseAsync(
        MarketCall call, RunDirectory directory, RunArchive archive, string run, Body<Intervention> body)
    {
        var report = RequireHeld(await directory.ReportAsync(call.Id, run));
        return await archive.FindRejectedAsync(call.Id, run) is null
            ? throw new RefusalException(Refusal.WrongState, $"Run '{run}' has no result to release. Retry or cancel it.")
            : await DecideAsync(call, report, Decision.Release, body.Value.Reason, []);
    }

    private static async Task<NoContent> CancelAsync(MarketCall call, RunDirectory directory, string run, Body<Intervention> body)
    {
        var report = await directory.ReportAsync(call.Id, run);
        if (report is not ({ State: RunState.Open } or { State: RunState.Closed, ClosedAt: null }))
        {
            return await DecideAsync(call, RequireHeld(report), Decision.Cancel, body.Value.Reason, []);
        }

        return await call.InterveneAsync("cancel-run", body.Value.Reason, new { run }, async () =>
        {
            await call.Grain.CancelRunAsync(run);
            directory.ForgetTerms(call.Id, run);
        });
    }

    private static RunReport RequireHeld(RunReport report) => report.State == RunState.Held
        ? report
        : throw new RefusalException(Refusal.WrongState, $"Run '{report.Run.Id}' is {EnumNames.Of(report.State)}, not held.");

    private static Task<NoContent> DecideAsync(
        MarketCall call, RunReport held, Decision decision, string reason, SubmissionId[] leaveOut) =>
        call.InterveneAsync(
            $"{EnumNames.Of(decision)}-run",
            reason,
            new { run = held.Run.Id, held.Findings, leaveOut = leaveOut.Length == 0 ? null : leaveOut },
            () => call.Grains.Interval(call.Id, held.Run.Id).DecideAsync(decision, leaveOut));
}

using System.Net.Mime;
using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <summary>What went into a run and what came out.</summary>
internal static class InspectionRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("runs/{run}").WithTags("Runs");
        routes.MapGet("case", CaseAsync).Produces<MarketCase>()
            .WithName("exportCase").WithSummary("Exports the case file that was sealed at the gate, which headroom clear reads.");
        routes.MapGet("result", ResultAsync).Produces<MarketResult>()
            .WithName("exportResult").WithSummary("Exports the result as it was solved or, for a held run, the one that failed the audit.");
        routes.MapGet("audit", (MarketCall call, RunInspector inspector, string run) => inspector.AuditAsync(call.Id, run, call.Caller))
            .WithName("auditRun").WithSummary("Audits the stored result against the sealed case, as headroom verify does.");
        routes.MapGet("explanation", ExplainAsync).AllowParticipants()
            .WithName("explain").WithSummary("Says why a price or an award is what it is. A participant asks about its own resources.");
        routes.MapGet("power-flow", PowerFlowAsync)
            .WithName("checkPowerFlow").WithSummary("Checks one period's dispatch for voltages and MVA limits, with the AC power flow.");
        routes.MapGet("comparison", CompareAsync)
            .WithName("compareDesigns")
            .WithSummary("Clears a day-ahead run's case under every design. After 202, ask again: the work goes on.");
    }

    private static async Task<Results<Ok<IReadOnlyList<DesignSummary>>, Accepted>> CompareAsync(
        MarketCall call, DesignComparisons comparisons, string run) =>
        await comparisons.FindAsync(call.Id, run, wait: TimeSpan.FromSeconds(20)) is { } designs
            ? TypedResults.Ok(designs)
            : TypedResults.Accepted((string?)null);

    private static async Task<PowerFlowResult> PowerFlowAsync(
        MarketCall call, RunInspector inspector, string run, CancellationToken cancellation, int period = 1, bool reactiveLimits = false)
    {
        var (solved, solvedPeriod) = await inspector.AcPeriodAsync(call.Id, run, call.Caller, period);
        var options = new PowerFlowOptions { ReactiveLimits = reactiveLimits };
        var flow = await Task.Run(() => AcPowerFlow.Check(solved.Case, solved.Result, solvedPeriod, options, cancellation));
        return flow with { Period = period };
    }

    private static async Task<IResult> CaseAsync(MarketCall call, RunDirectory directory, RunArchive archive, string run)
    {
        await directory.ReportAsync(call.Id, run);
        return await archive.FindCaseFileAsync(call.Id, run) is { } file
            ? TypedResults.Bytes(file, MediaTypeNames.Application.Json, $"{run}.json")
            : throw new RefusalException(Refusal.WrongState, $"Run '{run}' is not sealed yet. Until its gate no one sees its offers.");
    }

    private static async Task<IResult> ResultAsync(MarketCall call, RunInspector inspector, string run)
    {
        using var file = new MemoryStream();
        ResultJson.Write((await inspector.ReadResultAsync(call.Id, run, call.Caller)).Result, file);
        return TypedResults.Bytes(file.ToArray(), MediaTypeNames.Application.Json, $"{run}.result.json");
    }

    private static Task<Explanation> ExplainAsync(
        MarketCall call, RunInspector inspector, string run, string? bus, string? resource, int? period) =>
        inspector.ExplainAsync(call.Id, run, call.Caller, new Question { Bus = bus, Resource = resource, Period = period });
}

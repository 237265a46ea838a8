using System.Diagnostics;
using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Settlement;

namespace Headroom.Operations;

/// <summary>
/// Clears a sealed case with one solver and, if that fails or its result fails the audit, with the other. If both do, it clears the case
/// without the submissions at fault.
/// </summary>
public static class AuditedSolve
{
    private const int MostFindings = 20;

    /// <param name="excluded">What staff have told a held run to leave out.</param>
    /// <returns>The result that passed. Failing that, the first that did not, which is null if there was no result at all.</returns>
    public static (bool Passed, RunResult? Result, IReadOnlyList<string> Findings) Run(
        SealedRun sealedRun, IReadOnlyList<SubmissionId> excluded, SolverSetup setup, CancellationToken cancellation)
    {
        var run = sealedRun.Without(excluded);
        var (passed, result, fallback, findings) = WithEitherSolver(run, setup, cancellation);
        var cleared = passed ? new RunResult(result!, fallback, findings) : ClearWithoutFaults(run, findings, setup, cancellation);
        if (cleared is null)
        {
            return (false, result is null ? null : new RunResult(result, fallback, findings) { LeftOut = excluded }, findings);
        }

        var deployed = ReserveDeployment.Try(run.Without(cleared.LeftOut), cleared.Result, trial => Passed(trial, setup, cancellation));
        var leftOut = excluded.Union(cleared.LeftOut).Union(deployed?.LeftOut ?? []);
        return (true, (deployed ?? cleared) with { Findings = findings, LeftOut = [.. leftOut] }, findings);
    }

    private static RunResult? Passed(SealedRun run, SolverSetup setup, CancellationToken cancellation) =>
        WithEitherSolver(run, setup, cancellation) is (true, { } result, var fallback, var findings) ? new(
            result, fallback, findings) : null;

    /// <summary>The search has as long as one solve. If that is not enough, nobody is blamed.</summary>
    private static RunResult? ClearWithoutFaults(SealedRun run, List<string> findings, SolverSetup setup, CancellationToken cancellation)
    {
        var watch = Stopwatch.StartNew();
        var outOfTime = false;
        bool Clears(SealedRun trial)
        {
            outOfTime |= watch.Elapsed > TimeLimit(run, setup);
            return !outOfTime && Passed(trial, setup, cancellation) is not null;
        }

        if (FaultIsolation.Find(run, findings, Clears) is not { } atFault || outOfTime)
        {
            return null;
        }

        return Passed(run.Without(atFault), setup, cancellation) is { } result ? result with { LeftOut = atFault } : null;
    }

    private static TimeSpan? TimeLimit(SealedRun run, SolverSetup setup) =>
        (run.Solver.TimeLimitSeconds ?? (setup.RulebookTimeLimits ? run.RulebookSeconds : null)) is { } seconds
            ? TimeSpan.FromSeconds(seconds)
            : null;

    private static (bool Passed, MarketResult? Result, Fallback Fallback, List<string> Findings) WithEitherSolver(
        SealedRun run, SolverSetup setup, CancellationToken cancellation)
    {
        if (CaseValidation.Problems(run.Case) is { Count: > 0 } problems)
        {
            return (false, null, Fallback.None, [.. problems.Take(MostFindings).Select(problem => $"The case is not valid: {problem}")]);
        }

        var findings = new List<string>();
        var rejected = default(MarketResult);
        foreach (var solver in Enum.GetValues<SolverKind>().OrderBy(kind => kind != run.Solver.First))
        {
            try
            {
                var result = Clear(run, solver, setup, cancellation);
                var faults = ResultAudit.Check(run.Case, result);
                if (faults.Count == 0)
                {
                    var fallback = solver != run.Solver.First ? Fallback.OtherSolver
                        : result.Status == ClearingStatus.TimeLimit ? Fallback.BestFound
                        : Fallback.None;
                    return (true, result, fallback, findings);
                }

                rejected ??= result;
                findings.AddRange(faults.Take(MostFindings).Select(fault => $"{solver} failed the audit: {fault}"));
            }
            catch (Exception error) when (!cancellation.IsCancellationRequested)
            {
                findings.Add($"{solver} failed: {error.Message}");
            }
        }

        return (false, rejected, Fallback.None, findings);
    }

    private static MarketResult Clear(SealedRun run, SolverKind solver, SolverSetup setup, CancellationToken cancellation)
    {
        var options = new ClearingOptions
        {
            Gap = run.Solver.Gap,
            TimeLimit = TimeLimit(run, setup),
            Threads = run.Solver.Threads,
            Solver = solver,
            Progress = setup.Progress,
        };
        cancellation.ThrowIfCancellationRequested();
        var result = setup.Clear(run.Case, options, cancellation);

        // The engine answers a cancellation with its best so far. A silo that is stopping must not make that the market's result.
        cancellation.ThrowIfCancellationRequested();
        return run.Run.Timeframe == Timeframe.DayAhead ? DayAheadSettlement.Settle(run.Case, result) : result;
    }
}

using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Settlement;

namespace Headroom.Operations;

/// <summary>Clears a sealed case with one solver and, if that fails or its result fails the audit, with the other.</summary>
public static class AuditedSolve
{
    private const int MostFindings = 20;

    /// <returns>The first result that passed. Failing that, the first that did not, which is null if there was no result at all.</returns>
    public static (bool Passed, MarketResult? Result, Fallback Fallback, List<string> Findings) Run(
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
        var seconds = run.Solver.TimeLimitSeconds ?? (setup.RulebookTimeLimits ? run.RulebookSeconds : null);
        var options = new ClearingOptions
        {
            Gap = run.Solver.Gap,
            TimeLimit = seconds is null ? null : TimeSpan.FromSeconds(seconds.Value),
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

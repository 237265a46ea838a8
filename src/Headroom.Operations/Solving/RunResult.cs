namespace Headroom.Operations;

/// <summary>A run's result, and how it was come by.</summary>
/// <param name="Findings">Why each earlier try was not used.</param>
public sealed record RunResult(MarketResult Result, Fallback Fallback, IReadOnlyList<string> Findings)
{
    /// <summary>Set when the result is one period of another run's.</summary>
    public AdvisoryPeriod? Advice { get; init; }

    /// <summary>The submissions without which it was cleared. See <see cref="LeftOutSubmissions.Without"/>.</summary>
    public IReadOnlyList<SubmissionId> LeftOut { get; init; } = [];
}

/// <param name="Period">Counted from 0.</param>
public sealed record AdvisoryPeriod(Run Run, int Period);

/// <summary>Whether a run now has a stored result.</summary>
public sealed record SolveOutcome(bool Cleared, Fallback Fallback, IReadOnlyList<string> Findings, SolveSummary? Solve)
{
    public IReadOnlyList<SubmissionId> LeftOut { get; init; } = [];

    public static SolveOutcome Failed(IReadOnlyList<string> findings) => new(Cleared: false, Fallback.None, findings, null);

    public static SolveOutcome Of(RunResult runResult) => new(
        Cleared: true,
        runResult.Fallback,
        runResult.Findings,
        runResult is { Advice: null, Result: var result } ? new(result.Cost, result.Bound, result.Seconds, result.Violations.Count) : null)
    {
        LeftOut = runResult.LeftOut,
    };
}

public sealed record SolveSummary(double Cost, double Bound, double Seconds, int Violations);

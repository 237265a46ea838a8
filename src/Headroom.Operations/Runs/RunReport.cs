using System.Text.Json.Serialization;

namespace Headroom.Operations;

/// <summary>How far a run has got, and how it went.</summary>
public sealed record RunReport(Run Run, RunState State)
{
    public DateTimeOffset? ClosedAt { get; init; }

    public DateTimeOffset? PublishedAt { get; init; }

    /// <summary>Of the case file that the run exports.</summary>
    public string? CaseSha256 { get; init; }

    /// <summary>Rises each time that staff have a held run solved again.</summary>
    public int Attempt { get; init; } = 1;

    public Fallback Fallback { get; init; }

    /// <summary>Null until it has a result of its own.</summary>
    public SolveSummary? Solve { get; init; }

    /// <summary>Why a solve was not used: the solver's failure, or what the audit found.</summary>
    public IReadOnlyList<string> Findings { get; init; } = [];

    /// <summary>What was left out of the case, or cut down in it.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The submissions without which it was cleared or, while it is solved again, that staff have told it to leave out.</summary>
    public IReadOnlyList<SubmissionId>? LeftOut { get; init; }

    /// <summary>Of an intraday session: see <see cref="SealedRun.ExpectedDeviationMw"/>.</summary>
    public double? ExpectedDeviationMw { get; init; }

    public RunReport Sealed(SealedRun sealedRun) =>
        this with { State = RunState.Sealed, Warnings = sealedRun.Warnings, ExpectedDeviationMw = sealedRun.ExpectedDeviationMw };

    /// <summary>The report after a solve. Real time cannot wait for staff, so without a result it is cancelled and not held.</summary>
    public RunReport With(SolveOutcome outcome) => outcome.Cleared
        ? this with
        {
            State = RunState.Cleared,
            Fallback = outcome.Fallback,
            Findings = outcome.Findings,
            Solve = outcome.Solve,
            LeftOut = outcome.LeftOut.Count == 0 ? null : outcome.LeftOut,
        }
        : this with { State = Run.Timeframe == Timeframe.RealTime ? RunState.Cancelled : RunState.Held, Findings = outcome.Findings };

    /// <summary>The report once awards are out. A day-ahead run has still to be posted; any other is billed with its day.</summary>
    public RunReport Published(DateTimeOffset now) =>
        this with { State = Run.Timeframe == Timeframe.DayAhead ? RunState.Published : RunState.Settled, PublishedAt = now };

    public RunReport Retried(IReadOnlyList<SubmissionId> leftOut) =>
        this with { State = RunState.Sealed, Attempt = Attempt + 1, Findings = [], LeftOut = leftOut.Count == 0 ? null : leftOut };

    /// <summary>What staff are told of a run that is held or cancelled.</summary>
    public Alert ToAlert() => State == RunState.Held
        ? new(AlertKinds.RunHeld, Run.Id, $"Run {Run.Id} is held. Read its findings, then retry, release or cancel it.")
        : new(AlertKinds.RunCancelled, Run.Id, $"Run {Run.Id} is cancelled, and the market before it stands. Read its findings.");

    /// <summary>A held run is cancelled once its time has passed.</summary>
    public RunReport Lapsed(LiveRun live, DateTimeOffset now) => State == RunState.Held && now >= live.Lapses
        ? this with { State = RunState.Cancelled, Findings = [.. Findings, "Its time passed while it was held."] }
        : this;

    /// <summary>What becomes of a run that is <see cref="LiveRun.Missed"/>. One whose prices are out stands.</summary>
    public RunReport Missed() => State is RunState.Closed or RunState.Sealed && Run.Timeframe != Timeframe.DayAhead
        ? this with { State = RunState.Cancelled, Findings = [.. Findings, "Its time passed before it could be cleared."] }
        : this;

    public bool IsFinished() => State is RunState.Settled or RunState.Cancelled;

    /// <summary>Whether it will go no further by itself.</summary>
    public bool IsAtRest() => IsFinished() || State == RunState.Held;

    public bool IsPublic() => State is RunState.Cleared or RunState.Published or RunState.Settled;
}

[JsonConverter(typeof(JsonStringEnumConverter<RunState>))]
public enum RunState
{
    [JsonStringEnumMemberName("open")]
    Open,

    [JsonStringEnumMemberName("closed")]
    Closed,

    [JsonStringEnumMemberName("sealed")]
    Sealed,

    /// <summary>It has no result that passed the audit, and waits for staff.</summary>
    [JsonStringEnumMemberName("held")]
    Held,

    [JsonStringEnumMemberName("cleared")]
    Cleared,

    [JsonStringEnumMemberName("published")]
    Published,

    /// <summary>A day-ahead run is in the ledger. Any other is in the archive, from which its day is billed.</summary>
    [JsonStringEnumMemberName("settled")]
    Settled,

    [JsonStringEnumMemberName("cancelled")]
    Cancelled,
}

/// <summary>What stood in for an ordinary solve, in the order in which they are tried.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Fallback>))]
public enum Fallback
{
    [JsonStringEnumMemberName("none")]
    None,

    [JsonStringEnumMemberName("bestFound")]
    BestFound,

    [JsonStringEnumMemberName("otherSolver")]
    OtherSolver,

    [JsonStringEnumMemberName("advisoryDispatch")]
    AdvisoryDispatch,
}

/// <summary>What staff decide about a held run.</summary>
public enum Decision
{
    /// <summary>Solve the same sealed case again.</summary>
    Retry,

    /// <summary>Publish the result that failed the audit.</summary>
    Release,

    Cancel,
}

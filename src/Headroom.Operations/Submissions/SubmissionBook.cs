namespace Headroom.Operations;

/// <summary>
/// What one sender has submitted, run by run, with the runs that it has handed over. Both lie in one stored record, so a submission is
/// either stored before the seal and handed over, or refused after it.
/// </summary>
public sealed record SubmissionBook<T>
    where T : class
{
    public long Revision { get; init; }

    public IReadOnlyList<Submission<T>> Entries { get; init; } = [];

    public IReadOnlyList<Seal> Seals { get; init; } = [];

    /// <summary>The latest gate among the seals that have been dropped. It stands for them all, whatever any clock says later.</summary>
    public DateTimeOffset? SealedThrough { get; init; }

    /// <summary>See <see cref="RecentRequests"/>.</summary>
    public byte[] Answered { get; init; } = [];

    /// <summary>The receipt that a request has already been given, or null if it is new.</summary>
    public Receipt? Recall(ClientRequest request) => RecentRequests.Find(Answered, request, Revision);

    /// <param name="run">Null for the standing submission.</param>
    /// <param name="value">Null withdraws.</param>
    public SubmissionBook<T> Accept(ClientRequest request, Run? run, T? value, DateTimeOffset now)
    {
        RequireOpen(run, now);
        var receipt = new Receipt(Revision + 1, now);
        var others = Entries.Where(entry => entry.Run?.Id != run?.Id);
        return this with
        {
            Revision = receipt.Revision,
            Entries = [.. value is null ? others : others.Append(new Submission<T>(run, value, receipt))],
            Answered = RecentRequests.With(Answered, request, now),
        };
    }

    public bool IsSealed(Run run) => run.Gate <= SealedThrough || Seals.Any(seal => seal.Closes(run));

    public void RequireOpen(Run? run, DateTimeOffset now)
    {
        if (run is not null && (now >= run.Gate || IsSealed(run)))
        {
            var when = now >= run.Gate ? $"at {run.Gate:u}" : $"ahead of its time, {run.Gate:u}";
            throw new InputException(SubmissionBook.LateField, $"the gate of '{run.Id}' closed {when}. A late submission is refused.");
        }
    }

    /// <summary>
    /// What must be stored before a submission is refused by the clock alone. Without it, an earlier try at the same request could
    /// still get in: one whose write is on its way to the store, or one that reaches a silo with a slower clock.
    /// </summary>
    /// <returns>Null unless the gate has passed, the run is not yet sealed here, and the request is new.</returns>
    public SubmissionBook<T>? Shut(ClientRequest request, Run? run, DateTimeOffset now) =>
        now >= run?.Gate && !IsSealed(run) && Recall(request) is null ? Sealed([Seal.Of(run)], now) : null;

    public Submission<T>? Find(string run) => Entries.FirstOrDefault(entry => (entry.Run?.Id ?? Run.Standing) == run);

    public SubmissionBook<T> Sealed(IEnumerable<Seal> seals, DateTimeOffset now)
    {
        var all = Seals.Union(seals).ToList();
        var current = Seal.Current(all, now);
        var dropped = all.Except(current).Select(seal => (DateTimeOffset?)seal.Gate);
        return this with { Seals = current, SealedThrough = dropped.Append(SealedThrough).Max() };
    }

    public SubmissionBook<T> Sealed(SealOrder order, DateTimeOffset now) => Sealed([Seal.Of(order.Run)], now) with
    {
        Entries = [.. Entries.Where(entry => entry.Run is null || entry.Run.End() > order.ForgetBefore)],
    };

    /// <summary>
    /// What applies to a run, best first: its own submission, those to slower markets for the same time, the standing one.
    /// </summary>
    public IReadOnlyList<Timed<T>> Sources(Run run) =>
    [
        .. Entries.Where(entry => entry.Run is null || entry.Run.Rank() < run.Rank() || entry.Run.Id == run.Id)
            .OrderByDescending(entry => entry.Run?.Rank())
            .ThenByDescending(entry => entry.Run?.Start)
            .Select(
                entry => entry.Run?.Throughout(entry.Value) ?? new Timed<T>(entry.Value, DateTimeOffset.MinValue, DateTimeOffset.MaxValue))
            .Where(source => source.Overlaps(run.Start, run.End())),
    ];
}

public static class SubmissionBook
{
    /// <summary>The field that a late submission is refused for.</summary>
    public const string LateField = "runId";

    /// <summary>Whether one of <see cref="SubmissionBook{T}.Sources"/> is the standing submission.</summary>
    public static bool IsStanding<T>(Timed<T> source) => source.End == DateTimeOffset.MaxValue;
}

/// <param name="Run">Null for the standing submission.</param>
public sealed record Submission<T>(Run? Run, T Value, Receipt Receipt);

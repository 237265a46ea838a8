namespace Headroom.Operations;

/// <summary>Marks a run that takes no more submissions, whatever the clock says.</summary>
public sealed record Seal(string Run, DateTimeOffset Gate)
{
    /// <summary>Once a gate is this far past, every silo's clock agrees that it is, and the mark can go.</summary>
    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(30);

    /// <summary>That of the run. A mark on a run that was then cancelled does not close it once it has opened again.</summary>
    public int? Reopenings { get; init; }

    public static Seal Of(Run run) => new(run.Id, run.Gate) { Reopenings = run.Reopenings };

    public bool Closes(Run run) => Run == run.Id && (Reopenings ?? 0) >= (run.Reopenings ?? 0);

    public static IReadOnlyList<Seal> Current(IEnumerable<Seal> seals, DateTimeOffset now) =>
        [.. seals.Where(seal => seal.Gate > now - ClockSkew)];
}

/// <param name="ForgetBefore">No run that is still to be cleared needs anything that ended by then.</param>
public sealed record SealOrder(Run Run, DateTimeOffset ForgetBefore)
{
    /// <summary>The market may offer for a resource that has not, and so needs its outages and schedules all the same.</summary>
    public bool EvenWithoutOffer { get; init; }
}

using System.Diagnostics;

namespace Headroom.Clearing;

/// <summary>When work must stop: at a time limit, or on cancellation. The default never comes.</summary>
internal readonly record struct Deadline(long Started, TimeSpan? Limit, CancellationToken Cancellation)
{
    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(Started);

    public double SecondsLeft => Limit is { } limit ? Math.Max(0, (limit - Elapsed).TotalSeconds) : double.PositiveInfinity;

    public bool Passed => Cancellation.IsCancellationRequested || SecondsLeft <= 0;

    public static Deadline After(TimeSpan? limit, CancellationToken cancellation) => new(Stopwatch.GetTimestamp(), limit, cancellation);

    /// <summary>Ends after a share of the time that is left.</summary>
    public Deadline Part(double share) => Limit is null ? this : Earlier(TimeSpan.FromSeconds((1 - share) * SecondsLeft));

    public Deadline Earlier(TimeSpan by) => this with { Limit = Limit - by };
}

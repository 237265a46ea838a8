namespace Headroom.Operations;

/// <summary>
/// For each period of a run, the value that applies and the place in its lists, so that figures can be read off period by period.
/// </summary>
public sealed class PeriodValues<T>(IReadOnlyList<(T Value, int Period)> periods)
{
    /// <summary>What applies when the run starts. It supplies whatever does not change by period.</summary>
    public T First => periods[0].Value;

    public IEnumerable<T> Values => periods.Select(period => period.Value);

    public Series Of(Func<T, Series> field) => Series.From(periods.Count, t => Figure(field(periods[t].Value), periods[t].Period));

    /// <summary>Null if no period has the field; otherwise <paramref name="absent"/> stands in for it where it is missing.</summary>
    public Series? Optional(Func<T, Series?> field, Func<T, Series> absent) =>
        Values.All(value => field(value) is null) ? default(Series?) : Of(value => field(value) ?? absent(value));

    /// <summary>For a limit, which is as large as any figure can be in the periods that have none.</summary>
    public Series? Limit(Func<T, Series?> field) => Optional(field, _ => CaseLimits.Mw);

    public PeriodValues<TPart> Part<TPart>(Func<T, TPart> part) => new([.. periods.Select(period => (part(period.Value), period.Period))]);

    public IReadOnlyList<TItem> List<TItem>(Func<T, int, TItem> item) => [.. periods.Select(period => item(period.Value, period.Period))];

    private static double Figure(Series series, int period) => series[Math.Min(period, (series.Length ?? 1) - 1)];
}

public static class PeriodValues
{
    /// <summary>Lays one value on a run's periods.</summary>
    public static PeriodValues<T> Of<T>(Run run, Timed<T> source) =>
        new([.. Enumerable.Range(0, run.Periods).Select(t => (source.Value, source.PeriodAt(run.StartOf(t))))]);

    /// <summary>
    /// Takes each period from the first source that covers its start. A period that none covers repeats the one before, so that a run can
    /// look ahead past the last thing sent. Null if none covers the first.
    /// </summary>
    public static PeriodValues<T>? Of<T>(Run run, IReadOnlyList<Timed<T>> sources)
    {
        var periods = new List<(T, int)>(run.Periods);
        foreach (var start in Enumerable.Range(0, run.Periods).Select(run.StartOf))
        {
            var source = sources.FirstOrDefault(candidate => candidate.Covers(start));
            if (source is null && periods.Count == 0)
            {
                return null;
            }

            periods.Add(source is null ? periods[^1] : (source.Value, source.PeriodAt(start)));
        }

        return new PeriodValues<T>(periods);
    }
}

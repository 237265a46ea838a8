using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>The readings that stand for one meter, in order of time.</summary>
internal sealed class ReadingSeries
{
    /// <summary>Readings that overlap compare as equal, which orders any set in which none do.</summary>
    private static readonly Comparer<MeterReading> ByTime =
        Comparer<MeterReading>.Create((left, right) => left.End <= right.Start ? -1 : right.End <= left.Start ? 1 : 0);

    private readonly MeterReading[] readings;
    private readonly DateTimeOffset[] ends;

    /// <param name="arrived">A later one corrects every earlier one that it overlaps.</param>
    public ReadingSeries(IEnumerable<MeterReading> arrived)
    {
        var standing = new SortedSet<MeterReading>(ByTime);
        foreach (var reading in arrived)
        {
            while (!standing.Add(reading))
            {
                standing.Remove(reading);
            }
        }

        readings = [.. standing];
        ends = Array.ConvertAll(readings, reading => reading.End);
    }

    public IReadOnlyList<MeterReading> All => readings;

    /// <summary>Each reading is spread evenly over its interval.</summary>
    public double Mwh(Interval when) =>
        Touching(when).Sum(reading => reading.Mwh * new Interval(reading.Start, reading.End).ShareWithin(when.Start, when.End));

    /// <summary>The share of an interval that no reading covers.</summary>
    public double Unread(Interval when) => Math.Round(1 - Touching(when).Sum(reading => when.ShareWithin(reading.Start, reading.End)), 12);

    public bool RunsAcross(DateTimeOffset instant) => FirstEndingAfter(instant) is var i && i < ends.Length && readings[i].Start < instant;

    private IEnumerable<MeterReading> Touching(Interval when)
    {
        for (var i = FirstEndingAfter(when.Start); i < readings.Length && readings[i].Start < when.End; i++)
        {
            yield return readings[i];
        }
    }

    private int FirstEndingAfter(DateTimeOffset instant) =>
        Array.BinarySearch(ends, instant) is var found && found < 0 ? ~found : found + 1;
}

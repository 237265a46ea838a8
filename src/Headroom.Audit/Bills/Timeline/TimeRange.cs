namespace Headroom.Audit.Bills;

/// <summary>From an instant up to, but not including, another.</summary>
internal readonly record struct TimeRange(DateTimeOffset Start, DateTimeOffset End)
{
    public double Hours => (End - Start).TotalHours;

    public bool Contains(DateTimeOffset instant) => Start <= instant && instant < End;

    public bool Overlaps(DateTimeOffset start, DateTimeOffset end) => start < End && Start < end && start < end;

    /// <summary>The share of this range that lies between two instants.</summary>
    public double ShareIn(DateTimeOffset start, DateTimeOffset end) =>
        Overlaps(start, end) ? ((end < End ? end : End) - (start > Start ? start : Start)) / (End - Start) : 0;

    /// <summary>Its parts, cut at each of the instants that lies inside it.</summary>
    public IEnumerable<TimeRange> CutAt(IEnumerable<DateTimeOffset> instants)
    {
        DateTimeOffset[] edges = [.. instants.Where(Contains).Append(Start).Append(End).Distinct().Order()];
        return edges.Zip(edges.Skip(1), (start, end) => new TimeRange(start, end));
    }

    public override string ToString() => End - Start < TimeSpan.FromDays(1)
        ? $"{Start.UtcDateTime:yyyy-MM-dd HH:mm}Z to {End.UtcDateTime:HH:mm}Z"
        : $"{Start.UtcDateTime:yyyy-MM-dd HH:mm}Z to {End.UtcDateTime:yyyy-MM-dd HH:mm}Z";
}

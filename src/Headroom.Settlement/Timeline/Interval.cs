namespace Headroom.Settlement;

/// <summary>From an instant up to, but not including, another.</summary>
internal readonly record struct Interval(DateTimeOffset Start, DateTimeOffset End)
{
    public double Hours => (End - Start).TotalHours;

    public bool Contains(DateTimeOffset instant) => Start <= instant && instant < End;

    public bool Overlaps(Interval other) => Start < other.End && other.Start < End;

    /// <summary>The part of it that lies within an interval that it overlaps.</summary>
    public Interval Within(Interval other) => new(Start > other.Start ? Start : other.Start, End < other.End ? End : other.End);

    /// <summary>Of the pieces of one length from its start, those that overlap an interval. The last piece may be shorter.</summary>
    public IEnumerable<Interval> Split(TimeSpan length, Interval touching)
    {
        var overlap = touching.Within(this);
        for (var start = overlap.Start.AddTicks(-((overlap.Start - Start).Ticks % length.Ticks)); start < overlap.End; start += length)
        {
            yield return new Interval(start, start + length).Within(this);
        }
    }

    /// <summary>Its pieces between those of some instants that lie within it.</summary>
    public IEnumerable<Interval> CutAt(IEnumerable<DateTimeOffset> instants)
    {
        var cuts = instants.Where(Contains).Union([Start, End]).Order().ToList();
        return cuts.Zip(cuts.Skip(1), (start, end) => new Interval(start, end));
    }

    /// <summary>The share of this interval that lies between two instants.</summary>
    public double ShareWithin(DateTimeOffset start, DateTimeOffset end) =>
        Math.Max(0, ((End < end ? End : end) - (Start > start ? Start : start)) / (End - Start));
}

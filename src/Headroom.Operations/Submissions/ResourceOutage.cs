namespace Headroom.Operations;

/// <summary>A resource can give at most <paramref name="MaxMw"/> in any period that touches this time. At 0 it is offline.</summary>
public sealed record ResourceOutage(string Id, DateTimeOffset Start, DateTimeOffset End, double MaxMw)
{
    public bool Overlaps(DateTimeOffset start, DateTimeOffset end) => Start < end && start < End;
}

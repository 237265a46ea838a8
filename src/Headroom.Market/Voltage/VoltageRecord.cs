namespace Headroom.Market;

/// <summary>What a day's voltage support is settled by. No two duties of one unit overlap, nor two of its readings.</summary>
public sealed record VoltageRecord(VoltageRules Rules, IReadOnlyList<VoltageDuty> Duties, IReadOnlyList<ReactiveReading> Readings);

/// <summary>What a unit was told to do, on the terms that held when it was told.</summary>
public sealed record VoltageDuty
{
    /// <summary>That of staff's instruction.</summary>
    public required string Id { get; init; }

    public required string Resource { get; init; }

    public required string Coordinator { get; init; }

    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }

    /// <summary>A schedule: it is to hold this, as far as its band reaches. Either this or <see cref="Mvar"/> is set.</summary>
    public double? VoltagePu { get; init; }

    /// <summary>It is to supply this much or, if negative, to absorb it.</summary>
    public double? Mvar { get; init; }

    /// <summary>It is to produce no more than this, to make room for the reactive power.</summary>
    public double? MaxMw { get; init; }

    /// <summary>What it owes with no further payment.</summary>
    public required ReactiveBand Band { get; init; }

    /// <summary>$ per Mvar and hour beyond the band.</summary>
    public double Price { get; init; }
}

/// <summary>The operator's measure of a unit's mean reactive output, and of the mean voltage where it is connected.</summary>
public sealed record ReactiveReading(string Resource, DateTimeOffset Start, DateTimeOffset End, double Mvar, double VoltagePu);

using System.ComponentModel;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Admin;

/// <summary>A change in which any MW or price may be a list, as in a case file.</summary>
public abstract record TimedRequest : ChangeRequest
{
    [Description("When it takes effect, and when its lists begin. Left out: in every run that has not closed.")]
    public DateTimeOffset? Start { get; init; }

    [Description("How many figures each list has. More than one needs a start.")]
    public int Periods { get; init; } = 1;

    public double PeriodMinutes { get; init; } = 60;

    /// <summary>Null for the instants that stand for "always" and "never".</summary>
    public static DateTimeOffset? Shown(DateTimeOffset instant) =>
        instant == DateTimeOffset.UnixEpoch || instant == DateTimeOffset.MaxValue ? null : instant;

    public Timed<T> From<T>(T value, DateTimeOffset? end = null)
    {
        var start = Start ?? DateTimeOffset.UnixEpoch;
        var check = new FieldChecks([], Periods: 1);
        TimeChecks.Periods(start, Periods, PeriodMinutes);
        check.Require(Periods == 1 || Start is not null, "start", $"is required, to say when the first of {Periods} periods begins.");
        if (end is not null)
        {
            check.Span(start, end.Value);
        }

        check.ThrowIfAny();
        return new Timed<T>(value, start, end ?? DateTimeOffset.MaxValue, PeriodMinutes);
    }
}

public sealed record NetworkRequest : TimedRequest
{
    public required Network Network { get; init; }
}

public sealed record RegionsRequest : TimedRequest
{
    public required IReadOnlyList<Region> Regions { get; init; }
}

public sealed record RequirementsRequest : TimedRequest
{
    [Description("Left out: they stand until they are removed, and the last figure of each list holds.")]
    public DateTimeOffset? End { get; init; }

    [Description("Each takes the place of the rulebook's formula for the same region and product.")]
    public IReadOnlyList<Requirement> Requirements { get; init; } = [];

    public IReadOnlyList<ZoneEvent> ZoneEvents { get; init; } = [];
}

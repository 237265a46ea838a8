using System.ComponentModel;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Admin;

/// <summary>Routine work, for which the log of staff actions takes a reason but needs none.</summary>
public abstract record ChangeRequest
{
    [Description("Why, for the log of staff actions.")]
    public string? Reason { get; init; }
}

public sealed record MarketRequest : ChangeRequest
{
    [Description("One of the rulebooks that come with Headroom. Without this or a rulebook of your own: nodal.")]
    public string? RulebookId { get; init; }

    public Rulebook? Rulebook { get; init; }

    public MarketSettings Settings { get; init; } = new();
}

public sealed record SettingsRequest : ChangeRequest
{
    public required MarketSettings Settings { get; init; }
}

public sealed record RulebookRequest : ChangeRequest
{
    public required Rulebook Rulebook { get; init; }
}

public sealed record CoordinatorsRequest : ChangeRequest
{
    public required IReadOnlyList<Coordinator> Coordinators { get; init; }
}

public sealed record ResourcesRequest : ChangeRequest
{
    public required IReadOnlyList<Registration> Resources { get; init; }
}

public sealed record ReferencesRequest : ChangeRequest
{
    [Description("By resource. A list has one figure for each day-ahead period of any day, and its last holds from then on.")]
    public required IReadOnlyDictionary<string, ReferenceOffer> References { get; init; }
}

public sealed record CertificationRequest : ChangeRequest
{
    [Description("The most that may be offered and self-provided together.")]
    public required double Mw { get; init; }

    [Description("When it lapses. Left out: never, or for a demand after the rulebook's certificationMonths.")]
    public DateTimeOffset? Until { get; init; }
}

public sealed record RunRequest : ChangeRequest
{
    public Timeframe Timeframe { get; init; }

    [Description("On a whole minute.")]
    public required DateTimeOffset Start { get; init; }

    public required int Periods { get; init; }

    public double PeriodMinutes { get; init; } = 60;

    [Description("Only to open again an intraday session or a run of the deviation market that was cancelled.")]
    public IntradaySession? Session { get; init; }

    [Description("The first periods, which are settled. Left out: all of a day-ahead run or a session, and one of any other.")]
    public int? BindingPeriods { get; init; }

    [Description("When it closes by itself. Left out: at its start.")]
    public DateTimeOffset? Gate { get; init; }
}

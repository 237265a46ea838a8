using System.Text.Json.Serialization;

namespace Headroom.Operations;

/// <summary>Something that staff tell the market about a stretch of time. A later order with the same id replaces it.</summary>
[JsonDerivedType(typeof(Forecast), "forecast")]
[JsonDerivedType(typeof(LineOutage), "lineOutage")]
[JsonDerivedType(typeof(ContingencyEvent), "contingencyEvent")]
[JsonDerivedType(typeof(ContingencySize), "contingencySize")]
[JsonDerivedType(typeof(UnitHold), "hold")]
[JsonDerivedType(typeof(ConstraintSet), "constraintSet")]
[JsonDerivedType(typeof(UnitOutage), "unitOutage")]
[JsonDerivedType(typeof(ManualDispatch), "manualDispatch")]
[JsonDerivedType(typeof(Exclusion), "exclusion")]
public abstract record StaffOrder
{
    public required string Id { get; init; }

    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }

    /// <summary>Why, for the record.</summary>
    public required string Reason { get; init; }

    public bool Covers(DateTimeOffset instant) => Start <= instant && instant < End;

    public bool Overlaps(DateTimeOffset start, DateTimeOffset end) => Start < end && start < End;

    public void Check(MarketRegister register)
    {
        var check = new FieldChecks([], Periods: 1);
        check.NewId("id", Id);
        check.Span(Start, End);
        check.ThrowIfAny();
        Check(check, register);
        check.ThrowIfAny();
    }

    private protected abstract void Check(FieldChecks check, MarketRegister register);
}

/// <summary>A branch is derated or, without a limit, out of service.</summary>
public sealed record LineOutage : StaffOrder
{
    public required string Branch { get; init; }

    public double? LimitMw { get; init; }

    private protected override void Check(FieldChecks check, MarketRegister register)
    {
        check.Known("branch", Branch, register.LatestNetwork().Branches.Select(branch => branch.Id).ToHashSet(), "branch");
        check.Mw("limitMw", LimitMw);
    }
}

/// <summary>
/// Supply has been lost. Real time may turn this much contingency reserve into energy, and does not buy it back until the end.
/// </summary>
public sealed record ContingencyEvent : StaffOrder
{
    public required double Mw { get; init; }

    /// <summary>Where it was lost. The system's reserve is always called, and this region's too.</summary>
    public string Region { get; init; } = Market.Region.System;

    private protected override void Check(FieldChecks check, MarketRegister register)
    {
        check.Mw("mw", Mw);
        check.Known("region", Region, register.RegionIds().ToHashSet(), "region");
    }
}

public sealed record StaffOrders
{
    /// <summary>Latest first, which is the order in which they outrank each other.</summary>
    public IReadOnlyList<StaffOrder> Orders { get; init; } = [];
}

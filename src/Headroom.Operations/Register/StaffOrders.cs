using System.Text.Json.Serialization;

namespace Headroom.Operations;

/// <summary>Something that staff tell the market about a stretch of time. A later order with the same id replaces it.</summary>
[JsonDerivedType(typeof(Forecast), "forecast")]
[JsonDerivedType(typeof(LineOutage), "lineOutage")]
[JsonDerivedType(typeof(ContingencyEvent), "contingencyEvent")]
[JsonDerivedType(typeof(UnitHold), "hold")]
public abstract record StaffOrder
{
    public required string Id { get; init; }

    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }

    /// <summary>Why, for the record.</summary>
    public required string Reason { get; init; }

    public bool Overlaps(DateTimeOffset start, DateTimeOffset end) => Start < end && start < End;

    public void Check(MarketRegister register)
    {
        var check = new FieldChecks([], Periods: 1);
        check.Id("id", Id);
        check.Span(Start, End);
        check.ThrowIfAny();
        Check(check, register);
        check.ThrowIfAny();
    }

    private protected abstract void Check(FieldChecks check, MarketRegister register);
}

/// <summary>The load that the operator expects. Real time is cleared against it, and requirement formulas read it.</summary>
public sealed record Forecast : StaffOrder
{
    public double PeriodMinutes { get; init; } = 60;

    /// <summary>Region → its total, which is spread over its loads in proportion to their schedules.</summary>
    public IReadOnlyDictionary<string, Series> RegionsMw { get; init; } = new Dictionary<string, Series>();

    /// <summary>Load → its own forecast, which outranks its region's.</summary>
    public IReadOnlyDictionary<string, Series> LoadsMw { get; init; } = new Dictionary<string, Series>();

    private protected override void Check(FieldChecks check, MarketRegister register)
    {
        TimeChecks.Periods(Start, 1, PeriodMinutes);
        var lists = check with { Periods = (int)Math.Min(int.MaxValue, Math.Ceiling((End - Start).TotalMinutes / PeriodMinutes)) };
        var loads = register.Coordinators.SelectMany(coordinator => coordinator.Loads).Select(load => load.Id).ToHashSet();
        var regions = register.RegionIds().ToHashSet();
        foreach (var (region, mw) in RegionsMw)
        {
            check.Known("regionsMw", region, regions, "region");
            lists.Mw($"regionsMw.{region}", mw);
        }

        foreach (var (load, mw) in LoadsMw)
        {
            check.Known("loadsMw", load, loads, "load");
            lists.SignedMw($"loadsMw.{load}", mw);
        }
    }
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

/// <summary>A unit is to be online, whatever the market would choose.</summary>
public sealed record UnitHold : StaffOrder
{
    public required string Resource { get; init; }

    private protected override void Check(FieldChecks check, MarketRegister register) =>
        check.Known("resource", Resource, register.Resources.Select(resource => resource.Id).ToHashSet(), "resource");
}

public sealed record StaffOrders
{
    /// <summary>Latest first, which is the order in which they outrank each other.</summary>
    public IReadOnlyList<StaffOrder> Orders { get; init; } = [];
}

namespace Headroom.Operations;

/// <summary>An order about one resource.</summary>
public abstract record UnitOrder : StaffOrder
{
    public required string Resource { get; init; }

    private protected override void Check(FieldChecks check, MarketRegister register)
    {
        var resources = register.Resources.ToDictionary(resource => resource.Id);
        check.Known("resource", Resource, resources.Keys.ToHashSet(), "resource");
        if (resources.TryGetValue(Resource, out var registration))
        {
            Check(check, registration);
        }
    }

    private protected virtual void Check(FieldChecks check, Registration registration)
    {
    }
}

/// <summary>A unit is to be online, whatever the market would choose.</summary>
public sealed record UnitHold : UnitOrder;

/// <summary>An outage that staff enter. It acts as one that the owner reports, and the owner cannot withdraw it.</summary>
public sealed record UnitOutage : UnitOrder
{
    /// <summary>The most that it can give. At 0 it is offline.</summary>
    public double MaxMw { get; init; }

    private protected override void Check(FieldChecks check, Registration registration) => check.Mw("maxMw", MaxMw);
}

/// <summary>A unit is to be online and to go to a MW along its ramp, whatever its offer. An outage still limits it.</summary>
public sealed record ManualDispatch : UnitOrder
{
    public required double Mw { get; init; }

    private protected override void Check(FieldChecks check, Registration registration)
    {
        check.Mw("mw", Mw);
        check.AtMost("mw", Mw, "the registered capacity", registration.CapacityMw);
        check.Require(
            registration is { Virtual: false, Kind: not ResourceKind.Storage },
            "resource",
            $"'{Resource}' is virtual or storage. Only a generator or a demand can be dispatched by hand.");
    }
}

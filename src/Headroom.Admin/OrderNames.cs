using Headroom.Operations;

namespace Headroom.Admin;

/// <summary>What each kind of staff order is called in the log and, with an s, in its path. These names are released.</summary>
public static class OrderNames
{
    private static readonly Dictionary<Type, string> Names = new()
    {
        [typeof(Forecast)] = "forecast",
        [typeof(LineOutage)] = "line-outage",
        [typeof(ContingencyEvent)] = "contingency-event",
        [typeof(ContingencySize)] = "contingency-size",
        [typeof(UnitHold)] = "unit-hold",
        [typeof(ConstraintSet)] = "constraint-set",
        [typeof(UnitOutage)] = "unit-outage",
        [typeof(ManualDispatch)] = "dispatch-order",
        [typeof(Exclusion)] = "exclusion",
    };

    public static string Of(Type order) => Names[order];
}

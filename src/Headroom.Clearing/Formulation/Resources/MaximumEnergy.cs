using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>A resource's energy over the run is limited. The row's shadow price is the opportunity cost of its water or fuel.</summary>
internal static class MaximumEnergy
{
    public static ConstraintFamily Family { get; } = new(CanBind, Add);

    private static bool CanBind(Unit unit) => unit.Resource.MaxEnergyMwh is { } limit
        && limit < unit.Hours * unit.Max.Sum(mw => Math.Max(0, mw));

    private static void Add(UnitVariables v)
    {
        // Σ h·p[t] ≤ maxEnergyMwh
        var last = v.Unit.Periods - 1;
        var energy = new Sum().Plus(v.Output, v.Unit.Hours).Minus(v.Breach(ConstraintKind.MaximumEnergy, last));
        v.Publish(ConstraintKind.MaximumEnergy, last, v.Program.AtMost(energy, v.Unit.Resource.MaxEnergyMwh!.Value));
    }
}

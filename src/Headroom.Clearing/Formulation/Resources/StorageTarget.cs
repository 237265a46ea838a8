namespace Headroom.Clearing;

/// <summary>Ending the run below the target state of charge has a price. It is part of the offer, and never a violation.</summary>
internal static class StorageTarget
{
    public static ConstraintFamily Family { get; } = new(unit => unit.Resource.Storage is { TargetMwh: > 0, TargetPrice: > 0 }, Add);

    private static void Add(UnitVariables v)
    {
        // e[last] + shortfall ≥ targetMwh, at targetPrice a MWh. The objective is in dollars per hour.
        var storage = v.Unit.Resource.Storage!;
        var shortfall = Term.Of(v.Program.AddColumn(0, double.PositiveInfinity, storage.TargetPrice!.Value / v.Unit.Hours));
        v.Program.AtLeast(Sum.Of(v.Storage[^1].Level).Plus(shortfall), storage.TargetMwh!.Value);
    }
}

namespace Headroom.Clearing;

/// <summary>
/// How many of some like-sized units are online in a period, or how often they start in all. Branching on a class moves the bound where
/// branching on one of its units would only pass the fraction to a twin.
/// </summary>
/// <param name="Period">Null to count starts.</param>
internal sealed record OnlineCount(Unit[] Units, int? Period)
{
    public const double IntegerTolerance = 1e-5;

    /// <summary>Each class of sizes is √2 times the one before.</summary>
    private const int ClassesPerDoubling = 2;

    public double Most => Period is null ? Units.Length * Units[0].Periods : Units.Length;

    /// <summary>Tells one class or unit from another, whatever the period.</summary>
    public (int First, int Count) Group => (Units[0].Index, Units.Length);

    public double SizeMw => Units.Average(unit => unit.SizeMw);

    public static int SizeClass(Unit unit) => (int)(ClassesPerDoubling * Math.Log2(1 + unit.SizeMw));

    public static bool IsWhole(double value) => Math.Abs(value - Math.Round(value)) < IntegerTolerance;

    public bool Equals(OnlineCount? other) => other is not null && Period == other.Period && Units.AsSpan().SequenceEqual(other.Units);

    public override int GetHashCode() => HashCode.Combine(Group, Period);
}

/// <summary>A count that is not a whole number in some solution.</summary>
internal readonly record struct Fraction(OnlineCount Count, double Value)
{
    /// <summary>How far it is from the whole number on one side.</summary>
    public double Distance(bool up) => up ? Math.Ceiling(Value) - Value : Value - Math.Floor(Value);

    /// <summary>Whether it is the same count, with the same value, one period after another.</summary>
    public bool Continues(Fraction earlier) => Count.Group == earlier.Count.Group && Count.Period == earlier.Count.Period + 1
        && Math.Abs(Value - earlier.Value) < OnlineCount.IntegerTolerance;

    public CountBound Rounded(bool up) => up ? new(Count, Math.Ceiling(Value), Count.Most) : new(Count, 0, Math.Floor(Value));
}

internal readonly record struct CountBound(OnlineCount Count, double Least, double Most);

namespace Headroom.Audit;

/// <summary>A closed range. Either end may be infinite.</summary>
internal readonly record struct ClosedRange(double Lower, double Upper)
{
    public static ClosedRange Exactly(double value) => new(value, value);

    public static ClosedRange AtMost(double upper) => new(double.NegativeInfinity, upper);

    public static ClosedRange AtLeast(double lower) => new(lower, double.PositiveInfinity);

    public static ClosedRange Between(double? lower, double? upper) =>
        new(lower ?? double.NegativeInfinity, upper ?? double.PositiveInfinity);

    /// <summary>How far a value lies outside.</summary>
    public double Excess(double value) => Math.Max(0, Math.Max(Lower - value, value - Upper));

    /// <summary>How far a value lies from the nearer end; negative outside.</summary>
    public double Room(double value) => Math.Min(value - Lower, Upper - value);

    public double Clamp(double value) => Math.Clamp(value, Lower, Upper);

    /// <summary>A value that is known only to within an error, moved by no more than that towards the nearer end.</summary>
    public double TowardsEnd(double value, double error)
    {
        var end = Math.Abs(value - Lower) <= Math.Abs(value - Upper) ? Lower : Upper;
        return Math.Clamp(end, value - error, value + error);
    }

    /// <summary>At the lower end or beyond it.</summary>
    public bool IsAtLower(double mw) => mw <= Lower + Tolerance.Mw;

    /// <summary>At the upper end or beyond it.</summary>
    public bool IsAtUpper(double mw) => mw >= Upper - Tolerance.Mw;

    public override string ToString() =>
        Lower == Upper ? $"{Lower:0.######}"
        : double.IsInfinity(Lower) ? $"at most {Upper:0.######}"
        : double.IsInfinity(Upper) ? $"at least {Lower:0.######}"
        : $"between {Lower:0.######} and {Upper:0.######}";
}

using Headroom.Market;

namespace Headroom.Formats;

/// <summary>An export has no penalty prices. These rank the limits in the order in which they are to give way.</summary>
internal static class SpdPenalties
{
    public const double Imbalance = 500_000;
    public const double Overload = 600_000;
    public const double BranchConstraint = 650_000;
    public const double NodeConstraint = 700_000;
    public const double ReserveDeficit = 800_000;
    public const double Ramp = 850_000;

    /// <summary>For a row that defines a variable, or that the official model never relaxes.</summary>
    public const double Definition = 900_000;

    /// <summary>The price of capacity that may hold reserve but was not offered as energy. Every penalty is lower.</summary>
    public const double NotOffered = 1_000_000;

    public static Penalties OfCase { get; } =
        new() { UnservedEnergy = Imbalance, SurplusEnergy = Imbalance, Overload = Overload, ResourceLimit = Ramp };
}

using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>A unit starts at most so many times in the run.</summary>
internal static class MaximumStarts
{
    /// <summary>No unit can start more often than in every other period.</summary>
    public static ConstraintFamily Family { get; } = new(unit => unit.Resource.Commitment?.MaxStarts < (unit.Periods + 1) / 2, Add);

    private static void Add(UnitVariables v)
    {
        // Σ start[t] ≤ maxStarts
        var excess = v.Breach(ConstraintKind.MaximumStarts, v.Unit.Periods - 1);
        v.Program.AtMost(Sum.Of(v.Start).Minus(excess), v.Unit.Resource.Commitment!.MaxStarts!.Value);
    }
}

using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// A unit that started lately is online, and one that stopped lately is offline (Rajan and Takriti's turn-on and turn-off rows).
/// </summary>
internal static class MinimumUpDown
{
    public static ConstraintFamily Family { get; } = new(unit => unit.Resource.Commitment is not null, Add);

    /// <summary>The terms of a period and those before it, so many in all.</summary>
    public static ArraySegment<Term> Recent(Term[] terms, int t, int periods) =>
        new(terms, Math.Max(0, t + 1 - periods), Math.Min(t + 1, periods));

    private static void Add(UnitVariables v)
    {
        var unit = v.Unit;
        for (var t = 0; t < unit.Periods; t++)
        {
            // A start or a stop before the run counts for as long as it holds the unit.
            var held = Term.Fixed(t < unit.HeldPeriods);
            var earlierStart = unit.InitiallyOnline ? held : default;
            var earlierStop = unit.InitiallyOnline ? default : held;

            // Σ start[s] ≤ online[t], over the minimum up time that ends with t
            foreach (var starts in Sums(unit, [.. Recent(v.Start, t, unit.UpPeriods), earlierStart]))
            {
                v.Program.AtMost(starts.Minus(v.Online[t]).Minus(v.Breach(ConstraintKind.MinimumUpTime, t)), 0);
            }

            // Σ stop[s] ≤ 1 − online[t], over the minimum down time that ends with t
            foreach (var stops in Sums(unit, [.. Recent(v.Stop, t, Math.Max(1, unit.DownPeriods)), earlierStop]))
            {
                v.Program.AtMost(stops.Plus(v.Online[t]).Minus(v.Breach(ConstraintKind.MinimumDownTime, t)), 1);
            }

            // start[t] + stop[t] ≤ 1, which the two rows above imply unless they may be broken
            if (unit.Elastic)
            {
                v.Program.AtMost(Sum.Of(v.Start[t]).Plus(v.Stop[t]), 1);
            }
        }
    }

    /// <summary>A unit that may break its minimum times can start twice within one, and a sum would count the second as a breach.</summary>
    private static IEnumerable<Sum> Sums(Unit unit, List<Term> changes)
    {
        changes.RemoveAll(change => change.IsZero);
        return unit.Elastic || changes.Count == 0 ? changes.Select(change => Sum.Of(change)) : [Sum.Of(changes)];
    }
}

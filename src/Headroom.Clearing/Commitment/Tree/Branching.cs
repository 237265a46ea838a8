using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Divides a node in two: the number of some units that are online in a period is at most so many, or more. Branching on a whole class of
/// like-sized units moves the bound where branching on one of them would only pass the fraction to its twin.
/// </summary>
/// <param name="Group">A size class as a negative number, or a unit's index.</param>
/// <param name="Online">How many are online in the master's solution, which is not a whole number.</param>
internal sealed record Branching(int Group, int Period, Unit[] Units, double Online)
{
    /// <summary>$ per MW for breaking a count. It only weakens the bound of a side that has no schedule.</summary>
    private const double CountPenalty = 1e6;

    /// <summary>Each class of sizes is √2 times the one before.</summary>
    private const int ClassesPerDoubling = 2;

    public double Fraction => Online - Math.Floor(Online);

    /// <summary>
    /// For each class and each unit, and each stretch of periods with one fractional count, the branching at its dearest period.
    /// </summary>
    public static Branching[] Of(MasterSolution solution, Subproblems subproblems)
    {
        var classes = solution.Commitments.Where(commitment => subproblems.Programs[commitment.Unit.Index] is not null)
            .GroupBy(commitment => SizeClass(commitment.Unit))
            .Where(members => members.Any(commitment => !commitment.IsIntegral) && members.Count() > 1)
            .Select(members => (members.Key, Commitments: members.ToArray()));
        var singles = solution.Commitments.Where(commitment => !commitment.IsIntegral)
            .Select(commitment => (Key: commitment.Unit.Index, Commitments: new[] { commitment }));
        var branchings = new List<Branching>();
        foreach (var (group, commitments) in classes.Concat(singles))
        {
            var units = Array.ConvertAll(commitments, commitment => commitment.Unit);
            var previous = double.NaN;
            for (var t = 0; t < solution.Prices.Length; t++)
            {
                var branching = new Branching(group, t, units, commitments.Sum(commitment => commitment.Shares[t]));
                var continues = Math.Abs(branching.Online - previous) < FractionalCommitment.IntegerTolerance;
                var bus = units[0].Bus;
                previous = branching.Online;
                if (Math.Min(branching.Fraction, 1 - branching.Fraction) < FractionalCommitment.IntegerTolerance * units.Length)
                {
                    previous = double.NaN;
                }
                else if (!continues)
                {
                    branchings.Add(branching);
                }
                else if (solution.Prices[t][bus] > solution.Prices[branchings[^1].Period][bus])
                {
                    branchings[^1] = branching;
                }
            }
        }

        return [.. branchings];
    }

    /// <param name="more">Whether to take the side with more units online.</param>
    public Decomposition Side(Problem problem, Decomposition parent, bool more)
    {
        if (Units is [var unit])
        {
            bool?[] states = [.. parent.States[unit.Index]];
            states[Period] = more;
            return parent.Restricted([(unit.Index, states)]);
        }

        // The count is in MW, so that its price is like any other.
        // size·Σ (online − 1) ≥ size·(⌈count⌉ − units) on one side, and ≤ size·(⌊count⌋ − units) on the other
        var size = Math.Max(1, Units.Average(member => member.Max[Period]));
        var coefficients = new double[problem.Commodities];
        Array.ForEach(Units, member => coefficients[member.Presence] = size);
        var key = new RowKey(ConstraintKind.Maximum, "", Period);
        return parent.Restricted([], new MarketRow(key, coefficients)
        {
            Lower = more ? size * (Math.Ceiling(Online) - Units.Length) : double.NegativeInfinity,
            Upper = more ? double.PositiveInfinity : size * (Math.Floor(Online) - Units.Length),
            Relief = Relief.At(key, CountPenalty),
        });
    }

    private static int SizeClass(Unit unit) => -1 - (int)(ClassesPerDoubling * Math.Log2(1 + Math.Max(0, unit.Max.Max())));
}

namespace Headroom.Clearing;

/// <summary>Chooses what to divide a node on, by solving both sides of the few candidates that have done best so far.</summary>
internal sealed class StrongBranching
{
    private const int MostTrials = 4;

    // A further candidate is tried if it is expected to score this multiple of the best so far.
    private const double KnownCandidateFactor = 2, NewCandidateFactor = 0.25;

    /// <summary>Dollars per hour. It keeps scores apart where a node costs as much as the best schedule.</summary>
    private const double LeastGap = 1e-6;

    private readonly PseudoCosts pseudoCosts = new();

    /// <summary>Effort is counted in relaxations solved, never in time, so that a search repeats.</summary>
    public int Solves { get; private set; }

    /// <summary>Of each stretch of periods in which a count has one value, the one that is picked.</summary>
    /// <param name="fractions">In order of group, then period.</param>
    public static IEnumerable<Fraction> Candidates(Fraction[] fractions, Func<Fraction[], Fraction> pick)
    {
        for (int first = 0, end = 1; first < fractions.Length; first = end++)
        {
            while (end < fractions.Length && fractions[end].Continues(fractions[end - 1]))
            {
                end++;
            }

            yield return pick(fractions[first..end]);
        }
    }

    /// <param name="candidates">At least one.</param>
    /// <param name="solve">Gives the side with fewer and the side with more.</param>
    /// <param name="costOf">Infinite for a side that has no solution.</param>
    public (Fraction Fraction, T[] Sides) Choose<T>(
        Incumbent search, double nodeCost, IEnumerable<Fraction> candidates, Func<Fraction, T[]> solve, Func<T, double> costOf)
    {
        var gap = Math.Clamp(search.Cost - nodeCost, LeastGap, 1 + Math.Abs(nodeCost));
        var best = default((Fraction Fraction, T[] Sides, double Score)?);
        foreach (var fraction in candidates.OrderByDescending(each => pseudoCosts.ExpectedScore(each, gap)).Take(MostTrials).ToArray())
        {
            var factor = pseudoCosts.Knows(fraction) ? KnownCandidateFactor : NewCandidateFactor;
            if (best is { } known && (search.Done || pseudoCosts.ExpectedScore(fraction, gap) < factor * known.Score))
            {
                break;
            }

            var sides = solve(fraction);
            var gains = Array.ConvertAll(sides, side => Math.Min(gap, costOf(side) - nodeCost));
            Solves += sides.Length;
            pseudoCosts.Record(fraction, up: false, gains[0]);
            pseudoCosts.Record(fraction, up: true, gains[1]);
            var score = PseudoCosts.Score(gains[0], gains[1], gap);
            best = score <= best?.Score ? best : (fraction, sides, score);
        }

        return (best!.Value.Fraction, best.Value.Sides);
    }
}

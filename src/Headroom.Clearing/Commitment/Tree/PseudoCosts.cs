namespace Headroom.Clearing;

/// <summary>How much each branching has raised the cost of each side, for a whole unit of change.</summary>
internal sealed class PseudoCosts
{
    /// <summary>A gain from a smaller change is not scaled up in full.</summary>
    private const double LeastDistance = 0.05;

    // Untried, branching on a class of units this large is expected to close the gap, and on one of them this share of it.
    private const double LargeUnitMw = 1000, SingleUnitShare = 0.3;

    /// <summary>A side that gains nothing counts as gaining this share of the gap, so that the other side still tells.</summary>
    private const double LeastGainShare = 1e-3;

    private readonly Dictionary<(int Group, int? Period, bool More), (double Sum, int Count)> gains = [];

    public static double Score(double one, double other, double gap) =>
        Math.Clamp(one, gap * LeastGainShare, gap) * Math.Clamp(other, gap * LeastGainShare, gap);

    public bool Knows(Branching branching) => gains.ContainsKey((branching.Group, branching.Period, true));

    public void Record(Branching branching, bool more, double gain)
    {
        var unitGain = Math.Max(0, gain) / Math.Max(LeastDistance, Distance(branching, more));
        foreach (var period in new int?[] { branching.Period, null })
        {
            var (sum, count) = gains.GetValueOrDefault((branching.Group, period, more));
            gains[(branching.Group, period, more)] = (sum + unitGain, count + 1);
        }
    }

    /// <summary>The product of the gains expected on the two sides. One never tried is judged by its group, or else by its size.</summary>
    /// <param name="gap">What separates the best schedule from the bound.</param>
    public double ExpectedScore(Branching branching, double gap)
    {
        double Expected(bool more)
        {
            if (gains.TryGetValue((branching.Group, branching.Period, more), out var seen)
                || gains.TryGetValue((branching.Group, null, more), out seen))
            {
                return Distance(branching, more) * seen.Sum / seen.Count;
            }

            var size = Math.Min(1, branching.Units[0].Max[branching.Period] / LargeUnitMw);
            return Distance(branching, more) * gap * size * (branching.Units.Length > 1 ? 1 : SingleUnitShare);
        }

        return Score(Expected(more: false), Expected(more: true), gap);
    }

    private static double Distance(Branching branching, bool more) => more ? 1 - branching.Fraction : branching.Fraction;
}

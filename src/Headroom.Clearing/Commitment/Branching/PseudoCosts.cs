namespace Headroom.Clearing;

/// <summary>How much branching on each count has raised the cost of each side, for a whole unit of change.</summary>
internal sealed class PseudoCosts
{
    /// <summary>A gain from a smaller change is not scaled up in full.</summary>
    private const double LeastDistance = 0.05;

    // Untried, branching on a class of units this large is expected to close the gap, and on one of them this share of it.
    private const double LargeUnitMw = 1000, SingleUnitShare = 0.3;

    /// <summary>A side that gains nothing counts as gaining this share of the gap, so that the other side still tells.</summary>
    private const double LeastGainShare = 1e-3;

    // By count, and by group for a count that has not been tried.
    private readonly Dictionary<(object Subject, bool Up), (double Sum, int Count)> gains = [];

    public static double Score(double one, double other, double gap) =>
        Math.Clamp(one, gap * LeastGainShare, gap) * Math.Clamp(other, gap * LeastGainShare, gap);

    public bool Knows(Fraction fraction) => gains.ContainsKey((fraction.Count, true));

    public void Record(Fraction fraction, bool up, double gain)
    {
        var unitGain = Math.Max(0, gain) / Math.Max(LeastDistance, fraction.Distance(up));
        foreach (var subject in Subjects(fraction.Count))
        {
            var (sum, count) = gains.GetValueOrDefault((subject, up));
            gains[(subject, up)] = (sum + unitGain, count + 1);
        }
    }

    /// <summary>The product of the gains expected on the two sides. One never tried is judged by its group, or else by its size.</summary>
    /// <param name="gap">What separates the best schedule from the bound.</param>
    public double ExpectedScore(Fraction fraction, double gap)
    {
        double Expected(bool up)
        {
            foreach (var subject in Subjects(fraction.Count))
            {
                if (gains.TryGetValue((subject, up), out var seen))
                {
                    return fraction.Distance(up) * seen.Sum / seen.Count;
                }
            }

            var size = Math.Min(1, fraction.Count.SizeMw / LargeUnitMw);
            return fraction.Distance(up) * gap * size * (fraction.Count.Units.Length > 1 ? 1 : SingleUnitShare);
        }

        return Score(Expected(up: false), Expected(up: true), gap);
    }

    private static object[] Subjects(OnlineCount count) => count.Period is null ? [count] : [count, count.Group];
}

namespace Headroom.Clearing;

/// <summary>How much each split has raised the cost of each side, for a whole unit of change: its pseudo-costs.</summary>
internal sealed class PseudoCosts
{
    private readonly Dictionary<(int Group, int? Period, bool More), (double Sum, int Count)> gains = [];

    public bool Knows(Branching branching) => gains.ContainsKey((branching.Group, branching.Period, true));

    public void Record(Branching branching, bool more, double gain)
    {
        foreach (var key in new (int, int?, bool)[] { (branching.Group, branching.Period, more), (branching.Group, null, more) })
        {
            var (sum, count) = gains.GetValueOrDefault(key);
            gains[key] = (sum + (Math.Max(0, gain) / Math.Max(0.05, Distance(branching, more))), count + 1);
        }
    }

    /// <summary>
    /// The product of the gains expected on the two sides. A split never tried is judged by its group, or else hopefully by its size.
    /// </summary>
    /// <param name="gap">What separates the best schedule from the bound.</param>
    public double ExpectedScore(Branching branching, double gap)
    {
        double Expected(bool more) =>
            gains.TryGetValue((branching.Group, branching.Period, more), out var seen) || gains.TryGetValue((branching.Group, null, more), out seen)
                ? Distance(branching, more) * seen.Sum / seen.Count
                : Distance(branching, more) * gap * Math.Min(1, branching.Units[0].Max[branching.Period] / 1000) * (branching.Units.Length > 1 ? 1 : 0.3);
        return Score(Expected(false), Expected(true), gap);
    }

    public static double Score(double one, double other, double gap) =>
        Math.Clamp(one, gap * 1e-3, gap) * Math.Clamp(other, gap * 1e-3, gap);

    private static double Distance(Branching branching, bool more) => more ? 1 - branching.Fraction : branching.Fraction;
}

namespace Headroom.Clearing;

/// <summary>How far one unit is online in each period of the master's solution.</summary>
/// <param name="PlanCommitments">Those of the plans that it combines; none if the master models it itself.</param>
internal sealed record FractionalCommitment(Unit Unit, double[] Shares, bool[][] PlanCommitments)
{
    /// <summary>Missing capacity costs more than spare capacity.</summary>
    private const double MissingWeight = 2;

    public bool IsIntegral { get; } = Shares.All(OnlineCount.IsWhole);

    public bool[] Rounded => Array.ConvertAll(Shares, share => share > 0.5);

    public static FractionalCommitment Of(Unit unit, (Plan Plan, double Weight)[] parts)
    {
        var shares = new double[unit.Periods];
        foreach (var (plan, weight) in parts)
        {
            for (var t = 0; t < shares.Length; t++)
            {
                shares[t] += plan.Online[t] ? weight : 0;
            }
        }

        return new FractionalCommitment(unit, shares, [.. parts.Select(part => part.Plan.Online)]);
    }

    /// <summary>A commitment that the unit can follow, near to this one.</summary>
    public bool[] Nearest(Problem problem) => IsIntegral ? Rounded
        : PlanCommitments.MinBy(online => online.Select((on, t) => on ? 1 - Shares[t] : MissingWeight * Shares[t]).Sum())
            ?? SingleUnitProblem.Nearest(problem, Unit, t => 1 - ((1 + MissingWeight) * Shares[t]));

    /// <summary>Online wherever any of its plans is, and elsewhere as some states have it.</summary>
    public bool?[] RoundedUp(bool?[] otherwise) =>
        [.. otherwise.Select((state, t) => Shares[t] > OnlineCount.IntegerTolerance ? true : state)];
}

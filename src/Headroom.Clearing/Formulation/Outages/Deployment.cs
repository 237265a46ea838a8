namespace Headroom.Clearing;

/// <summary>How a contingency's lost supply is made up, and what falls short.</summary>
/// <param name="DeployedMw">By unit.</param>
/// <param name="UnmetMw">By site: positive for a shortage, negative for a withdrawal that goes on.</param>
internal sealed record Deployment(double[] DeployedMw, double[] UnmetMw)
{
    public bool IsProRata { get; init; }

    public (FlowLimit Limit, double Mw)[] Overloads { get; init; } = [];

    /// <summary>Of its shortages and overloads, in dollars per hour.</summary>
    public double Cost { get; init; }

    /// <summary>Null unless a linear program found it.</summary>
    public OutagePrices? Prices { get; init; }
}

/// <summary>The shadow prices of the rows that hold after a contingency.</summary>
/// <param name="Islands">By island: that of making up what is lost in it.</param>
internal sealed record OutagePrices(SupplyOutage Outage, double[] Islands, PricedLimit[] Limits)
{
    /// <summary>What a MW injected at a bus or a node is worth once the contingency has happened.</summary>
    public double At(Problem problem, int location) => problem.Locations.Shares(Outage.Period, location).Sum(at => at.Share
        * (Islands[problem.GridAt(Outage.Period).IslandOf[at.Bus]] + Limits.Sum(row => row.Price * row.Flow.ShiftFactors[at.Bus])));
}

/// <param name="Flow">After the contingency's branches are lost.</param>
internal sealed record PricedLimit(FlowLimit Limit, LinearFlow Flow, double BoundMw, double Price);

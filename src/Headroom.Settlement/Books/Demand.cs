namespace Headroom.Settlement;

/// <summary>Each coordinator's demand over some time, by which shared costs are borne.</summary>
internal sealed class Demand
{
    private readonly HashSet<string> estimated = [];

    public Dictionary<string, double> Mwh { get; } = [];

    /// <summary>The same MWh by load and resource, in demand that was put together from those.</summary>
    public List<(Position Position, double Mwh)> Draws { get; } = [];

    public bool Exists => Mwh.Values.Sum() >= Negligible.Mwh;

    public static Demand Of(IEnumerable<Metered> meters)
    {
        var demand = new Demand();
        foreach (var meter in meters.Where(meter => meter.Position.IsDemand))
        {
            demand.Add(meter.Position, -meter.ActualMw * meter.When.Hours, meter.Estimated);
        }

        return demand;
    }

    public bool IsEstimated(string coordinator) => estimated.Contains(coordinator);

    /// <summary>A load that injects is not demand, and does not offset any.</summary>
    public void Add(string coordinator, double mwh, bool isEstimated = false)
    {
        if (mwh > 0)
        {
            Mwh.Accrue(coordinator, mwh);
            if (isEstimated)
            {
                estimated.Add(coordinator);
            }
        }
    }

    public void Add(Position position, double mwh, bool isEstimated = false)
    {
        Add(position.Coordinator, mwh, isEstimated);
        if (mwh > 0)
        {
            Draws.Add((position, mwh));
        }
    }

    /// <summary>The demand that is made up of some part of each draw.</summary>
    public Demand Part(Func<Position, double, double> partMwh)
    {
        var part = new Demand();
        foreach (var (position, mwh) in Draws)
        {
            part.Add(position, partMwh(position, mwh), IsEstimated(position.Coordinator));
        }

        return part;
    }

    public void Add(Demand other)
    {
        foreach (var (coordinator, mwh) in other.Mwh)
        {
            Add(coordinator, mwh, other.IsEstimated(coordinator));
        }
    }
}

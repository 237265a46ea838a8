using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Bills;

/// <summary>One meter interval under audit: what the rules read, and what they work out for one another.</summary>
internal sealed class IntervalBill(DayRecord day, MeterInterval interval, DueLines due)
{
    public DayRecord Day => day;

    public SettlementRules Rules => day.Rules;

    public MeterInterval Interval => interval;

    public TimeRange When => interval.When;

    public DueLines Due => due;

    /// <summary>Whether the rules marked † in docs/bill.md apply.</summary>
    public required bool IsSafeguarded { get; init; }

    /// <summary>By resource, those that bear on this interval.</summary>
    public ILookup<string, ReserveCheck> Checks { get; } =
        day.ReserveChecks.Where(check => interval.When.Overlaps(check.Start, check.End)).ToLookup(check => check.Resource);

    /// <summary>Empty for a run that is settled by itself.</summary>
    public Dictionary<AssetId, MeterValue> Meters { get; } = [];

    /// <summary>The same, with each meter parted among the owners and buses that it had in the interval.</summary>
    public List<(Meter Meter, MeterValue Value)> OwnedMeters { get; } = [];

    /// <summary>Coordinator → MWh.</summary>
    public Dictionary<string, double> Demand { get; } = [];

    /// <summary>The same, by load and resource.</summary>
    public List<Draw> Draws { get; } = [];

    /// <summary>Region → product → its user rate. Empty where one rate holds everywhere.</summary>
    public Dictionary<string, Dictionary<string, double>> RegionUserRates { get; } = [];

    /// <summary>Product → what its suppliers were paid, less buy-backs and no-pay.</summary>
    public Dictionary<string, double> ReserveCosts { get; } = [];

    /// <summary>The mean MW of self-provision that failed.</summary>
    public Dictionary<(string Coordinator, string Product), double> FailedSelfProvisionMw { get; } = [];

    /// <summary>$ per hour that each market paid a resource for energy.</summary>
    public Dictionary<(MarketPeriod Market, string Resource), double> EnergyRevenue { get; } = [];

    /// <summary>$ per hour that each market paid a resource for all its reserves, net of congestion.</summary>
    public Dictionary<(MarketPeriod Market, string Resource), double> ReserveRevenue { get; } = [];

    /// <summary>$ per hour that each market paid a resource for one product.</summary>
    public Dictionary<(MarketPeriod Market, string Resource, string Product), double> ReservePayments { get; } = [];

    public double EnergyRevenueUpTo(MarketPeriod last, string resource) =>
        last.Markets.Sum(market => EnergyRevenue.GetValueOrDefault((market, resource)));

    /// <summary>$ per hour from a market and those before it, for energy and reserves.</summary>
    public double RevenueUpTo(MarketPeriod last, string resource) =>
        EnergyRevenueUpTo(last, resource) + last.Markets.Sum(market => ReserveRevenue.GetValueOrDefault((market, resource)));

    public void Read(Meter meter)
    {
        var whole = meter.Read(interval);
        Meters[meter.Asset] = whole;
        foreach (var part in IsSafeguarded ? meter.ByOwner(interval, whole) : [whole])
        {
            OwnedMeters.Add((meter, part));
            AddDemand(part.Owner, part.ActualMw);
        }
    }

    /// <summary>What a load or a demand injects is no demand, and offsets none.</summary>
    public void AddDemand(ScheduledEnergy owner, double injectionMw)
    {
        if (owner is { Consumes: true, IsVirtual: false } && injectionMw < 0)
        {
            Demand.Accrue(owner.Coordinator, -injectionMw * When.Hours);
            Draws.Add(new Draw(owner, -injectionMw * When.Hours));
        }
    }
}

using Headroom.Audit.Network;
using Headroom.Audit.Reserves;
using Headroom.Market;

namespace Headroom.Audit.Resources;

/// <summary>One resource's awards over the horizon, and the starts, stops and limits that follow from its commitment.</summary>
internal sealed class ResourceSchedule
{
    private readonly double minutes;
    private readonly double[] offlineHours;

    public ResourceSchedule(MarketCase marketCase, Resource resource, IReadOnlyList<PeriodResult> periods)
    {
        Resource = resource;
        ReserveBus = resource.Reserves.Count == 0 ? resource.Bus : NodeWeights.ReserveBus(marketCase, resource.Bus);
        minutes = marketCase.PeriodMinutes;
        Awards = [.. periods.Select(period => period.Resources[resource.Id])];
        Holdings = [.. marketCase.Products.Where(product => resource.Reserves.ContainsKey(product.Id))
            .Select(product => new ReserveHolding(this, product))];
        OwnPrices = new double[Awards.Length];
        InitialHours = InitialHoursOf(resource);
        offlineHours = new double[Awards.Length];
        for (var t = 0; t < Awards.Length; t++)
        {
            offlineHours[t] = t == 0 ? Math.Max(0, -InitialHours) : Online(t - 1) ? 0 : offlineHours[t - 1] + minutes / 60;
        }
    }

    public Resource Resource { get; }

    public string Id => Resource.Id;

    /// <summary>Where regions and interties see its reserve.</summary>
    public string ReserveBus { get; }

    public Award[] Awards { get; }

    /// <summary>One for each product that it offered, best first.</summary>
    public ReserveHolding[] Holdings { get; }

    /// <summary>Period → what its own rows checked so far pay per MW of energy.</summary>
    public double[] OwnPrices { get; }

    /// <summary>Hours online (positive) or offline (negative) before the first period.</summary>
    public double InitialHours { get; }

    public static double InitialHoursOf(Resource resource) => resource.Commitment switch
    {
        null => double.PositiveInfinity,
        { InitialHours: { } hours } => hours,
        { MustRun: var mustRun } => mustRun || resource.InitialMw is not (null or 0) ? double.PositiveInfinity : double.NegativeInfinity,
    };

    /// <summary>What a start in a period costs after so long offline.</summary>
    public static double StartupCost(Resource resource, int t, double offlineHours) => resource.Commitment is { } unit
        ? (unit.StartupTiers.LastOrDefault(tier => tier.OfflineHours <= offlineHours + Tolerance.Hours)?.Cost ?? unit.StartupCost)[t]
        : 0;

    /// <param name="t">−1 is the time before the first period.</param>
    public bool Online(int t) => t < 0 ? InitialHours > 0 : Awards[t].Online;

    public bool Starts(int t) => Online(t) && !Online(t - 1);

    public bool StopsAfter(int t) => Online(t) && t + 1 < Awards.Length && !Online(t + 1);

    /// <summary>The first and last periods of the unbroken time online that includes a period.</summary>
    public (int First, int Last) OnlineStretch(int t)
    {
        var first = t;
        while (first > 0 && Online(first - 1))
        {
            first--;
        }

        var last = t;
        while (last + 1 < Awards.Length && Online(last + 1))
        {
            last++;
        }

        return (first, last);
    }

    /// <summary>How long it has been offline when the period begins.</summary>
    public double OfflineHours(int t) => offlineHours[t];

    /// <summary>MW per minute at which its energy can rise, or fall.</summary>
    public double Ramp(int t, bool rising) =>
        (rising ? Resource.RampMwPerMinute : Resource.RampDownMwPerMinute ?? Resource.RampMwPerMinute)?[t] ?? double.PositiveInfinity;

    /// <summary>The least MW while online, before any self-schedule.</summary>
    public double MinimumMw(int t) => -Resource.Storage?.MaxChargeMw[t] ?? Resource.MinMw[t];

    /// <summary>The least MW while online: its minimum, or its self-schedule.</summary>
    public double LeastMw(int t) => Resource.SelfScheduleMw[t] > 0 ? Math.Max(MinimumMw(t), Resource.SelfScheduleMw[t]) : MinimumMw(t);

    /// <summary>The most MW while online, reserves included.</summary>
    public double MaximumMw(int t) => Math.Min(
        Lowered(t, Starts(t) ? Resource.Commitment?.StartupMaxMw : null),
        Lowered(t, StopsAfter(t) ? Resource.Commitment?.ShutdownMaxMw : null));

    /// <summary>The most energy in a period in which it starts.</summary>
    public double StartupMw(int t) => Math.Min(
        Lowered(t, Resource.Commitment?.StartupMaxMw),
        Math.Max(Resource.MinMw[t], Resource.Commitment?.StartupRampMw?[t] ?? Ramp(t, true) * minutes));

    /// <summary>The most energy in a period after which it stops.</summary>
    public double ShutdownMw(int t) => Math.Min(Lowered(t, Resource.Commitment?.ShutdownMaxMw), ShutdownRampMw(t));

    /// <summary>The most output that it can start at, its maximum and any self-schedule aside.</summary>
    public double StartupLimitMw(int t) => Math.Max(
        Resource.MinMw[t],
        Math.Min(Resource.Commitment?.StartupRampMw?[t] ?? Ramp(t, true) * minutes,
            Resource.Commitment?.StartupMaxMw?[t] ?? double.PositiveInfinity));

    /// <summary>
    /// The most output that it can stop from, its maximum and any self-schedule aside. For its initial MW, the period is 0.
    /// </summary>
    public double ShutdownLimitMw(int t) =>
        Math.Min(ShutdownRampMw(t), Math.Max(Resource.MinMw[t], Resource.Commitment?.ShutdownMaxMw?[t] ?? double.PositiveInfinity));

    /// <summary>Where its energy may lie, leaving aside its reserves and the ramps between periods online.</summary>
    public ClosedRange EnergyBounds(int t) => Online(t)
        ? new ClosedRange(LeastMw(t), Math.Min(Starts(t) ? StartupMw(t) : MaximumMw(t), StopsAfter(t) ? ShutdownMw(t) : MaximumMw(t)))
        : ClosedRange.Exactly(0);

    /// <summary>The most reserve that it could deliver from offline in so many minutes.</summary>
    public double OfflineReachMw(int t, double responseMinutes)
    {
        var running = responseMinutes - Resource.Commitment!.StartMinutes!.Value;
        var reachMw = double.IsInfinity(Ramp(t, true)) ? Resource.MaxMw[t] : Resource.MinMw[t] + Ramp(t, true) * running;

        // A unit that starts by drawing power may not have got above 0 MW by then.
        return Math.Max(0, Math.Min(Resource.MaxMw[t], reachMw));
    }

    /// <summary>What a start in this period costs, whether or not it makes one.</summary>
    public double StartupCost(int t) => StartupCost(Resource, t, OfflineHours(t));

    /// <summary>What its award costs per hour at its own offer, without any start.</summary>
    public double CostPerHour(int t)
    {
        var mw = Awards[t].EnergyMw;
        var reserves = Holdings.Sum(holding => holding.AskedPerHour(t));
        if (!Online(t))
        {
            return reserves;
        }

        var area = new OfferCurve(Resource, t).Area(Resource.SelfScheduleMw[t], Resource.Storage is null ? mw : Math.Max(0, mw));
        var charging = Math.Max(0, -mw) * Resource.Storage?.ChargePrice[t] ?? 0;
        return (Resource.Kind == ResourceKind.Demand ? -area : area) - charging + (Resource.Commitment?.NoLoadCost[t] ?? 0) + reserves;
    }

    /// <summary>The MW of the reserves that would raise its energy, or of those that would lower it.</summary>
    public double ReservesMw(int t, bool raising)
    {
        var mw = 0.0;
        foreach (var holding in Holdings)
        {
            mw += holding.Raises == raising ? holding.Awards[t].Mw : 0;
        }

        return mw;
    }

    /// <summary>Notes that each reserve that would raise its energy, or lower it, is in one of its own rows.</summary>
    public void LimitReserves(int t, bool raising, Row row, double coefficient)
    {
        foreach (var holding in Holdings)
        {
            if (holding.Raises == raising)
            {
                holding.LimitBy(t, row, coefficient);
            }
        }
    }

    private double Lowered(int t, Series? limit) => Math.Min(Resource.MaxMw[t], Math.Max(LeastMw(t), limit?[t] ?? double.PositiveInfinity));

    private double ShutdownRampMw(int t) =>
        Math.Max(Resource.MinMw[t], Resource.Commitment?.ShutdownRampMw?[t] ?? Ramp(t, false) * minutes);
}

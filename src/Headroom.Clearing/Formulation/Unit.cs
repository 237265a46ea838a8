using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>A resource with its defaults filled in and its limits worked out for each period.</summary>
internal sealed class Unit
{
    /// <summary>Stands for the period of a start or a stop that came before the first.</summary>
    public const int BeforeRun = -1;

    private const double Unlimited = double.PositiveInfinity;

    /// <summary>Allows for times that are sums of fractions, such as twelve times five minutes.</summary>
    private const double RoundingPeriods = 1e-9;

    public Unit(MarketCase marketCase, Resource resource, int index, int bus, int firstCommodity)
    {
        Resource = resource;
        Index = index;
        Bus = bus;
        Hours = marketCase.PeriodMinutes / 60;
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, marketCase.Periods).Select(value)];
        var commitment = resource.Commitment;

        Min = Each(t => resource.Storage is { } storage ? -storage.MaxChargeMw[t] : resource.MinMw[t]);
        Max = Each(t => resource.MaxMw[t]);
        SizeMw = Max.Max(Math.Abs);
        Floor = Each(t => resource.SelfScheduleMw[t] > 0 ? Math.Max(Min[t], resource.SelfScheduleMw[t]) : Min[t]);
        RampUp = Each(t => RampRate(t, raising: true) * marketCase.PeriodMinutes);
        RampDown = Each(t => RampRate(t, raising: false) * marketCase.PeriodMinutes);
        StartMax = Each(t => Math.Min(Max[t], Math.Max(Floor[t], commitment?.StartupMaxMw?[t] ?? Unlimited)));
        StopMax = Each(t => Math.Min(Max[t], Math.Max(Floor[t], commitment?.ShutdownMaxMw?[t] ?? Unlimited)));
        StartLimit = Each(t => Math.Min(Max[t], resource.StartupLimitMw(t, marketCase.PeriodMinutes, Floor[t])));
        StopLimit = Each(t => Math.Min(Max[t], resource.ShutdownLimitMw(t, marketCase.PeriodMinutes, Floor[t])));

        int WholePeriods(double hours) => (int)Math.Clamp(Math.Ceiling((hours / Hours) - RoundingPeriods), 0, marketCase.Periods + 1);
        var minUpHours = commitment?.MinUpHours ?? 0;
        var minDownHours = commitment?.MinDownHours ?? 0;
        InitialHours = resource.InitialHours();
        UpPeriods = Math.Max(1, WholePeriods(minUpHours));
        DownPeriods = WholePeriods(minDownHours);
        HeldPeriods = WholePeriods((InitiallyOnline ? minUpHours : minDownHours) - Math.Abs(InitialHours));
        FirstStopExcess = Math.Max(0, (InitialMw - resource.ShutdownLimitMw(0, marketCase.PeriodMinutes)) ?? 0);
        Offers =
        [
            .. marketCase.Products.Where(product => resource.Reserves.ContainsKey(product.Id))
                .Select((product, i) =>
                    new Offer(this, product, firstCommodity + i, Each(t => resource.Reserves[product.Id].SelfProvidedMw[t]))),
        ];
        Presence = firstCommodity + Offers.Length;
    }

    public Resource Resource { get; }

    public string Id => Resource.Id;

    public int Index { get; }

    /// <summary>The commodity of its energy: a bus, or a pricing node (see <see cref="EnergyLocations"/>).</summary>
    public int Bus { get; }

    /// <summary>The bus by which regions and interties count its reserve.</summary>
    public int ReserveBus { get; init; }

    public int Periods => Max.Length;

    public double Hours { get; }

    /// <summary>What one of its MW injects.</summary>
    public double Sign => Resource.Kind == ResourceKind.Demand ? -1 : 1;

    /// <summary>Best product first.</summary>
    public Offer[] Offers { get; }

    public bool SelfProvides => Offers.Any(offer => offer.SelfProvided.Any(mw => mw > 0));

    /// <summary>A commodity that is 0 while it is online and −1 while it is offline. Only relaxations deliver it.</summary>
    public int Presence { get; }

    /// <summary>Set when one of the market's rows names its own awards.</summary>
    public bool IsNamed { get; set; }

    /// <summary>The commodity of its own output, if a contingency loses it.</summary>
    public int? LostOutput { get; set; }

    /// <summary>What one of its MW earns.</summary>
    /// <param name="prices">By commodity.</param>
    public double EnergyPrice(double[] prices) => (Sign * prices[Bus]) + (LostOutput is { } own ? prices[own] : 0);

    /// <summary>Set when its own limits conflict, so that it may break them at a penalty.</summary>
    public bool Elastic { get; set; }

    public double[] Min { get; }

    public double[] Max { get; }

    public double SizeMw { get; }

    /// <summary>The least output while online: its minimum or its self-schedule.</summary>
    public double[] Floor { get; }

    /// <summary>MW per period, into each period.</summary>
    public double[] RampUp { get; }

    public double[] RampDown { get; }

    /// <summary>The most output plus reserves in a period that it starts in.</summary>
    public double[] StartMax { get; }

    /// <summary>The most output plus reserves in a period that it stops after.</summary>
    public double[] StopMax { get; }

    /// <summary>The most output in a period that it starts in.</summary>
    public double[] StartLimit { get; }

    /// <summary>The most output in a period that it stops after.</summary>
    public double[] StopLimit { get; }

    public double InitialHours { get; }

    public bool InitiallyOnline => InitialHours > 0;

    /// <summary>What the first period ramps from, if anything.</summary>
    public double? InitialMw => InitiallyOnline ? Resource.InitialMw : null;

    /// <summary>By how much its initial output is too high to stop in the first period.</summary>
    public double FirstStopExcess { get; }

    public bool CanStopAtOnce => FirstStopExcess <= Tolerances.Feasibility;

    /// <summary>At least 1.</summary>
    public int UpPeriods { get; }

    public int DownPeriods { get; }

    /// <summary>How long its minimum times keep it in its initial state.</summary>
    public int HeldPeriods { get; }

    /// <summary>MW per minute.</summary>
    public double RampRate(int t, bool raising) => Resource.RampRate(t, raising);

    /// <summary>Its state in a period, unless the market chooses it.</summary>
    public bool? Required(int t)
    {
        if (Resource.Commitment is not { } commitment)
        {
            return true;
        }

        if (commitment.FixedOnline?[t] is { } online)
        {
            return online;
        }

        var selfProvidesOnline = Offers.Any(offer => offer.SelfProvided[t] > 0 && !offer.Offline);
        if (commitment.MustRun || Resource.SelfScheduleMw[t] > 0 || selfProvidesOnline)
        {
            return true;
        }

        return t < HeldPeriods && !Elastic ? InitiallyOnline : null;
    }

    /// <summary>The cost of a start, in the objective's dollars per hour.</summary>
    /// <param name="stop">The first period offline before it, or <see cref="BeforeRun"/>.</param>
    public double StartCost(int t, int stop)
    {
        var offlineHours = stop == BeforeRun ? (t * Hours) - InitialHours : (t - stop) * Hours;
        return Resource.Commitment!.StartupCostAfter(offlineHours, t) / Hours;
    }

    public double ColdStartCost(int t) => Resource.Commitment!.StartupCostAfter(double.PositiveInfinity, t) / Hours;

    /// <summary>The MW that it can reach within a response time from offline.</summary>
    public double OfflineReach(int t, double minutes)
    {
        var left = minutes - Resource.Commitment!.StartMinutes!.Value;
        var rate = RampRate(t, raising: true);
        return Math.Max(0, Math.Min(Max[t], double.IsFinite(rate) ? Min[t] + (rate * left) : Unlimited));
    }
}

namespace Headroom.Market;

/// <summary>What the operator knows of the system that a case does not say.</summary>
internal sealed record SystemFacts
{
    /// <summary>
    /// Region → the operator's forecast of its load. A region that is not listed has its share of the system's, if that is.
    /// </summary>
    public IReadOnlyDictionary<string, Series> ForecastsMw { get; init; } = new Dictionary<string, Series>();

    /// <summary>The share of scheduled load that is believed, and so needs reserve.</summary>
    public Series BelievedShare { get; init; } = 1;

    /// <summary>The whole system's need in a period, where history sizes it.</summary>
    public Func<MeasuredNeed, int, double?> MeasuredMw { get; init; } = (_, _) => null;

    /// <summary>Resource → the hydro generation that is expected of it.</summary>
    public IReadOnlyDictionary<string, Series> HydroMw { get; init; } = new Dictionary<string, Series>();

    /// <summary>The resources and loads beyond an intertie whose imports or exports may be interrupted. All others are firm.</summary>
    public IReadOnlyCollection<string> NonFirm { get; init; } = [];

    /// <summary>The resources and loads beyond an intertie that are the two ends of power which only passes through.</summary>
    public IReadOnlyCollection<string> Wheeling { get; init; } = [];

    /// <summary>Region → a loss that staff enter, which counts if it is larger than that of any unit or intertie.</summary>
    public IReadOnlyDictionary<string, Series> LargestContingenciesMw { get; init; } = new Dictionary<string, Series>();
}

/// <summary>The measures that requirement formulas use, for a region or one coordinator's part of it, in one period.</summary>
internal sealed record Outlook
{
    public double ScheduledLoadMw { get; init; }

    public double ForecastLoadMw { get; init; }

    /// <summary>The forecast's change to the next period, in MW per hour.</summary>
    public double LoadChangeMw { get; init; }

    /// <summary>Its share, by load, of a need that history sizes. Null where the formula holds.</summary>
    public Func<NeedRule, double?> MeasuredMw { get; init; } = _ => null;

    public double HydroMw { get; init; }

    public double FirmImportsMw { get; init; }

    public double FirmExportsMw { get; init; }

    public double NonFirmImportsMw { get; init; }

    public double LargestContingencyMw { get; init; }

    public double SecondContingencyMw { get; init; }

    /// <summary>
    /// Reads an outlook from a case before it is cleared. Load is fixed load and self-scheduled demand. What is fixed or self-scheduled
    /// beyond an intertie is an import or an export. A contingency is the loss of a generator, or of an intertie, at its maximum.
    /// </summary>
    /// <param name="coordinator">Null is all of them.</param>
    public static Outlook Of(
        RequirementRules rules, MarketCase market, SystemFacts facts, string region, int period, string? coordinator = null)
    {
        var external = ExternalBuses(market);
        var buses = region == Region.System ? null : market.Regions.First(listed => listed.Id == region).Buses.ToHashSet();
        var locations = new Locations(market);
        bool Inside(string bus) => buses?.Contains(bus) != false;
        bool Counts(string location, string owner) => (coordinator ?? owner) == owner && locations.BusesOf(location).Any(Inside);
        var resources = market.Resources.Where(resource => !resource.Virtual && Counts(resource.Bus, resource.Coordinator)).ToList();
        bool AtHome(string bus) => Inside(bus) && !external.Contains(bus);
        double Load(int t) => market.Loads.Where(load => Counts(load.Bus, load.Coordinator)).Select(load => (load.Bus, Mw: load.Mw[t]))
            .Concat(resources.Where(bid => bid.Kind == ResourceKind.Demand).Select(bid => (bid.Bus, Mw: bid.SelfScheduleMw[t])))
            .SelectMany(draw => locations.Spread(draw.Bus, draw.Mw, t))
            .Where(part => AtHome(part.Bus))
            .Sum(part => Math.Max(0, part.Mw));

        var interchange = new Interchange(market, facts, period);
        var transfers = interchange.Transfers.Where(one => Inside(one.Bus) && (coordinator ?? one.Coordinator) == one.Coordinator).ToList();
        double Imports(bool firm) => transfers.Where(one => one.IsFirm == firm).Sum(one => Math.Max(0, one.UnwheeledMw));

        double LoadShare() => region == Region.System && coordinator is null ? 1
            : SystemLoad(market, locations, external, period) is > 0 and var allMw ? Load(period) / allMw : 0;

        double Forecast(int t) => coordinator is null && facts.ForecastsMw.TryGetValue(region, out var own) ? own[t]
            : facts.ForecastsMw.TryGetValue(Region.System, out var all) && SystemLoad(market, locations, external, t) is > 0 and var total
                ? all[t] * Load(t) / total
                : Load(t);

        var losses = resources.Where(unit => unit.Kind != ResourceKind.Demand && !locations.BusesOf(unit.Bus).All(external.Contains))
            .Where(unit => unit.Commitment?.FixedOnline?[period] != false)
            .Select(unit => unit.MaxMw[period])
            .Concat(rules.IntertieContingencies == false ? [] : interchange.IntertieLossesMw(Inside))
            .Concat([0, 0]).OrderDescending().Take(2).ToList();
        var from = Math.Max(0, Math.Min(period, market.Periods - 2));
        return new Outlook
        {
            ScheduledLoadMw = Load(period) * facts.BelievedShare[period],
            ForecastLoadMw = Forecast(period),
            LoadChangeMw = (Forecast(Math.Min(from + 1, market.Periods - 1)) - Forecast(from)) * 60 / market.PeriodMinutes,
            MeasuredMw = need => need.Measured is { } measured && facts.MeasuredMw(measured, period) is { } mw ? mw * LoadShare() : null,
            HydroMw = resources.Sum(unit => facts.HydroMw.GetValueOrDefault(unit.Id)[period]),
            FirmImportsMw = Imports(firm: true),
            NonFirmImportsMw = Imports(firm: false),
            FirmExportsMw = transfers.Where(one => one.IsFirm).Sum(one => Math.Max(0, -one.UnwheeledMw)),
            LargestContingencyMw = Math.Max(losses[0], facts.LargestContingenciesMw.GetValueOrDefault(region)[period]),
            SecondContingencyMw = losses[1],
        };
    }

    internal static HashSet<string> ExternalBuses(MarketCase market) =>
        [.. market.Branches.SelectMany(branch => branch.Intertie?.ExternalBuses ?? [])];

    private static double SystemLoad(MarketCase market, Locations locations, HashSet<string> external, int period)
    {
        double AtHome(string location) => locations.ShareWithin(location, period, bus => !external.Contains(bus));
        return market.Loads.Sum(load => AtHome(load.Bus) * Math.Max(0, load.Mw[period]))
            + market.Resources.Where(bid => bid is { Kind: ResourceKind.Demand, Virtual: false })
                .Sum(bid => AtHome(bid.Bus) * bid.SelfScheduleMw[period]);
    }
}

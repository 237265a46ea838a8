using Headroom.Market;

namespace Headroom.Clearing;

public sealed record StudyOptions
{
    /// <summary>Counted from 1. Null is that of the highest load.</summary>
    public int? Period { get; init; }

    /// <summary>An upward product. Null is the worst one due within 15 minutes for requirements, and within 30 for zone events.</summary>
    public string? Product { get; init; }

    /// <summary>How many of the running units, largest first, are lost in turn.</summary>
    public int MostUnits { get; init; } = 200;

    public SolverKind Solver { get; init; }
}

/// <summary>Derives reserve regions and requirements from outages, and zone needs from second contingencies. See docs/audit.md.</summary>
public static class ContingencyStudy
{
    /// <summary>A study counts MW to the kilowatt.</summary>
    internal const double LeastMw = 0.001;

    private const double RequirementMinutes = 15, ZoneEventMinutes = 30;

    /// <param name="market">A valid case.</param>
    /// <exception cref="InputException">The case has no such period or upward product.</exception>
    public static ReserveStudy Run(MarketCase market, StudyOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new StudyOptions();
        var t = options.Period - 1 ?? Enumerable.Range(0, market.Periods).MaxBy(each => market.Loads.Sum(load => load.Mw[each]));
        if (t < 0 || t >= market.Periods)
        {
            throw new InputException("period", $"{options.Period} must lie between 1 and {market.Periods}.");
        }

        var warnings = new List<string>();
        var first = Product(market, options, RequirementMinutes, warnings);
        var second = Product(market, options, ZoneEventMinutes, warnings);
        var studyPeriod = new StudyPeriod(market, t, options.Solver, cancellation);
        var outages = studyPeriod.Outages(options.MostUnits, warnings)
            .Select(outage => (Outage: outage, After: studyPeriod.Redispatch(outage))).ToList();
        warnings.AddRange(outages
            .Select(each => (each.Outage.Id, Mw: StudyPeriod.UncoveredMw(each.After)))
            .Where(each => each.Mw > 0)
            .Select(each => FormattableString.Invariant(
                $"No redispatch covers the loss of {each.Id}: {each.Mw:0.###} MW are unserved, surplus or over a limit.")));

        var rising = new RisingRegions(market, studyPeriod, outages);
        warnings.AddRange(market.Contingencies.Where(SupplyContingencies.LosesSupply)
            .Select(lost => $"The study loses each resource and DC line of contingency {lost.Id} by itself, and not together.")
            .Except(warnings).ToList());
        var zones = new SecondContingencies(market, studyPeriod, warnings);
        var (events, zoneNeeds) = zones.Events(second);
        var counts = market.Requirements.FirstOrDefault(each => each.Product == first && each.MinMw is not null)?.Counts;
        return new ReserveStudy
        {
            Regions = [.. zones.Zones.UnionBy(rising.Regions, region => region.Id)],
            Requirements = [.. rising.Needs.Select(need =>
                new Requirement { Id = need.Id, Region = need.Region, Product = first, MinMw = need.Mw, Counts = counts })],
            ZoneEvents = events,
            Period = t + 1,
            Dispatches =
                [Dispatch(null, studyPeriod.Base, null), .. outages.Select(each => Dispatch(each.Outage.Id, each.After, studyPeriod.Base))],
            Needs = [.. rising.Needs, .. zoneNeeds],
            Warnings = [.. warnings.Distinct()],
        };
    }

    internal static double Mw(double value) => Math.Round(value, 3) + 0.0;

    private static StudiedDispatch Dispatch(string? outage, MarketResult result, MarketResult? before) => new(
        result.Periods[0].Resources.Where(
            award => before is null || Mw(award.Value.EnergyMw - before.Periods[0].Resources[award.Key].EnergyMw) != 0)
            .ToDictionary(award => award.Key, award => Mw(award.Value.EnergyMw)),
        StudyPeriod.UncoveredMw(result),
        outage);

    private static string Product(MarketCase market, StudyOptions options, double minutes, List<string> warnings)
    {
        var upward = market.Products.Where(product => product.Direction == ReserveDirection.Up).ToList();
        if (options.Product is { } asked)
        {
            return upward.Count == 0 || upward.Exists(product => product.Id == asked)
                ? asked
                : throw new InputException(
                    "product", $"'{asked}' is not an upward product. The case has {string.Join(", ", upward.Select(p => p.Id))}.");
        }

        if (upward.Count == 0)
        {
            warnings.Add("The case has no upward reserve product, so the needs are written for one named spin.");
        }

        return (upward.FindLast(product => product.ResponseMinutes <= minutes) ?? upward.FirstOrDefault())?.Id ?? "spin";
    }
}

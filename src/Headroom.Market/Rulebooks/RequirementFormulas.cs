namespace Headroom.Market;

/// <summary>Works out requirements from a rulebook's formulas.</summary>
internal static class RequirementFormulas
{
    /// <summary>The region of every bus beyond an intertie, which caps on imported reserve apply to.</summary>
    public const string ImportRegion = "imports";

    /// <summary>
    /// The case with a requirement <c>REGION-PRODUCT</c> for each region and product that has a formula, and <c>imports-PRODUCT</c> for
    /// each cap on imports. What staff entered stands: a minimum or a maximum that the case already has for a region and product is not
    /// added.
    /// </summary>
    /// <param name="regions">Those in which reserve is procured. Null is the system alone.</param>
    public static MarketCase Apply(Rulebook rulebook, MarketCase market, SystemFacts? facts = null, IReadOnlyList<string>? regions = null)
    {
        var rules = rulebook.Requirements;
        var products = market.Products.Select(product => product.Id).Where(id => rules.Needs.Any(need => need.Product == id)).ToList();
        var requirements = market.Requirements.ToList();
        foreach (var region in products.Count == 0 ? [] : regions ?? [Region.System])
        {
            var outlooks = Enumerable.Range(0, market.Periods).Select(t => Outlook.Of(rules, market, facts ?? new(), region, t)).ToList();
            foreach (var product in
                products.Where(id => !requirements.Any(r => r.Region == region && r.Product == id && r.MinMw is not null)))
            {
                var counted = Counted(rules, market, product);
                var minimum = new Requirement
                {
                    Id = UnusedId(requirements, market, $"{region}-{product}"),
                    Region = region,
                    Product = product,
                    MinMw = Series.From(market.Periods, t => Math.Round(counted.Sum(id => NeedMw(rules, id, outlooks[t])), 3)),
                    Counts = rules.Counts.ContainsKey(product) ? counted : null,
                };
                requirements.Add(rules.Shortage.TryGetValue(product, out var steps) ? minimum with { Shortage = steps } : minimum);
            }
        }

        return CapImports(rules, market with { Requirements = requirements });
    }

    /// <summary>A product's own need, without that of the better products that count towards it.</summary>
    public static double NeedMw(RequirementRules rules, string product, Outlook outlook) =>
        rules.Needs.Where(need => need.Product == product).Sum(need => NeedMw(rules, need, outlook));

    /// <summary>
    /// Coordinator → product → its part of a region's own need. The parts add up to the whole: the largest contingency and fixed amounts
    /// are no one's in particular, so they are spread in proportion to the rest.
    /// </summary>
    public static IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>> ByCoordinator(
        Rulebook rulebook, MarketCase market, SystemFacts facts, string region, int period)
    {
        var rules = rulebook.Requirements;
        var whole = Outlook.Of(rules, market, facts, region, period);
        var outlooks = market.Loads.Select(load => load.Coordinator).Union(market.Resources.Select(resource => resource.Coordinator))
            .Order(StringComparer.Ordinal)
            .ToDictionary(
                id => id,
                id => Outlook.Of(rules, market, facts, region, period, id) with
                {
                    LargestContingencyMw = 0,
                    SecondContingencyMw = 0,
                });
        var parts = outlooks.Keys.ToDictionary(id => id, _ => new Dictionary<string, double>());
        foreach (var need in rules.Needs)
        {
            var weights = outlooks.ToDictionary(own => own.Key, own => Measure(rules, need.Of, own.Value));
            weights = weights.Values.Sum() > 0 ? weights : outlooks.ToDictionary(own => own.Key, own => own.Value.ScheduledLoadMw);
            var (mw, total) = (NeedMw(rules, need, whole), weights.Values.Sum());
            foreach (var (id, weight) in weights)
            {
                parts[id][need.Product] = parts[id].GetValueOrDefault(need.Product) + (total > 0 ? mw * weight / total : 0);
            }
        }

        return parts.ToDictionary(part => part.Key, IReadOnlyDictionary<string, double> (part) => part.Value);
    }

    private static double NeedMw(RequirementRules rules, NeedRule need, Outlook outlook) =>
        (outlook.MeasuredMw(need) ?? need.Share * Measure(rules, need.Of, outlook)) + need.PlusMw;

    private static double Measure(RequirementRules rules, NeedBasis basis, Outlook outlook) => basis switch
    {
        NeedBasis.ScheduledLoad => outlook.ScheduledLoadMw,
        NeedBasis.UnscheduledLoad => Math.Max(0, outlook.ForecastLoadMw - outlook.ScheduledLoadMw),
        NeedBasis.ContingencyReserve => outlook.NonFirmImportsMw + Math.Max(
            outlook.LargestContingencyMw,
            (rules.ContingencyLoadShare * (outlook.ScheduledLoadMw - outlook.FirmImportsMw + outlook.FirmExportsMw))
                - (rules.ContingencyHydroShare * outlook.HydroMw)),
        NeedBasis.LargestContingency => outlook.LargestContingencyMw,
        NeedBasis.SecondContingency => outlook.SecondContingencyMw,
        NeedBasis.LoadRise => Math.Max(0, outlook.LoadChangeMw),
        NeedBasis.LoadFall => Math.Max(0, -outlook.LoadChangeMw),
        _ => throw new ArgumentOutOfRangeException(nameof(basis)),
    };

    private static List<string> Counted(RequirementRules rules, MarketCase market, string product) =>
        [.. market.Counted(product, rules.Counts.GetValueOrDefault(product)).Where(id => market.Products.Any(listed => listed.Id == id))];

    private static MarketCase CapImports(RequirementRules rules, MarketCase market)
    {
        var external = Outlook.ExternalBuses(market);
        var region = market.Regions.FirstOrDefault(listed => external.SetEquals(listed.Buses))?.Id;
        var requirements = market.Requirements.ToList();
        var id = region ?? Unused(ImportRegion, taken => market.Regions.Any(listed => listed.Id == taken));
        foreach (var (product, share) in rules.MaxImportShares.Where(_ => external.Count > 0)
            .OrderBy(cap => cap.Key, StringComparer.Ordinal))
        {
            var system = requirements.Find(r => r.Region == Region.System && r.Product == product && r.MinMw is not null);
            if (system is not null && !requirements.Any(r => r.Region == id && r.Product == product && r.MaxMw is not null))
            {
                requirements.Add(new Requirement
                {
                    Id = UnusedId(requirements, market, $"{ImportRegion}-{product}"),
                    Region = id,
                    Product = product,
                    MaxMw = Series.From(market.Periods, t => share * system.MinMw!.Value[t]),
                    Counts = system.Counts,
                });
            }
        }

        return market with
        {
            Requirements = requirements,
            Regions = region is null && requirements.Count > market.Requirements.Count
                ? [.. market.Regions, new Region { Id = id, Buses = [.. external.Order(StringComparer.Ordinal)] }]
                : market.Regions,
        };
    }

    private static string UnusedId(List<Requirement> requirements, MarketCase market, string id) =>
        Unused(id, taken => requirements.Any(r => r.Id == taken) || market.ZoneEvents.Any(e => e.Id == taken));

    private static string Unused(string id, Func<string, bool> isTaken) => isTaken(id) ? Unused(id + "-formula", isTaken) : id;
}

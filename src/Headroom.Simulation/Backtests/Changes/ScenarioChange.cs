namespace Headroom.Simulation;

/// <summary>How one scenario differs from the base, on every day, in the forecast and in what comes to pass.</summary>
public sealed record ScenarioChange
{
    /// <summary>A larger factor is more likely a slip, such as 110 for 110%, than a question.</summary>
    internal const double MostFactor = 100;

    private const int MostNamed = 10;

    public required string Id { get; init; }

    /// <summary>A shipped one, or a file beside the scenario file.</summary>
    public string? Rulebook { get; init; }

    public AuctionDesign? Design { get; init; }

    public PricingMethod? Pricing { get; init; }

    /// <summary>On every fixed load.</summary>
    public double LoadFactor { get; init; } = 1;

    /// <summary>Load → a further factor.</summary>
    public IReadOnlyDictionary<string, double> LoadFactors { get; init; } = new Dictionary<string, double>();

    /// <summary>On every generator's costs.</summary>
    public double PriceFactor { get; init; } = 1;

    /// <summary>By the id of a branch or a DC line.</summary>
    public IReadOnlyDictionary<string, LineChange> Lines { get; init; } = new Dictionary<string, LineChange>();

    /// <summary>For every resource that burns each fuel.</summary>
    public IReadOnlyDictionary<string, ResourceChange> Fuels { get; init; } = new Dictionary<string, ResourceChange>();

    public IReadOnlyDictionary<string, ResourceChange> Resources { get; init; } = new Dictionary<string, ResourceChange>();

    public IReadOnlyList<Branch> NewBranches { get; init; } = [];

    public IReadOnlyList<Resource> NewResources { get; init; } = [];

    internal static InputException Naming(string id, InputException error) =>
        new([.. error.Problems.Select(problem => problem with { Field = $"scenario '{id}': {problem.Field}".TrimEnd(':', ' ') })]);

    internal Scenario Apply(Scenario scenario)
    {
        var first = scenario.Forecast(scenario.FirstDay);
        Check(first, scenario.Fuels);
        var rules = Design is { } design ? scenario.Rulebook.Rules.Under(design) : scenario.Rulebook.Rules;
        var rulebook = scenario.Rulebook with { Rules = rules with { Pricing = Pricing ?? rules.Pricing } };
        RulebookValidation.Check(rulebook);
        Apply(first, scenario.Fuels);
        var sizes = first.Resources.ToDictionary(resource => resource.Id, resource => ChangeOf(resource, scenario.Fuels).SizeFactor);
        return scenario with
        {
            Rulebook = rulebook,
            Forecast = day => Apply(scenario.Forecast(day), scenario.Fuels),
            Actual = day => Apply(scenario.Actual(day), scenario.Fuels),
            FastMeter = scenario.FastMeter is { } meter ? (load, instant) => meter(load, instant) * FactorOf(load) : null,
            Fuels = scenario.Fuels.ToDictionary(own => own.Key, own => Resized(own.Value, sizes.GetValueOrDefault(own.Key, 1))),
        };
    }

    private static Fuel Resized(Fuel fuel, double factor) =>
        fuel.Co2TonnesPerHour is { } tonnes ? fuel with { Co2TonnesPerHour = mw => factor * tonnes(mw / factor) } : fuel;

    /// <summary>Contingencies lose only what is still there.</summary>
    private static IEnumerable<Contingency> Remaining(MarketCase marketCase)
    {
        var branches = marketCase.Branches.Select(branch => branch.Id).ToHashSet();
        var resources = marketCase.Resources.Select(resource => resource.Id).ToHashSet();
        var dcLines = marketCase.DcLines.Select(line => line.Id).ToHashSet();
        return marketCase.Contingencies
            .Select(outage => outage with
            {
                Branches = [.. outage.Branches.Where(branches.Contains)],
                Resources = outage.Resources?.Where(resources.Contains).ToList(),
                DcLines = outage.DcLines?.Where(dcLines.Contains).ToList(),
            })
            .Where(outage => outage.Branches.Count > 0 || outage.Resources?.Count > 0 || outage.DcLines?.Count > 0);
    }

    /// <summary>A misspelt id would leave a scenario the same as the base, so each must be known.</summary>
    private void Check(MarketCase first, IReadOnlyDictionary<string, Fuel> fuels)
    {
        var check = new FieldChecks([], Periods: 1);
        void Known(string field, IEnumerable<string> ids, IEnumerable<string> known, string kind)
        {
            foreach (var id in ids.Except(known))
            {
                check.Refuse(field, $"unknown {kind} '{id}'. The input has {string.Join(", ", known.Distinct().Take(MostNamed))}…");
            }
        }

        Known("loadFactors", LoadFactors.Keys, first.Loads.Select(load => load.Id), "load");
        Known("lines", Lines.Keys, first.Branches.Select(one => one.Id).Concat(first.DcLines.Select(one => one.Id)), "line");
        Known("resources", Resources.Keys, first.Resources.Select(resource => resource.Id), "resource");
        Known("fuels", Fuels.Keys, first.Resources.Select(resource => Fuel.Of(resource, fuels).Name), "fuel");
        check.Between("loadFactor", LoadFactor, 0, MostFactor);
        check.Between("priceFactor", PriceFactor, 0, MostFactor);
        foreach (var (load, factor) in LoadFactors)
        {
            check.Between($"loadFactors.{load}", factor, 0, MostFactor);
        }

        foreach (var (id, line) in Lines)
        {
            line.Check(check.At($"lines.{id}"), first.Branches.FirstOrDefault(branch => branch.Id == id));
        }

        foreach (var (field, changes) in new[] { ("fuels", Fuels), ("resources", Resources) })
        {
            changes.ToList().ForEach(change => change.Value.Check(check.At($"{field}.{change.Key}")));
        }

        check.ThrowIfAny();
    }

    private MarketCase Apply(MarketCase marketCase, IReadOnlyDictionary<string, Fuel> fuels)
    {
        var branches = marketCase.Branches.Select(branch => Lines.TryGetValue(branch.Id, out var change) ? change.Apply(branch) : branch);
        var dcLines = marketCase.DcLines.Select(line => Lines.TryGetValue(line.Id, out var change) ? change.Apply(line) : line);
        var changed = marketCase with
        {
            Loads = [.. marketCase.Loads.Select(load => load with { Mw = load.Mw.Times(FactorOf(load.Id)) })],
            Branches = [.. branches.OfType<Branch>(), .. NewBranches],
            DcLines = [.. dcLines.OfType<DcLine>()],
            Resources = [.. marketCase.Resources.Select(one => ChangeOf(one, fuels).Apply(one)).OfType<Resource>(), .. NewResources],
        };
        changed = changed with { Contingencies = [.. Remaining(changed)] };
        CaseValidation.Check(changed);
        return changed;
    }

    private double FactorOf(string load) => LoadFactor * LoadFactors.GetValueOrDefault(load, 1);

    private ResourceChange ChangeOf(Resource resource, IReadOnlyDictionary<string, Fuel> fuels) =>
        new ResourceChange { PriceFactor = resource.Kind == ResourceKind.Generator ? PriceFactor : 1 }
            .Then(Fuels.GetValueOrDefault(Fuel.Of(resource, fuels).Name))
            .Then(Resources.GetValueOrDefault(resource.Id));
}

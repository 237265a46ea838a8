namespace Headroom.Market.Passes;

/// <summary>
/// The congestion pass under balanced schedules. Each coordinator that has both supply and demand has its resources moved to the ends of
/// spurs of their own, and an interface over those spurs holds its position, so the engine and the audit need no new kind of row.
/// </summary>
internal sealed class CongestionManagement
{
    /// <summary>$/MWh for moving a position when adjustment bids run out.</summary>
    public const double LastResortPrice = 250;

    /// <summary>How far a position may move for nothing.</summary>
    private const double SlackMw = 0.001;

    /// <summary>Any figure does: a spur is on no loop.</summary>
    private const double SpurReactance = 0.1;

    private readonly MarketCase marketCase;
    private readonly Dictionary<string, string> hostOf = [];
    private readonly Dictionary<string, PricingNode> spurNodes = [];
    private readonly Locations locations;
    private readonly HashSet<string> positions = [];

    /// <summary>An interface is broken at the overload penalty. This weight makes that <see cref="LastResortPrice"/> a MW.</summary>
    private readonly double weight;

    /// <param name="exchange">The periods of the energy pass.</param>
    public CongestionManagement(MarketCase marketCase, IReadOnlyList<PeriodResult> exchange)
    {
        this.marketCase = marketCase;
        locations = new Locations(marketCase);
        weight = LastResortPrice / Math.Max(LastResortPrice, marketCase.Penalties.Overload[0]);
        var energy = EnergyFirstPasses.WithoutReserveSales(marketCase);
        var balanced = marketCase.Loads.Select(load => load.Coordinator)
            .Concat(marketCase.Resources.Where(resource => resource.Kind == ResourceKind.Demand).Select(resource => resource.Coordinator))
            .Intersect(
                marketCase.Resources.Where(resource => resource.Kind != ResourceKind.Demand).Select(resource => resource.Coordinator))
            .ToHashSet();
        List<Resource> resources = [.. energy.Resources.Select(resource => resource with
        {
            Bus = balanced.Contains(resource.Coordinator) ? OnSpurs(resource) : resource.Bus,
            Commitment = KeptOnline(resource, exchange),
        })];
        var spursAt = hostOf.ToLookup(spur => spur.Value, spur => spur.Key);
        IReadOnlyList<string> WithSpurs(IReadOnlyList<string> buses) => [.. buses, .. buses.SelectMany(bus => spursAt[bus])];

        Case = energy with
        {
            Buses = WithSpurs(marketCase.Buses),
            Branches =
            [
                .. marketCase.Branches.Select(branch =>
                    branch.Intertie is { } tie
                        ? branch with { Intertie = new() { ExternalBuses = WithSpurs(tie.ExternalBuses) } }
                        : branch),
                .. hostOf.Select(spur => new Branch { Id = spur.Key, From = spur.Key, To = spur.Value, Reactance = SpurReactance }),
            ],
            Interfaces =
            [
                .. marketCase.Interfaces,
                .. resources.Where(resource => balanced.Contains(resource.Coordinator)).GroupBy(resource => resource.Coordinator)
                    .Select(own => Position(own, exchange)),
            ],
            Regions = [.. marketCase.Regions.Select(region => region with { Buses = WithSpurs(region.Buses) })],
            Nodes = [.. marketCase.Nodes, .. spurNodes.Values],
            Resources = resources,
            Losses = null,
        };
    }

    public MarketCase Case { get; }

    /// <summary>A result of <see cref="Case"/> in the terms of the original case, without its spurs.</summary>
    public MarketResult Fold(MarketResult run) => run with
    {
        Warnings = [.. run.Warnings.Where(warning => !warning.Contains(Contingency.OutageId("schedule:"), StringComparison.Ordinal))],
        Violations = [.. run.Violations
            .Select(broken => broken.Kind switch
            {
                ConstraintKind.Interface when positions.Contains(broken.Subject) => broken with { Mw = broken.Mw / weight },
                ConstraintKind.UnservedEnergy or ConstraintKind.SurplusEnergy when hostOf.TryGetValue(broken.Subject, out var bus) =>
                    broken with { Subject = bus },
                _ => broken,
            })
            .GroupBy(broken => (broken.Kind, broken.Subject, broken.Period, broken.Detail))
            .Select(
                same => same.First() with { Mw = Math.Round(same.Sum(broken => broken.Mw), 6), Cost = same.Sum(broken => broken.Cost) })],
        Periods = [.. run.Periods.Select(period => period with
        {
            Buses = marketCase.Buses.ToDictionary(bus => bus, bus => period.Buses[bus]),
            Nodes = period.Nodes is null ? null : marketCase.Nodes.ToDictionary(node => node.Id, node => period.Nodes[node.Id]),
            Branches = marketCase.Branches.ToDictionary(branch => branch.Id, branch => period.Branches[branch.Id]),
            Interfaces = marketCase.Interfaces.ToDictionary(limit => limit.Id, limit => period.Interfaces[limit.Id]),
            ShadowPrices =
                [.. period.ShadowPrices.Where(price => price.Kind != ConstraintKind.Interface || !positions.Contains(price.Subject))],
        })],
    };

    private static Commitment? KeptOnline(Resource resource, IReadOnlyList<PeriodResult> exchange) =>
        resource.Commitment is not { } commitment
        ? null
        : commitment with
        {
            FixedOnline = [.. exchange.Select((period, t) => period.Resources[resource.Id].Online ? true : commitment.FixedOnline?[t])],
        };

    private static string Scheduled(string coordinator, string location) => $"schedule:{coordinator}@{location}";

    /// <summary>Its spur or, for a resource at a node, a node with the same weights on spurs.</summary>
    private string OnSpurs(Resource resource)
    {
        if (locations.Node(resource.Bus) is not { } node)
        {
            return Spur(resource.Coordinator, resource.Bus);
        }

        var id = Scheduled(resource.Coordinator, node.Id);
        var weights = node.Buses().ToDictionary(bus => Spur(resource.Coordinator, bus), bus => node.Weights[bus]);
        spurNodes[id] = new PricingNode { Id = id, Weights = weights };
        return id;
    }

    private string Spur(string coordinator, string bus)
    {
        var id = Scheduled(coordinator, bus);
        hostOf[id] = bus;
        return id;
    }

    private BranchInterface Position(IGrouping<string, Resource> own, IReadOnlyList<PeriodResult> exchange)
    {
        double Injection(int t) => own.OrderBy(resource => resource.Id, StringComparer.Ordinal)
            .Sum(resource => (resource.Kind == ResourceKind.Demand ? -1 : 1) * exchange[t].Resources[resource.Id].EnergyMw);

        positions.Add($"schedule:{own.Key}");
        return new BranchInterface
        {
            Id = $"schedule:{own.Key}",
            Branches = own.SelectMany(resource => spurNodes.GetValueOrDefault(resource.Bus)?.Buses() ?? [resource.Bus]).Distinct()
                .ToDictionary(spur => spur, _ => weight),
            MinMw = Series.From(marketCase.Periods, t => weight * (Injection(t) - SlackMw)),
            MaxMw = Series.From(marketCase.Periods, t => weight * (Injection(t) + SlackMw)),
        };
    }
}

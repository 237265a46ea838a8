using Headroom.Admin;

namespace Headroom.Simulation;

/// <summary>What staff enter so that a case can be traded. Entering it again changes nothing.</summary>
public sealed record Enrolment(
    NetworkRequest Network,
    RegionsRequest Regions,
    IReadOnlyList<Coordinator> Coordinators,
    RequirementsRequest Requirements,
    IReadOnlyList<Registration> Resources)
{
    /// <summary>Null where the case has no mitigation.</summary>
    public IReadOnlyDictionary<string, ReferenceOffer>? References { get; init; }

    public static IEnumerable<Coordinator> CoordinatorsOf(MarketCase marketCase)
    {
        var locations = new Locations(marketCase);
        var loads = marketCase.Loads.ToLookup(load => load.Coordinator, load => new LoadPoint(load.Id, load.Bus)
        {
            MaxInjectionMw = Drawn(load.Mw),
            ConnectedAtNode = Drawn(load.Mw) > 0 && locations.Node(load.Bus) is not null,
        });
        return marketCase.Resources.Select(resource => resource.Coordinator).Union(loads.Select(own => own.Key))
            .Select(id => new Coordinator { Id = id, Loads = [.. loads[id]] });
    }

    /// <summary>
    /// A rulebook that trades a case's own products against its own requirements, and takes any offer that a case may hold.
    /// </summary>
    public static Rulebook Fitted(Rulebook rulebook, MarketCase marketCase)
    {
        var products = marketCase.Products.Select(product => product.Id).ToHashSet();
        return rulebook with
        {
            Products = marketCase.Products,
            Rules = marketCase.Rules.ReliabilityCommitment == true
                ? rulebook.Rules with { LaterStartMinutes = marketCase.Rules.LaterStartLimitMinutes() }
                : rulebook.Rules,
            Requirements = new(),
            Contracts = rulebook.Contracts with { ForwardProducts = rulebook.Contracts.ForwardProducts?.Where(products.Contains).ToList() },
            RealTime =
                rulebook.RealTime is { } real ? real with { ReplacedProducts = [.. real.ReplacedProducts.Where(products.Contains)] } : null,
            Offers = new()
            {
                MaxEnergySteps = marketCase.Resources
                    .SelectMany(resource => resource.Reserves.Values.Select(offer => offer.Steps.Count).Append(resource.Energy.Count))
                    .Append(100).Max(),
                MinEnergyPrice = -CaseLimits.Price,
                MaxEnergyPrice = CaseLimits.Price,
                MaxReservePrice = CaseLimits.Price,
                MaxStartupCostPerMw = CaseLimits.Price,
                MaxNoLoadCostPerMw = CaseLimits.Price,
                MaxCommitmentHours = CaseLimits.Hours,
                MaxStartupTiers = CaseLimits.ListLength,
                MaxStorageHours = CaseLimits.Hours,
                MaxLoadMw = CaseLimits.Mw,
                DesignateOnlyOffered = rulebook.Rules.DesignateAllReserve ? true : null,
            },
            Settlement = rulebook.Settlement with
            {
                AutomaticProducts = [.. rulebook.Settlement.AutomaticProducts.Where(products.Contains)],
                EnergyOnlyProducts = [.. rulebook.Settlement.EnergyOnlyProducts.Where(products.Contains)],
                Allocations = rulebook.Settlement.Allocations.Where(product => products.Contains(product.Key)).ToDictionary(),
            },
        };
    }

    /// <summary>That of a case whose first period begins at <paramref name="start"/>.</summary>
    /// <param name="end">When its requirements end. Null is never.</param>
    /// <param name="offers">Every offer that is to be sent. Each resource is registered and certified for the most that it offers.</param>
    public static Enrolment Of(MarketCase marketCase, DateTimeOffset start, DateTimeOffset? end, IEnumerable<Resource> offers)
    {
        if (marketCase.Constraints.Count + marketCase.Variables.Count + marketCase.LoadTotals.Count > 0)
        {
            throw new InputException(
                marketCase.LoadTotals.Count > 0 ? "loadTotals" : "constraints",
                "cannot be simulated: a running market takes these from its staff. Use 'clear' on this case.");
        }

        var periods = marketCase.Periods;
        var minutes = marketCase.PeriodMinutes;
        var locations = new Locations(marketCase);
        return new Enrolment(
            new() { Network = Operations.Network.Of(marketCase), Start = start, Periods = periods, PeriodMinutes = minutes },
            new() { Regions = marketCase.Regions, Start = start, Periods = periods, PeriodMinutes = minutes },
            [.. CoordinatorsOf(marketCase)],
            new()
            {
                Requirements = marketCase.Requirements,
                ZoneEvents = marketCase.ZoneEvents,
                Start = start,
                End = end,
                Periods = periods,
                PeriodMinutes = minutes,
                Reason = "The requirements of the simulated case",
            },
            [.. offers.GroupBy(offer => offer.Id).Select(own => Registration([.. own], locations))])
        {
            References = marketCase.Rules.Mitigation is null
                ? null
                : marketCase.Resources.Where(one => one.Reference is not null).ToDictionary(one => one.Id, one => one.Reference!),
        };
    }

    public async Task SendAsync(AdminMarket staff)
    {
        await staff.PutNetworkAsync(Network);
        await staff.AddRegionsAsync(Regions);
        await staff.AddCoordinatorsAsync(Coordinators);
        await staff.AddRequirementsAsync(Requirements);
        await staff.AddResourcesAsync(Resources);
        if (References is not null)
        {
            await staff.AddReferencesAsync(References);
        }
    }

    public void ApplyTo(InMemoryMarket inMemory)
    {
        var entries = new RequirementSet(Requirements.Requirements, Requirements.ZoneEvents);
        inMemory.PutNetwork(Network.From(Network.Network), Network.Periods);
        inMemory.PutRegions(Regions.From(Regions.Regions), Regions.Periods);
        inMemory.PutCoordinators(Coordinators);
        inMemory.PutRequirements(Requirements.From(entries, Requirements.End), Requirements.Periods);
        inMemory.PutResources(Resources);
        if (References is not null)
        {
            inMemory.PutReferences(References);
        }
    }

    private static Registration Registration(List<Resource> offers, Locations locations) => new()
    {
        Id = offers[0].Id,
        Kind = offers[0].Kind,
        Bus = offers[0].Bus,
        Coordinator = offers[0].Coordinator,
        Virtual = offers[0].Virtual,
        ConnectedAtNode = !offers[0].Virtual && locations.Node(offers[0].Bus) is not null,
        CostBased = offers[0].CostBased,

        // A case does not say what is hydro. Only the example market's formulas ask, and its ids tell.
        Hydro = offers[0].Id.StartsWith("hydro", StringComparison.Ordinal),
        CapacityMw = offers.Max(offer => Math.Max(Most(offer.MaxMw), offer.InitialMw ?? 0)),
        MaxDrawMw = offers.Max(offer => new[] { Drawn(offer.MinMw), Drawn(offer.InitialMw ?? 0), Charging(offer) }.Max()),
        Certifications = offers.SelectMany(offer => offer.Reserves).GroupBy(reserve => reserve.Key, reserve => reserve.Value).ToDictionary(
            product => product.Key, product => new Certification(
                product.Max(reserve => Most(reserve.Mw) + reserve.Steps.Sum(step => Most(step.Mw)) + Most(reserve.SelfProvidedMw)))),
    };

    private static double Most(Series mw) => Enumerable.Range(0, mw.Length ?? 1).Max(t => Math.Max(0, mw[t]));

    private static double? Charging(Resource offer) => offer.Storage is { } storage ? Most(storage.MaxChargeMw) : null;

    /// <summary>How far a figure goes below 0. Null if it never does.</summary>
    private static double? Drawn(Series mw) => -Enumerable.Range(0, mw.Length ?? 1).Min(t => mw[t]) is > 0 and var most ? most : null;
}

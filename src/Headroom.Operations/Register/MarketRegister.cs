namespace Headroom.Operations;

/// <summary>
/// What a market consists of. It lies in one record so that every reference between its parts is checked in one place: each change
/// returns the next register, or refuses whole.
/// </summary>
public sealed record MarketRegister
{
    /// <summary>Null until the market is created.</summary>
    public MarketSettings? Settings { get; init; }

    public IReadOnlyList<Rulebook> Rulebooks { get; init; } = [];

    /// <summary>In order of the time at which each takes effect.</summary>
    public IReadOnlyList<Timed<Network>> Networks { get; init; } = [];

    public IReadOnlyList<Timed<Region>> Regions { get; init; } = [];

    public IReadOnlyList<Coordinator> Coordinators { get; init; } = [];

    public IReadOnlyList<Registration> Resources { get; init; } = [];

    public bool Suspended { get; init; }

    /// <summary>How many there have been, which tells the notice of one from that of the next.</summary>
    public int Suspensions { get; init; }

    /// <summary>The register of a new market.</summary>
    public static MarketRegister Create(Rulebook rulebook, MarketSettings settings, DateTimeOffset now)
    {
        var register = new MarketRegister { Rulebooks = [rulebook] }
            .With(settings with { FirstDay = settings.FirstDay ?? Timetable.FirstDay(rulebook, now) });
        Timetable.RequireAhead(register, opened: [], now);
        return register;
    }

    /// <summary>Whether creating the market in this way would give what it already has.</summary>
    public bool WasCreatedWith(Rulebook rulebook, MarketSettings settings) =>
        StoredJson.Fingerprint(Settings) == StoredJson.Fingerprint(settings with { FirstDay = settings.FirstDay ?? Settings!.FirstDay })
        && StoredJson.Fingerprint(Rulebooks[0]) == StoredJson.Fingerprint(rulebook);

    public Rulebook RulebookOn(DateOnly day) => Market.Rulebooks.InEffect(Rulebooks, day) ?? Rulebooks[0];

    public DateOnly DayOf(DateTimeOffset instant) => Rulebooks[0].DayOf(instant);

    /// <summary>The trading days that a stretch of time touches.</summary>
    public IEnumerable<DateOnly> DaysOf(DateTimeOffset start, DateTimeOffset end) =>
        Enumerable.Range(0, end > start ? DayOf(end.AddTicks(-1)).DayNumber - DayOf(start).DayNumber + 1 : 0).Select(DayOf(start).AddDays);

    public Timed<Network>? NetworkAt(DateTimeOffset instant) =>
        Networks.LastOrDefault(version => version.Start <= instant) ?? (Networks is [var first, ..] ? first : null);

    public IEnumerable<string> RegionIds() => Regions.Select(region => region.Value.Id).Prepend(Region.System);

    /// <summary>Those of every version of the rulebook.</summary>
    public IReadOnlySet<string> ProductIds() => Rulebooks.SelectMany(rulebook => rulebook.Products).Select(one => one.Id).ToHashSet();

    public Network LatestNetwork() => Networks is [.., var latest]
        ? latest.Value
        : throw new RefusalException(Refusal.WrongState, "The market has no network yet. Put one first.");

    /// <summary>Those of some coordinators.</summary>
    public IEnumerable<Portfolio> Portfolios(IEnumerable<string> coordinators)
    {
        var wanted = coordinators.ToHashSet();
        var resources = Resources.ToLookup(resource => resource.Coordinator, resource => resource.Id);
        return Coordinators.Where(one => wanted.Contains(one.Id)).Select(one => new Portfolio(one, [.. resources[one.Id]]));
    }

    public MarketRegister Suspend(bool suspended) =>
        suspended == Suspended ? this : this with { Suspended = suspended, Suspensions = Suspensions + (suspended ? 1 : 0) };

    public MarketRegister With(MarketSettings settings)
    {
        var check = new FieldChecks([], Periods: 1);
        settings.Check(check);
        check.AllKnown("reserveRegions", settings.ReserveRegions, RegionIds().ToHashSet(), "region");
        check.ThrowIfAny();
        return this with { Settings = settings };
    }

    /// <summary>It replaces every version that would have taken effect at the same time or later.</summary>
    public MarketRegister With(Timed<Network> network, int periods)
    {
        CaseValidation.Check(network.Value.ToCase(Rulebooks[^1], periods));
        var buses = network.Value.Buses.ToHashSet();
        var users = Resources.Select(resource => (resource.Bus, User: $"resource '{resource.Id}'"))
            .Concat(Coordinators.SelectMany(coordinator => coordinator.Loads).Select(load => (load.Bus, User: $"load '{load.Id}'")))
            .Concat(Regions.SelectMany(region => region.Value.Buses.Select(bus => (Bus: bus, User: $"region '{region.Value.Id}'"))));
        var check = new FieldChecks([], periods);
        foreach (var (bus, user) in users.Where(use => !buses.Contains(use.Bus)))
        {
            check.Refuse("buses", $"lacks '{bus}', where {user} is.");
        }

        check.ThrowIfAny();
        return this with { Networks = [.. Networks.Where(version => version.Start < network.Start), network] };
    }

    public MarketRegister With(Timed<IReadOnlyList<Region>> regions, int periods)
    {
        CaseValidation.Check(new MarketCase { Periods = periods, Buses = LatestNetwork().Buses, Regions = regions.Value });
        return this with { Regions = Upsert(Regions, [.. regions.Value.Select(regions.With)], region => region.Value.Id) };
    }

    public MarketRegister With(IReadOnlyList<Coordinator> coordinators)
    {
        var check = new FieldChecks([], Periods: 1);
        var buses = LatestNetwork().Buses.ToHashSet();
        var named = check.Ids("coordinators", coordinators.Select(one => one.Id));
        var loads =
            Coordinators.Where(other => !named.Contains(other.Id)).SelectMany(other => other.Loads).Select(load => load.Id).ToHashSet();
        foreach (var coordinator in coordinators)
        {
            var at = check.At($"coordinators[{coordinator.Id}]");
            at.Ids("loads", coordinator.Loads.Select(load => load.Id), loads);
            foreach (var load in coordinator.Loads)
            {
                at.Known($"loads[{load.Id}].bus", load.Bus, buses, "bus");
            }
        }

        check.ThrowIfAny();
        return this with { Coordinators = Upsert(Coordinators, coordinators, coordinator => coordinator.Id) };
    }

    public MarketRegister With(IReadOnlyList<Registration> resources)
    {
        var check = new FieldChecks([], Periods: 1);
        var buses = LatestNetwork().Buses.ToHashSet();
        var owners = Coordinators.Select(coordinator => coordinator.Id).ToHashSet();
        var products = ProductIds();
        var known = Resources.ToDictionary(resource => resource.Id);
        check.Ids("resources", resources.Select(resource => resource.Id));
        foreach (var resource in resources)
        {
            var at = check.At($"resources[{resource.Id}]");
            at.Member("kind", resource.Kind);
            at.Known("bus", resource.Bus, buses, "bus");
            at.Known("coordinator", resource.Coordinator, owners, "coordinator");
            at.Mw("capacityMw", resource.CapacityMw);
            foreach (var (product, certification) in resource.Certifications)
            {
                at.Known("certifications", product, products, "product");
                at.Between($"certifications.{product}.mw", certification.Mw, 0, 2 * CaseLimits.Mw);
            }

            // Its stored offers were made by that owner, for that kind of plant.
            var before = known.GetValueOrDefault(resource.Id, resource);
            at.Require(
                (before.Coordinator, before.Kind, before.Virtual) == (resource.Coordinator, resource.Kind, resource.Virtual),
                "",
                "is registered with another coordinator or kind, which cannot change. Register it under a new id.");
        }

        check.ThrowIfAny();
        return this with { Resources = Upsert(Resources, resources, resource => resource.Id) };
    }

    public void Check(RequirementSet entries, int periods) => CaseValidation.Check(new MarketCase
    {
        Periods = periods,
        Buses = LatestNetwork().Buses,
        Products = Rulebooks[^1].Products,
        Regions = [.. Regions.Select(region => region.Value with { ImportLimitMw = region.Value.ImportLimitMw?[0] })],
        Requirements = entries.Requirements,
        ZoneEvents = entries.ZoneEvents,
    });

    /// <summary>Keeps the order in which ids were first seen.</summary>
    private static List<T> Upsert<T>(IReadOnlyList<T> known, IReadOnlyList<T> changed, Func<T, string> id)
    {
        var byId = changed.ToDictionary(id);
        return [.. known.Select(item => byId.GetValueOrDefault(id(item), item)).UnionBy(changed, id)];
    }
}

namespace Headroom.Operations;

/// <remarks>This part holds who has which resource and load, and where those are, from day to day.</remarks>
public sealed partial record MarketRegister
{
    /// <summary>Moves, transfers and retirements, in order of day.</summary>
    public IReadOnlyList<RegisterChange> Changes { get; init; } = [];

    /// <summary>The register with its resources and loads as they stand on a day. It is for reading, not for changing.</summary>
    public MarketRegister On(DateOnly day)
    {
        if (Changes.Count == 0)
        {
            return this;
        }

        var ofResource = Changes.ToLookup(change => change.Resource);
        var ofLoad = Changes.ToLookup(change => change.Load);
        var loads =
            (from coordinator in Coordinators
             from load in coordinator.Loads
             let place = RegisterChange.Apply(load.Bus, coordinator.Id, ofLoad[load.Id], day)
             where place is not null
             select (place.Value.Owner, Load: load with { Bus = place.Value.Bus })).ToLookup(one => one.Owner, one => one.Load);
        return this with
        {
            Resources = [.. Resources.Select(one => RegisterChange.Apply(one, ofResource[one.Id], day)).OfType<Registration>()],
            Coordinators = [.. Coordinators.Select(coordinator => coordinator with { Loads = [.. loads[coordinator.Id]] })],
            Changes = [],
        };
    }

    /// <summary>The register as it stands on the trading day of an instant.</summary>
    public MarketRegister At(DateTimeOffset instant) => Changes.Count == 0 ? this : On(DayOf(instant));

    /// <exception cref="RefusalException">The coordinator has no such resource on that day.</exception>
    public Registration Owned(string coordinator, string resource, DateOnly day) =>
        On(day).Resources.FirstOrDefault(one => one.Id == resource && one.Coordinator == coordinator)
        ?? throw new RefusalException(Refusal.NotFound, $"No resource '{resource}' is registered to '{coordinator}' on {day:O}.");

    /// <summary>Who has a resource on a day, and who is to have it later.</summary>
    public IReadOnlyList<string> OwnersFrom(string resource, DateOnly day) =>
    [
        .. VersionsFrom(day).SelectMany(version => version.Resources).Where(one => one.Id == resource)
            .Select(one => one.Coordinator).Distinct(),
    ];

    /// <summary>What a coordinator has on a day or is to have later, each as it then first stands.</summary>
    public (IReadOnlyList<Registration> Resources, IReadOnlyList<LoadPoint> Loads) Holdings(string coordinator, DateOnly from)
    {
        var versions = VersionsFrom(from).ToList();
        var resources = versions.SelectMany(version => version.Resources).Where(resource => resource.Coordinator == coordinator);
        var loads = versions.SelectMany(version => version.Coordinators).Where(one => one.Id == coordinator).SelectMany(one => one.Loads);
        return ([.. resources.DistinctBy(resource => resource.Id)], [.. loads.DistinctBy(load => load.Id)]);
    }

    /// <summary>Those of some coordinators, and of every coordinator to which something is transferred.</summary>
    public IEnumerable<Portfolio> Portfolios(IEnumerable<string> coordinators)
    {
        var wanted = coordinators.Concat(Changes.Select(change => change.Coordinator).OfType<string>()).ToHashSet();
        var versions = VersionsFrom(DateOnly.MinValue).ToList();
        var resources = versions.SelectMany(version => version.Resources).DistinctBy(one => (one.Id, one.Coordinator))
            .ToLookup(resource => resource.Coordinator);
        var loads = versions.SelectMany(version => version.Coordinators).ToLookup(one => one.Id, one => one.Loads);
        return
            from coordinator in Coordinators
            where wanted.Contains(coordinator.Id)
            let own = resources[coordinator.Id]
            let withLoads = coordinator with { Loads = [.. loads[coordinator.Id].SelectMany(all => all).DistinctBy(load => load.Id)] }
            select new Portfolio(withLoads, [.. own.Select(resource => resource.Id)])
            {
                SizesMw = own.ToDictionary(resource => resource.Id, resource => resource.SizeMw()),
            };
    }

    /// <summary>What a resource's own state keeps of the register.</summary>
    public IEnumerable<RegisteredResource> Registered(IEnumerable<string> resources)
    {
        var wanted = resources.ToHashSet();
        var changes = Changes.ToLookup(change => change.Resource);
        return Resources.Where(one => wanted.Contains(one.Id)).Select(one => new RegisteredResource(one, [.. changes[one.Id]]));
    }

    public MarketRegister With(IReadOnlyList<Coordinator> coordinators)
    {
        var check = new FieldChecks([], Periods: 1);
        var buses = LatestNetwork().LocationIds();
        var named = check.Ids("coordinators", coordinators.Select(one => one.Id));
        check.NewIds("coordinators", coordinators.Select(one => one.Id), Coordinators.Select(one => one.Id));
        var knownLoads = Coordinators.SelectMany(one => one.Loads).Select(load => load.Id).ToHashSet();
        var changed = Changes.Select(change => change.Load).OfType<string>().ToHashSet();
        var taken = Coordinators.Where(other => !named.Contains(other.Id)).SelectMany(other => other.Loads).Select(load => load.Id)
            .Except(changed).ToHashSet();
        foreach (var coordinator in coordinators)
        {
            var at = check.At($"coordinators[{coordinator.Id}]");
            at.Ids("loads", coordinator.Loads.Select(load => load.Id), taken);
            at.NewIds("loads", coordinator.Loads.Select(load => load.Id), knownLoads);
            foreach (var load in coordinator.Loads)
            {
                var field = at.At($"loads[{load.Id}]");
                field.Known("bus", load.Bus, buses, "bus");
                field.Mw("maxMw", load.MaxMw);
                field.Mw("maxInjectionMw", load.MaxInjectionMw);
                var stood = !changed.Contains(load.Id) || VersionsFrom(DateOnly.MinValue).SelectMany(version => version.Coordinators)
                    .Any(one => one.Id == coordinator.Id && one.Loads.Any(other => (other.Id, other.Bus) == (load.Id, load.Bus)));
                field.Require(stood, "", UseAChange);
            }
        }

        check.ThrowIfAny();

        // A load with dated changes stays as first registered, which those start from. Only its sizes are taken.
        var sent = coordinators.SelectMany(one => one.Loads).ToDictionary(load => load.Id);
        var kept = Coordinators.SelectMany(one => one.Loads, (one, load) => (one.Id, Load: load))
            .Where(one => changed.Contains(one.Load.Id))
            .ToLookup(one => one.Id, one => sent.GetValueOrDefault(one.Load.Id, one.Load) with { Bus = one.Load.Bus });
        var listed = Upsert(Coordinators, coordinators, coordinator => coordinator.Id);
        var next = this with
        {
            Coordinators =
                [.. listed.Select(one => one with { Loads = [.. one.Loads.ExceptBy(changed, load => load.Id), .. kept[one.Id]] })],
        };
        return next.CheckedAtNodes();
    }

    public MarketRegister With(IReadOnlyList<Registration> resources)
    {
        var check = new FieldChecks([], Periods: 1);
        var buses = LatestNetwork().LocationIds();
        var owners = Coordinators.Select(coordinator => coordinator.Id).ToHashSet();
        var products = ProductIds();
        var known = Resources.ToDictionary(resource => resource.Id);
        var changes = Changes.ToLookup(change => change.Resource);
        check.Ids("resources", resources.Select(resource => resource.Id));
        check.NewIds("resources", resources.Select(resource => resource.Id), known.Keys);
        foreach (var resource in resources)
        {
            var at = check.At($"resources[{resource.Id}]");
            var before = known.GetValueOrDefault(resource.Id, resource);
            resource.Check(at, products);
            at.Known("coordinator", resource.Coordinator, owners, "coordinator");

            // Its stored offers were made for that kind of plant.
            at.Require(
                (before.Kind, before.Virtual) == (resource.Kind, resource.Virtual),
                "",
                "is registered as another kind, which cannot change. Register it under a new id.");
            if (changes.Contains(resource.Id))
            {
                var places = changes[resource.Id].Select(change => change.From).Prepend(DateOnly.MinValue)
                    .Select(day => RegisterChange.Apply(before.Bus, before.Coordinator, changes[resource.Id], day));
                at.Require(places.Contains((resource.Bus, resource.Coordinator)), "", UseAChange);
            }
            else
            {
                at.Known("bus", resource.Bus, buses, "bus");
                at.Require(
                    before.Coordinator == resource.Coordinator,
                    "",
                    "is registered with another coordinator. Transfer it from a date, with a register change.");
            }
        }

        check.ThrowIfAny();
        Registration AsFirstPlaced(Registration resource) => changes.Contains(resource.Id)
            ? resource with { Bus = known[resource.Id].Bus, Coordinator = known[resource.Id].Coordinator }
            : resource;
        return (this with { Resources = Upsert(Resources, [.. resources.Select(AsFirstPlaced)], resource => resource.Id) })
            .CheckedAtNodes();
    }

    /// <summary>It takes the place of any change of the same resource or load from the same day.</summary>
    /// <param name="firstUnsealed">The first day of which no run has closed.</param>
    public MarketRegister With(RegisterChange change, DateOnly firstUnsealed)
    {
        var check = new FieldChecks([], Periods: 1);
        check.Require((change.Resource is null) != (change.Load is null), "resource", "name either a resource or a load.");
        check.Date("from", change.From);
        check.ThrowIfAny();
        if (change.Resource is { } resource)
        {
            check.Known("resource", resource, Resources.Select(one => one.Id).ToHashSet(), "resource");
        }
        else
        {
            check.Known("load", change.Load!, Coordinators.SelectMany(one => one.Loads).Select(load => load.Id).ToHashSet(), "load");
        }

        if (change.Bus is { } bus)
        {
            var day = Rulebooks[0].Day(change.From);
            var later = Networks.Where(version => version.Start > day.Start).Prepend(NetworkAt(day.Start)!);
            check.Require(
                later.All(version => version.Value.LocationIds().Contains(bus)), "bus",
                $"'{bus}' is not in every network from that day on.");
        }

        if (change.Coordinator is { } owner)
        {
            check.Known("coordinator", owner, Coordinators.Select(one => one.Id).ToHashSet(), "coordinator");
        }

        check.ThrowIfAny();
        return Changes.Contains(change)
            ? this
            : (this with { Changes = [.. Without(change, firstUnsealed).Changes.Append(change).OrderBy(one => one.From)] })
                .CheckedAtNodes();
    }

    /// <summary>Withdraws the change of the same resource or load from the same day, if there is one.</summary>
    public MarketRegister Without(RegisterChange change, DateOnly firstUnsealed) => change.From >= firstUnsealed
        ? this with { Changes = [.. Changes.Where(other => !change.Replaces(other))] }
        : throw new InputException("from", $"a run of {change.From:O} or a later day has closed. Choose {firstUnsealed:O} or later.");

    private static string UseAChange => "has dated changes, so its bus and its coordinator change only by another register change.";

    /// <summary>The register on a day, and on each later day on which it changes.</summary>
    internal IEnumerable<MarketRegister> VersionsFrom(DateOnly day) =>
        Changes.Select(change => change.From).Where(from => from > day).Prepend(day).Distinct().Select(On);

    private IEnumerable<(string Bus, string User)> BusesInUse(DateOnly from) => VersionsFrom(from).SelectMany(version =>
        version.Resources.Select(resource => (resource.Bus, $"resource '{resource.Id}'"))
            .Concat(version.Coordinators.SelectMany(one => one.Loads).Select(load => (load.Bus, $"load '{load.Id}'")))).Distinct();
}

/// <summary>A resource as first registered, with its dated changes in order of day.</summary>
public sealed record RegisteredResource(Registration Registration, IReadOnlyList<RegisterChange> Changes);

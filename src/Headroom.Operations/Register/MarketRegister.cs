namespace Headroom.Operations;

/// <summary>
/// What a market consists of. It lies in one record so that every reference between its parts is checked in one place: each change
/// returns the next register, or refuses whole.
/// </summary>
public sealed partial record MarketRegister
{
    /// <summary>What a market that starts at once leaves staff, to enter its network before the first gate.</summary>
    private static readonly TimeSpan SetUpTime = TimeSpan.FromMinutes(1);

    /// <summary>Null until the market is created.</summary>
    public MarketSettings? Settings { get; init; }

    public IReadOnlyList<Rulebook> Rulebooks { get; init; } = [];

    /// <summary>In order of the time at which each takes effect.</summary>
    public IReadOnlyList<Timed<Network>> Networks { get; init; } = [];

    public IReadOnlyList<Timed<Region>> Regions { get; init; } = [];

    /// <summary>With their loads as first registered. <see cref="On"/> gives them as of a day.</summary>
    public IReadOnlyList<Coordinator> Coordinators { get; init; } = [];

    /// <summary>As first registered. <see cref="On"/> gives them as of a day.</summary>
    public IReadOnlyList<Registration> Resources { get; init; } = [];

    /// <summary>Under <see cref="MarketSettings.StartNow"/>: before the first day, the calendar has the runs with later gates.</summary>
    public DateTimeOffset? EarlyStart { get; init; }

    public bool Suspended { get; init; }

    /// <summary>How many there have been, which tells the notice of one from that of the next.</summary>
    public int Suspensions { get; init; }

    /// <summary>The register of a new market.</summary>
    public static MarketRegister Create(Rulebook rulebook, MarketSettings settings, DateTimeOffset now)
    {
        CheckNewIds(rulebook, known: []);
        var register = new MarketRegister { Rulebooks = [rulebook], EarlyStart = settings.StartNow == true ? now + SetUpTime : null }
            .With(settings with { FirstDay = settings.FirstDay ?? Timetable.FirstDay(rulebook, now) });
        Timetable.RequireAhead(register, opened: [], now);
        return register;
    }

    /// <summary>Whether creating the market in this way would give what it already has.</summary>
    public bool WasCreatedWith(Rulebook rulebook, MarketSettings settings) =>
        StoredJson.Fingerprint(Settings) == StoredJson.Fingerprint(settings with { FirstDay = settings.FirstDay ?? Settings!.FirstDay })
        && StoredJson.Fingerprint(Rulebooks[0]) == StoredJson.Fingerprint(rulebook);

    public Rulebook RulebookOn(DateOnly day) => Market.Rulebooks.InEffect(Rulebooks, day) ?? Rulebooks[0];

    /// <summary>From when the calendar opens the runs. Null if staff open them all.</summary>
    public DateTimeOffset? CalendarStart() =>
        Settings is { Calendar: true, FirstDay: { } first } ? EarlyStart ?? Rulebooks[0].Day(first).Start : null;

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
    /// <param name="firstInUse">The first day that a run may still clear.</param>
    public MarketRegister With(Timed<Network> network, int periods, DateOnly firstInUse)
    {
        network.Value.Check(Rulebooks[^1], periods);
        var buses = network.Value.LocationIds();
        var users = BusesInUse(new[] { DayOf(network.Start), firstInUse }.Max())
            .Concat(Regions.SelectMany(region => region.Value.Buses.Select(bus => (Bus: bus, User: $"region '{region.Value.Id}'"))));
        var check = new FieldChecks([], periods);
        var known = Networks.Select(version => version.Value);
        check.NewIds("buses", network.Value.Buses, known.SelectMany(one => one.Buses));
        check.NewIds("nodes", network.Value.Nodes.Select(one => one.Id), known.SelectMany(one => one.Nodes).Select(one => one.Id));
        check.NewIds("branches", network.Value.Branches.Select(one => one.Id), known.SelectMany(one => one.Branches).Select(one => one.Id));
        foreach (var (bus, user) in users.Where(use => !buses.Contains(use.Bus)))
        {
            check.Refuse("buses", $"lacks '{bus}', where {user} is.");
        }

        check.ThrowIfAny();
        return (this with { Networks = [.. Networks.Where(version => version.Start < network.Start), network] }).CheckedAtNodes();
    }

    public MarketRegister With(Timed<IReadOnlyList<Region>> regions, int periods)
    {
        CaseValidation.Check(new MarketCase { Periods = periods, Buses = LatestNetwork().Buses, Regions = regions.Value });
        var check = new FieldChecks([], periods);
        check.NewIds("regions", regions.Value.Select(region => region.Id), RegionIds());
        check.ThrowIfAny();
        return (this with { Regions = Upsert(Regions, [.. regions.Value.Select(regions.With)], region => region.Value.Id) })
            .CheckedAtNodes();
    }

    public void Check(RequirementSet entries, int periods) =>
        CaseValidation.Check(
            Outline(periods) with { Branches = [], DcLines = [], Requirements = entries.Requirements, ZoneEvents = entries.ZoneEvents });

    /// <summary>
    /// A case with everything that staff's entries may name, and none of its figures. No resource in it has an initial MW.
    /// </summary>
    internal MarketCase Outline(int periods)
    {
        var network = LatestNetwork();
        var anywhere = network.Buses[0];
        return new MarketCase
        {
            Periods = periods,
            Rules = Rulebooks[^1].Rules,
            Penalties = Rulebooks[^1].Penalties,
            Buses = network.Buses,
            Branches = network.Branches,
            DcLines = network.DcLines,
            Products = Rulebooks[^1].Products,
            Regions = [.. Regions.Select(region => region.Value with { ImportLimitMw = region.Value.ImportLimitMw?[0] })],
            Loads = [.. Coordinators.SelectMany(owner => owner.Loads.Select(load =>
                new Load { Id = load.Id, Bus = anywhere, Coordinator = owner.Id, Mw = 0 })).DistinctBy(load => load.Id)],
            Resources = [.. Resources.Select(resource => new Resource
            {
                Id = resource.Id,
                Kind = resource.Kind == ResourceKind.Demand ? ResourceKind.Demand : ResourceKind.Generator,
                Bus = anywhere,
                Coordinator = resource.Coordinator,
                MaxMw = 0,
            })],
        };
    }

    internal static void CheckNewIds(Rulebook rulebook, IEnumerable<string> known)
    {
        var check = new FieldChecks([], Periods: 1);
        check.NewIds("products", rulebook.Products.Select(product => product.Id), known);
        check.ThrowIfAny();
    }

    /// <summary>Keeps the order in which ids were first seen.</summary>
    private static List<T> Upsert<T>(IReadOnlyList<T> known, IReadOnlyList<T> changed, Func<T, string> id)
    {
        var byId = changed.ToDictionary(id);
        return [.. known.Select(item => byId.GetValueOrDefault(id(item), item)).UnionBy(changed, id)];
    }
}

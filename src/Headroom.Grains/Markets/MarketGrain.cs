using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>The register and staff's orders. The calendar's side is in <c>MarketGrain.Calendar.cs</c>.</summary>
[GrainType("market")]
internal sealed partial class MarketGrain(
    [PersistentState("register")] IPersistentState<MarketRegister> register,
    [PersistentState("calendar")] IPersistentState<Calendar> calendar,
    [PersistentState("orders")] IPersistentState<StaffOrders> orders,
    [PersistentState("load-history")] IPersistentState<LoadHistory> loadHistory,
    MarketDirectory directory,
    RunArchive archive,
    CoordinatorFeeds feeds,
    StaffAlerts alerts,
    MarketClock clock) : MarketScopedGrain, IMarketGrain
{
    private MarketRegister Register => Stored(register).Settings is null
            ? throw new RefusalException(Refusal.NotFound, $"There is no market '{MarketId}'.")
            : Stored(register);

    private MarketState State => new(MarketId, Register, calendar.State, orders.State) { LoadHistory = loadHistory.State };

    public async Task CreateAsync(Rulebook rulebook, MarketSettings settings, bool onlyNew)
    {
        NewOnly.Require(onlyNew, "market", [MarketId], register.State.Settings is null ? [] : [MarketId]);
        if (register.State.Settings is null)
        {
            var created = MarketRegister.Create(rulebook, settings, clock.Now);
            await directory.AddAsync(MarketId);
            await SaveAsync(register, created);
        }
        else if (!Register.WasCreatedWith(rulebook, settings))
        {
            throw new RefusalException(Refusal.Conflict, $"Market '{MarketId}' already exists, with another rulebook or other settings.");
        }

        await CatchUpAsync();
    }

    public Task<MarketRegister> GetRegisterAsync() => Task.FromResult(Register);

    public Task<MarketState> GetStateAsync() =>
        Task.FromResult(new MarketState(MarketId, Register, Stored(calendar), Stored(orders)) { LoadHistory = Stored(loadHistory) });

    public async Task ConfigureAsync(MarketSettings settings)
    {
        var settled = calendar.State.OpenedAt is null ? await archive.ListSettledAsync(MarketId, clock.Now, DateTimeOffset.MaxValue) : [];
        await SaveAsync(register, State.Configure(settings, settled, clock.Now));
        await CatchUpAsync();
    }

    public async Task AmendRulebookAsync(Rulebook rulebook)
    {
        await SaveAsync(register, State.Amend(rulebook, clock.Now));
        await CatchUpAsync();
    }

    public Task PutNetworkAsync(Timed<Network> network, int periods) => SaveAsync(register, State.PutNetwork(network, periods, clock.Now));

    public Task PutRegionsAsync(Timed<IReadOnlyList<Region>> regions, int periods, bool onlyNew)
    {
        NewOnly.Require(onlyNew, "region", regions.Value.Select(region => region.Id), Register.RegionIds());
        return SaveAsync(register, Register.With(regions, periods));
    }

    public async Task PutRequirementsAsync(Timed<RequirementSet> entries, int periods, bool onlyNew)
    {
        Register.Check(entries.Value, periods);
        var known = await Fan.OutAsync(onlyNew ? Register.RegionIds() : [], region => GrainFactory.Region(MarketId, region).GetAsync());
        NewOnly.Require(onlyNew, "requirement", entries.Value.Ids(), known.SelectMany(region => region.Entered().Ids()));
        await Fan.OutAsync(Register.RegionIds(), region => GrainFactory.Region(MarketId, region).EnterAsync(entries));
    }

    public async Task PutCoordinatorsAsync(Coordinator[] coordinators, bool onlyNew)
    {
        NewOnly.Require(onlyNew, "coordinator", coordinators.Select(one => one.Id), Register.Coordinators.Select(one => one.Id));
        await SaveAsync(register, Register.With(coordinators));
        await SendPortfoliosAsync([.. coordinators.Select(coordinator => coordinator.Id)]);
    }

    public async Task PutResourcesAsync(Registration[] resources, bool onlyNew)
    {
        var ids = resources.Select(resource => resource.Id).ToList();
        NewOnly.Require(onlyNew, "resource", ids, Register.Resources.Select(resource => resource.Id));

        // Listed first: a resource that takes offers is then always one that the next gate seals.
        await SaveAsync(register, Register.With(resources));
        await SendRegistrationsAsync(ids);
        await SendPortfoliosAsync(Register.Registered(ids).Select(listed => listed.Registration.Coordinator));
    }

    public async Task ChangeRegisterAsync(RegisterChange change, bool withdraw)
    {
        var settled = await archive.ListSettledAsync(MarketId, Register.Rulebooks[0].Day(change.From).Start, DateTimeOffset.MaxValue);
        await SaveAsync(register, State.ChangeRegister(change, withdraw, settled));
        await SendRegistrationsAsync(change.Resource is { } resource ? [resource] : []);
        await SendPortfoliosAsync(Register.Coordinators.Select(coordinator => coordinator.Id));
    }

    public Task ChangeReferencesAsync(ReferenceChange change) => SaveAsync(register, Register.With(change));

    public Task CertifyAsync(string resource, string product, Certification? certification)
    {
        var known = Register.Resources.FirstOrDefault(one => one.Id == resource)
            ?? throw new RefusalException(Refusal.NotFound, $"Market '{MarketId}' has no resource '{resource}'.");
        return PutResourcesAsync([known.Certified(product, certification)], onlyNew: false);
    }

    public Task LapseAsync(RegulationLapse lapse) => PutResourcesAsync([lapse.ApplyTo(Register, clock.Now)], onlyNew: false);

    public Task<LoadHistory> GetLoadHistoryAsync() => Task.FromResult(State.LoadHistory);

    public async Task SuspendAsync(bool suspended)
    {
        var resuming = Register.Suspended && !suspended;
        await SaveAsync(register, Register.Suspend(suspended));

        if (Register.Suspensions > 0)
        {
            var text = suspended ? "The market is suspended. No run opens or clears until it resumes." : "The market has resumed.";
            await feeds.AnnounceAsync(MarketId, Register, $"suspension/{Register.Suspensions}/{suspended}", new Notice(text));
        }

        await CatchUpAsync(resuming: resuming);
    }

    public Task ChangeOrdersAsync(StaffOrders added, string[] removed, bool onlyNew)
    {
        NewOnly.Require(onlyNew, "order", added.Orders.Select(order => order.Id), orders.State.Orders.Select(order => order.Id));
        return SaveAsync(orders, State.ChangeOrders(added.Orders, removed, clock.Now));
    }

    public Task<StaffOrders> GetOrdersAsync() => Task.FromResult(orders.State);

    public Task<SealInputs> GetSealInputsAsync(Run run) => Task.FromResult(State.SealInputs(run, clock.Now));

    private Task SendRegistrationsAsync(IEnumerable<string> ids)
    {
        Seal[] closed = [.. calendar.State.Seals];
        return Fan.OutAsync(
            Register.Registered(ids), listed => GrainFactory.Resource(MarketId, listed.Registration.Id).RegisterAsync(listed, closed));
    }

    private Task SendPortfoliosAsync(IEnumerable<string> coordinators)
    {
        Seal[] closed = [.. calendar.State.Seals];
        return Fan.OutAsync(
            Register.Portfolios(coordinators), one => GrainFactory.Coordinator(MarketId, one.Coordinator.Id).RegisterAsync(one, closed));
    }
}

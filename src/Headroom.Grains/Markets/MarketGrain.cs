using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>The register and staff's orders. The calendar's side is in <c>MarketGrain.Calendar.cs</c>.</summary>
[GrainType("market")]
internal sealed partial class MarketGrain(
    [PersistentState("register")] IPersistentState<MarketRegister> register,
    [PersistentState("calendar")] IPersistentState<Calendar> calendar,
    [PersistentState("orders")] IPersistentState<StaffOrders> orders,
    MarketDirectory directory,
    RunArchive archive,
    CoordinatorFeeds feeds,
    MarketClock clock) : MarketScopedGrain, IMarketGrain
{
    private MarketRegister Register => Stored(register).Settings is null
            ? throw new RefusalException(Refusal.NotFound, $"There is no market '{MarketId}'.")
            : Stored(register);

    private MarketState State => new(MarketId, Register, calendar.State, orders.State);

    public async Task CreateAsync(Rulebook rulebook, MarketSettings settings)
    {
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

    public Task PutRegionsAsync(Timed<IReadOnlyList<Region>> regions, int periods) => SaveAsync(register, Register.With(regions, periods));

    public Task PutRequirementsAsync(Timed<RequirementSet> entries, int periods)
    {
        Register.Check(entries.Value, periods);
        return Fan.OutAsync(Register.RegionIds(), region => GrainFactory.Region(MarketId, region).EnterAsync(entries));
    }

    public async Task PutCoordinatorsAsync(Coordinator[] coordinators)
    {
        await SaveAsync(register, Register.With(coordinators));
        await SendPortfoliosAsync([.. coordinators.Select(coordinator => coordinator.Id)]);
    }

    public async Task PutResourcesAsync(Registration[] resources)
    {
        // Listed first: a resource that takes offers is then always one that the next gate seals.
        await SaveAsync(register, Register.With(resources));
        Seal[] closed = [.. calendar.State.Seals];
        await Fan.OutAsync(resources, resource => GrainFactory.Resource(MarketId, resource.Id).RegisterAsync(resource, closed));
        await SendPortfoliosAsync([.. resources.Select(resource => resource.Coordinator)]);
    }

    public Task CertifyAsync(string resource, string product, Certification? certification)
    {
        var known = Register.Resources.FirstOrDefault(one => one.Id == resource)
            ?? throw new RefusalException(Refusal.NotFound, $"Market '{MarketId}' has no resource '{resource}'.");
        return PutResourcesAsync([known.Certified(product, certification)]);
    }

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

    public Task ChangeOrdersAsync(StaffOrders added, string[] removed) =>
        SaveAsync(orders, State.ChangeOrders(added.Orders, removed, clock.Now));

    public Task<StaffOrders> GetOrdersAsync() => Task.FromResult(orders.State);

    public Task<SealInputs> GetSealInputsAsync(Run run) => Task.FromResult(State.SealInputs(run, clock.Now));

    private Task SendPortfoliosAsync(IEnumerable<string> coordinators)
    {
        Seal[] closed = [.. calendar.State.Seals];
        return Fan.OutAsync(
            Register.Portfolios(coordinators), one => GrainFactory.Coordinator(MarketId, one.Coordinator.Id).RegisterAsync(one, closed));
    }
}

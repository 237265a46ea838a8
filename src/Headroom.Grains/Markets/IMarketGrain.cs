using Orleans.Concurrency;

namespace Headroom.Grains;

/// <summary>One market: its rulebooks, its register and its calendar. It opens and closes runs, and sees no offer.</summary>
/// <remarks>With <c>onlyNew</c>, a call is refused if an id that it would add is in use.</remarks>
[Alias("market-grain")]
public interface IMarketGrain : IGrainWithStringKey
{
    /// <summary>Creating it again in the same way changes nothing.</summary>
    [Alias("create")]
    Task CreateAsync(Rulebook rulebook, MarketSettings settings, bool onlyNew = false);

    /// <summary>As it is stored. Nearly every call needs it, so it does not wait for a write.</summary>
    [AlwaysInterleave]
    [Alias("get-register")]
    Task<MarketRegister> GetRegisterAsync();

    [Alias("get-calendar")]
    Task<Calendar> GetCalendarAsync();

    /// <summary>As it is stored. It waits for no other call, so a grain that the market is calling may ask for it.</summary>
    [AlwaysInterleave]
    [Alias("get-state")]
    Task<MarketState> GetStateAsync();

    [Alias("configure")]
    Task ConfigureAsync(MarketSettings settings);

    [Alias("amend-rulebook")]
    Task AmendRulebookAsync(Rulebook rulebook);

    [Alias("put-network")]
    Task PutNetworkAsync(Timed<Network> network, int periods);

    [Alias("put-regions")]
    Task PutRegionsAsync(Timed<IReadOnlyList<Region>> regions, int periods, bool onlyNew = false);

    [Alias("put-requirements")]
    Task PutRequirementsAsync(Timed<RequirementSet> entries, int periods, bool onlyNew = false);

    [Alias("put-coordinators")]
    Task PutCoordinatorsAsync(Coordinator[] coordinators, bool onlyNew = false);

    [Alias("put-resources")]
    Task PutResourcesAsync(Registration[] resources, bool onlyNew = false);

    /// <summary>Enters or withdraws a move, a transfer or a retirement.</summary>
    [Alias("change-register")]
    Task ChangeRegisterAsync(RegisterChange change, bool withdraw);

    [Alias("change-references")]
    Task ChangeReferencesAsync(ReferenceChange change);

    /// <param name="certification">Null withdraws it.</param>
    [Alias("certify")]
    Task CertifyAsync(string resource, string product, Certification? certification);

    /// <summary>Ends a unit's certifications for regulation.</summary>
    [Alias("lapse")]
    Task LapseAsync(RegulationLapse lapse);

    [Alias("get-load-history")]
    Task<LoadHistory> GetLoadHistoryAsync();

    [Alias("suspend")]
    Task SuspendAsync(bool suspended);

    /// <summary>Adds each order, in place of any with the same id, and removes those with the other ids.</summary>
    [Alias("change-orders")]
    Task ChangeOrdersAsync(StaffOrders added, string[] removed, bool onlyNew = false);

    [Alias("get-orders")]
    Task<StaffOrders> GetOrdersAsync();

    /// <summary>Opens a run that the calendar does not.</summary>
    [Alias("open-run")]
    Task OpenRunAsync(Run run);

    /// <summary>Closes a run ahead of its gate.</summary>
    [Alias("close-run")]
    Task CloseRunAsync(string run);

    /// <summary>Opens the deviation market after a session, and tells the coordinators. Calling it again changes nothing.</summary>
    [Alias("call-deviation-market")]
    Task CallDeviationMarketAsync(RunReport session);

    /// <summary>Ends a run that has not closed, and tells the coordinators.</summary>
    [Alias("cancel-run")]
    Task CancelRunAsync(string run);

    /// <summary>Has a day billed again: at once, or once further corrections have had time to arrive.</summary>
    [Alias("request-bill")]
    Task RequestBillAsync(DateOnly day, string reason, bool atOnce, bool despiteAudit = false);

    /// <summary>Does whatever has fallen due.</summary>
    [OneWay]
    [Alias("wake")]
    Task WakeAsync();

    [Alias("get-seal-inputs")]
    Task<SealInputs> GetSealInputsAsync(Run run);

    /// <summary>A run is held, or has finished and is in the archive.</summary>
    [Alias("run-rests")]
    Task RunRestsAsync(string run, RunState state);

    [Alias("day-billed")]
    Task DayBilledAsync(DueBill bill, LoadHistory metered);
}

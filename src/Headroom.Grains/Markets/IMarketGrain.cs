using Orleans.Concurrency;

namespace Headroom.Grains;

/// <summary>One market: its rulebooks, its register and its calendar. It opens and closes runs, and sees no offer.</summary>
public interface IMarketGrain : IGrainWithStringKey
{
    /// <summary>Creating it again in the same way changes nothing.</summary>
    Task CreateAsync(Rulebook rulebook, MarketSettings settings);

    Task<MarketRegister> GetRegisterAsync();

    Task<Calendar> GetCalendarAsync();

    Task ConfigureAsync(MarketSettings settings);

    Task AmendRulebookAsync(Rulebook rulebook);

    Task PutNetworkAsync(Timed<Network> network, int periods);

    Task PutRegionsAsync(Timed<IReadOnlyList<Region>> regions, int periods);

    Task PutRequirementsAsync(Timed<RequirementSet> entries, int periods);

    Task PutCoordinatorsAsync(Coordinator[] coordinators);

    Task PutResourcesAsync(Registration[] resources);

    /// <param name="certification">Null withdraws it.</param>
    Task CertifyAsync(string resource, string product, Certification? certification);

    Task SuspendAsync(bool suspended);

    /// <summary>Adds each order, in place of any with the same id, and removes those with the other ids.</summary>
    Task ChangeOrdersAsync(StaffOrders added, string[] removed);

    Task<StaffOrders> GetOrdersAsync();

    /// <summary>Opens a run that the calendar does not.</summary>
    Task OpenRunAsync(Run run);

    /// <summary>Closes a run ahead of its gate.</summary>
    Task CloseRunAsync(string run);

    /// <summary>Has a day billed again: at once, or once further corrections have had time to arrive.</summary>
    Task RequestBillAsync(DateOnly day, string reason, bool atOnce);

    /// <summary>Does whatever has fallen due.</summary>
    [OneWay]
    Task WakeAsync();

    Task<SealInputs> GetSealInputsAsync(Run run);

    /// <summary>A run is held, or has finished and is in the archive.</summary>
    Task RunRestsAsync(string run, RunState state);

    Task DayBilledAsync(DueBill bill);
}

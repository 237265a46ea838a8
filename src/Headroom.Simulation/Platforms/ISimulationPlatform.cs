namespace Headroom.Simulation;

/// <summary>What a simulation's staff play on: a real server, or a market in memory.</summary>
public interface ISimulationPlatform
{
    /// <summary>The id of the market that is played.</summary>
    const string MarketId = "simulation";

    DateTimeOffset Now { get; }

    /// <summary>An earlier time changes nothing.</summary>
    void AdvanceTo(DateTimeOffset time);

    Task CreateAsync(Rulebook rulebook, MarketSettings settings);

    Task EnterAsync(Enrolment enrolment);

    Task OrderAsync(StaffOrder order);

    Task AddRegulationSamplesAsync(IReadOnlyList<RegulationSample> samples);

    Task EnterAsync(string coordinator, AccountEntry entry);

    Task<IReadOnlyList<Alert>> ListAlertsAsync();

    Task OpenRunAsync(Run run);

    Task OpenRightsAuctionAsync(string id, RightsOffering offering);

    /// <summary>Closes it ahead of its gate, and waits until it has issued its rights or is held.</summary>
    Task<RightsIssue> CloseRightsAuctionAsync(string id, CancellationToken stop);

    Task CloseMonthAsync(DateOnly lastDay);

    Task<ICoordinatorConnection> ConnectAsync(string coordinator);

    /// <summary>Waits until the run is settled, held or cancelled.</summary>
    Task<RunReport> WaitForRunAsync(string runId, CancellationToken stop);

    /// <summary>Waits until no bill is due for the day.</summary>
    Task WaitForBillAsync(DateOnly day, CancellationToken stop);

    Task<IReadOnlyList<RunReport>> ListRunsAsync(DateOnly day);

    Task<(MarketCase Case, MarketResult Result)> ReadRunAsync(string runId);

    /// <summary>What the operator holds for a day.</summary>
    Task<IReadOnlyDictionary<string, decimal>> ReadAccountsAsync(DateOnly day);

    protected static void RequireNotHeld(DateOnly day, string? heldFor)
    {
        if (heldFor is not null)
        {
            throw new InvalidOperationException($"the bill for {day:O} is held. {heldFor}");
        }
    }
}

/// <summary>One coordinator's way to the market. Sending the same thing again changes nothing.</summary>
public interface ICoordinatorConnection
{
    /// <summary>Sends an offer that the coordinator's credit may not bear. A refusal for that is no failure.</summary>
    Task TryOfferAsync(string runId, Resource offer);

    Task SubmitOffersAsync(string runId, IReadOnlyList<Resource> offers);

    Task SubmitDemandAsync(string runId, DemandSchedule schedule);

    Task SubmitTradeAsync(Trade trade);

    Task SubmitRightsBidsAsync(string auctionId, IReadOnlyList<RightBid> bids);

    Task SetOutageAsync(string resource, ResourceOutage outage);

    Task ReportTelemetryAsync(IReadOnlyList<Telemetry> readings);

    Task SubmitMetersAsync(string requestId, IReadOnlyList<MeterReading> readings);

    /// <summary>What its feed has brought since it was last read.</summary>
    IAsyncEnumerable<FeedUpdate> ReadFeedAsync(CancellationToken stop);
}

/// <summary>What a simulated coordinator takes from one event on its feed.</summary>
/// <param name="Awards">Those of a run's binding periods.</param>
/// <param name="Charges">Those of a statement version.</param>
public sealed record FeedUpdate(IEnumerable<AwardedPeriod> Awards, IEnumerable<KeyValuePair<string, decimal>> Charges);

public sealed record AwardedPeriod(string Resource, DateTimeOffset Start, DateTimeOffset End, bool Online, double Mw, double? StoredMwh);

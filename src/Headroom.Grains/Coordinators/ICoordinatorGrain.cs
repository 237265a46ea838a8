using Orleans.Concurrency;

namespace Headroom.Grains;

/// <summary>One scheduling coordinator: its loads and their schedules, the telemetry of its resources, its position and credit.</summary>
[Alias("coordinator-grain")]
public interface ICoordinatorGrain : IGrainWithStringKey
{
    /// <param name="closed">Runs that closed before the coordinator was listed, and so will never ask it for a schedule.</param>
    [Alias("register")]
    Task RegisterAsync(Portfolio portfolio, Seal[] closed);

    [Alias("get-portfolio")]
    Task<Portfolio> GetPortfolioAsync();

    [Alias("submit-demand")]
    Task<Receipt> SubmitDemandAsync(ClientRequest request, SubmissionTerms terms, DemandSchedule schedule);

    [Alias("find-demand")]
    Task<Submission<DemandSchedule>?> FindDemandAsync(string run);

    /// <summary>Keeps each resource's latest reading.</summary>
    [Alias("report")]
    Task ReportAsync(Telemetry[] readings);

    [Alias("get-telemetry")]
    Task<Telemetry[]> GetTelemetryAsync();

    /// <summary>See <see cref="CoordinatorState.CountTrade"/>.</summary>
    [Alias("count-trade")]
    Task CountTradeAsync(DateOnly day, int change, int most, DateOnly today);

    /// <summary>A number above any that it gave before, by which the coordinator's meter data are put in order.</summary>
    [Alias("next-sequence")]
    Task<long> NextSequenceAsync();

    /// <summary>Stores that the run is closed, and only then hands over the schedule.</summary>
    [Alias("seal")]
    Task<CoordinatorHandover> SealAsync(SealOrder order);

    /// <summary>Puts them on the coordinator's feed and in its position. This and the next two may be repeated.</summary>
    [Alias("receive-awards")]
    Task ReceiveAwardsAsync(RunAwards awards, AwardTotals totals);

    [Alias("receive-statement")]
    Task ReceiveStatementAsync(StatementSummary statement);

    [Alias("receive-invoice")]
    Task ReceiveInvoiceAsync(Invoice invoice);

    [Alias("get-position")]
    Task<Position> GetPositionAsync();

    [AlwaysInterleave]
    [Alias("get-credit")]
    Task<CreditReport> GetCreditAsync();

    /// <summary>Checks a change against the coordinator's credit, and has its resource store it.</summary>
    [AlwaysInterleave]
    [Alias("submit-offer")]
    Task<Receipt> SubmitOfferAsync(string resource, OfferChange change);

    /// <summary>The same for offers of different resources, which the credit must bear together.</summary>
    [AlwaysInterleave]
    [Alias("submit-offers")]
    Task<OfferOutcome[]> SubmitOffersAsync(OfferChange[] changes);

    /// <summary>Stores the coordinator's own side of a trade, if its credit can bear it. A repeat passes even after the gate.</summary>
    /// <param name="proposes">It counts among the trades that have not been answered.</param>
    [Alias("state-trade")]
    Task StateTradeAsync(string key, TradeSide side, bool proposes);

    /// <summary>
    /// Counts something that is kept elsewhere towards the exposure. Pledge the greater of the old and the new before storing a change
    /// there, and the new one afterwards: a crash between the two then only leaves too much counted.
    /// </summary>
    /// <param name="check">It is a submission, and is refused if the coordinator's credit cannot bear it.</param>
    [Alias("pledge")]
    Task PledgeAsync(Pledge pledge, bool check);

    /// <summary>Stores what it has at stake in a run that has closed.</summary>
    /// <returns>Whether its financial bids must be left out. Asked again, it gives the same answer.</returns>
    [Alias("check-credit-at-gate")]
    Task<bool> CheckCreditAtGateAsync(Run run, Stake[] stakes);

    [Alias("record-position")]
    Task RecordPositionAsync(Run run, Stake[] stakes);

    /// <summary>Its account has changed.</summary>
    [Alias("review-credit")]
    Task ReviewCreditAsync();
}

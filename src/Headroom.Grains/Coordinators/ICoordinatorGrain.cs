namespace Headroom.Grains;

/// <summary>One scheduling coordinator: its loads and their schedules, the telemetry of its resources, and its position.</summary>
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
}

namespace Headroom.Grains;

/// <summary>One scheduling coordinator: its loads and their schedules, and the telemetry of its resources.</summary>
public interface ICoordinatorGrain : IGrainWithStringKey
{
    /// <param name="closed">Runs that closed before the coordinator was listed, and so will never ask it for a schedule.</param>
    Task RegisterAsync(Portfolio portfolio, Seal[] closed);

    Task<Portfolio> GetPortfolioAsync();

    /// <param name="run">Null for the standing schedule.</param>
    Task<Receipt> SubmitDemandAsync(ClientRequest request, Run? run, DemandSchedule schedule);

    Task<Submission<DemandSchedule>?> FindDemandAsync(string run);

    /// <summary>Keeps each resource's latest reading.</summary>
    Task ReportAsync(Telemetry[] readings);

    /// <summary>A number above any that it gave before, by which the coordinator's meter data are put in order.</summary>
    Task<long> NextSequenceAsync();

    /// <summary>Stores that the run is closed, and only then hands over the schedule.</summary>
    Task<CoordinatorHandover> SealAsync(SealOrder order);
}

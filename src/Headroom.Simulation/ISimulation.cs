using Headroom.Formats;

namespace Headroom.Simulation;

public interface ISimulation
{
    /// <summary>Where the clock begins.</summary>
    DateTimeOffset Start { get; }

    /// <summary>Goes on from wherever the platform's clock stands.</summary>
    /// <returns>The first day-ahead run, with the statements and accounts of all that was played.</returns>
    Task<(MarketCase Case, MarketResult Result)> PlayAsync(ISimulationPlatform platform, CancellationToken stop);

    /// <exception cref="InvalidOperationException">It is held or cancelled.</exception>
    protected static async Task<RunReport> SettledAsync(ISimulationPlatform platform, string runId, CancellationToken stop)
    {
        var report = await platform.WaitForRunAsync(runId, stop);
        return report.State == RunState.Settled
            ? report
            : throw new InvalidOperationException($"run {runId} is {EnumNames.Of(report.State)}. {string.Join(' ', report.Findings)}");
    }
}

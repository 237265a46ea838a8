using Orleans.Concurrency;

namespace Headroom.Grains;

/// <summary>One run, from its gate to its settlement.</summary>
[Alias("interval-grain")]
public interface IIntervalGrain : IGrainWithStringKey
{
    /// <summary>Sets it going from its last stored step, unless it is already under way.</summary>
    [OneWay]
    [Alias("drive")]
    Task DriveAsync(LiveRun live);

    /// <summary>Answers once the run is at rest, or after <paramref name="wait"/>. Null if it has not been closed.</summary>
    [AlwaysInterleave]
    [Alias("get")]
    Task<RunReport?> GetAsync(TimeSpan wait);

    /// <summary>Carries out staff's decision on a held run. A retry may leave submissions out.</summary>
    [Alias("decide")]
    Task DecideAsync(Decision decision, SubmissionId[] leftOut);
}

using Azure;
using Azure.Storage.Blobs;
using Headroom.Storage;

namespace Headroom.Server;

/// <summary>
/// Probes both stores and asks the other silos about theirs. A silo that is cut off stays in its cluster, so it needs no restart: it
/// gives up its grains, and takes new ones once it gets through again.
/// </summary>
internal sealed partial class StoreWatch(
    StoreReach reach,
    ReachClient peers,
    HostedGrains grains,
    Database database,
    ISiloStatusOracle cluster,
    ServerOptions options,
    ILogger<StoreWatch> log) : BackgroundService
{
    /// <summary>
    /// A store that is only slow is still of use, so a link is lost when nothing has got through for as long as a request may take.
    /// </summary>
    private static readonly TimeSpan LostAfter = ClusterSilo.TryTimeout;

    private static readonly TimeSpan ProbeEvery = TimeSpan.FromSeconds(1);

    private readonly BlobContainerClient container =
        new(options.Cluster!.AzureStorage, options.Cluster.Name, new BlobClientOptions { Retry = { MaxRetries = 0 } });

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.WhenAll(
        WatchAsync(reach.Postgres, database.CheckAsync, stoppingToken),
        WatchAsync(reach.Blobs, ProbeBlobsAsync, stoppingToken),
        WatchPeersAsync(stoppingToken));

    /// <returns>Why the probe failed, or null.</returns>
    private static async Task<string?> TryAsync(Func<CancellationToken, Task> probe, CancellationToken stopping)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        deadline.CancelAfter(LostAfter);
        try
        {
            await probe(deadline.Token);
            return null;
        }
        catch (Exception error)
        {
            return deadline.IsCancellationRequested ? "It does not answer." : error.Message.Split('\n')[0];
        }
    }

    private async Task ProbeBlobsAsync(CancellationToken deadline)
    {
        try
        {
            await container.GetPropertiesAsync(cancellationToken: deadline);
        }
        catch (RequestFailedException refusal) when (BlobThrottle.IsBusy(refusal.Status))
        {
            // An account that is over its limit has been reached.
        }
    }

    private async Task WatchAsync(StoreLink link, Func<CancellationToken, Task> probe, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(ProbeEvery);
        while (await timer.WaitForNextTickAsync(stopping))
        {
            var wasLost = link.IsLost;
            if (await TryAsync(probe, stopping) is not { } cause)
            {
                link.MarkReached();
                if (wasLost)
                {
                    LogRestored(link.Store);
                }
            }
            else if (!wasLost && link.Silence >= LostAfter && !stopping.IsCancellationRequested)
            {
                link.MarkLost();
                LogLost(link.Store, cause);
            }
        }
    }

    private async Task WatchPeersAsync(CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(ProbeEvery);
        while (await timer.WaitForNextTickAsync(stopping))
        {
            var others = cluster.GetApproximateSiloStatuses(onlyActive: true).Keys.Where(silo => !silo.Equals(cluster.SiloAddress));
            reach.Hear((await Task.WhenAll(others.Select(AskAsync))).ToDictionary());
            if (reach.MustGiveUpGrains && grains.GiveUp() is > 0 and var count)
            {
                LogGivingUp(count);
            }
        }
    }

    private async Task<(SiloAddress Silo, bool Reaches)> AskAsync(SiloAddress silo)
    {
        try
        {
            return (silo, await peers.ReachesStoresAsync(silo));
        }
        catch (Exception)
        {
            // Whether it is alive is for Orleans' own probes to say. Until then, its last word stands.
            return (silo, reach.Reaches(silo));
        }
    }

    [LoggerMessage(LogLevel.Error, "This silo is cut off from {Store}. {Cause}")]
    private partial void LogLost(string store, string cause);

    [LoggerMessage(LogLevel.Warning, "This silo gives up {Count} grains to the silos that reach the stores.")]
    private partial void LogGivingUp(int count);

    [LoggerMessage(LogLevel.Information, "This silo reaches {Store} again.")]
    private partial void LogRestored(string store);
}

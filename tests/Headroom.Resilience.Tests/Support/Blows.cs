namespace Headroom.Resilience.Tests;

/// <summary>What may befall a cluster. Each blow lasts until the cluster has reacted, and then mends what it broke.</summary>
internal sealed class Blows(Deployment cluster)
{
    public static async Task UntilReadyAsync(ServerProcess silo, bool ready = true) =>
        await Staff.UntilAsync(async () => silo.HasExited || await silo.IsReadyAsync() == ready, reached => reached);

    public async Task FreezeAsync(ServerProcess silo)
    {
        await silo.FreezeAsync();
        await Staff.UntilAsync(() => cluster.IsVotedDeadAsync(silo), dead => dead);
        await silo.ThawAsync();
        await Staff.UntilAsync(() => silo.HasExited);
    }

    /// <summary>
    /// The silo still reaches the stores and its callers, and goes on serving them until it reads that it was voted dead.
    /// </summary>
    public async Task PartitionAsync(ServerProcess silo)
    {
        cluster.Servers.ForEach(other => other.Inbound!.Stalled = other == silo ? FaultProxy.Everyone : silo.ProcessId);
        try
        {
            await Staff.UntilAsync(() => cluster.Servers.Any(server => server.HasExited));
        }
        finally
        {
            cluster.Servers.ForEach(other => other.Inbound!.Stalled = FaultProxy.NoOne);
        }
    }

    /// <param name="silo">Null is every silo.</param>
    /// <param name="meanwhile">Starts with the stall, which lasts until it is done and each silo has noticed.</param>
    public async Task StallAsync(FaultProxy store, ServerProcess? silo, Func<Task>? meanwhile = null)
    {
        var stalled = cluster.Servers.Where(server => server == (silo ?? server))
            .ToDictionary(server => server, server => server.Log.Count);
        store.Stalled = silo?.ProcessId ?? FaultProxy.Everyone;
        try
        {
            await (meanwhile?.Invoke() ?? Task.CompletedTask);
            await Staff.UntilAsync(() => stalled.All(one => one.Key.HasExited || one.Key.HasLogged("is cut off from", since: one.Value)));
            await Task.WhenAll(stalled.Keys.Select(server => UntilReadyAsync(server, ready: false)));
        }
        finally
        {
            store.Stalled = FaultProxy.NoOne;
        }

        await Task.WhenAll(stalled.Keys.Select(server => UntilReadyAsync(server)));
    }

    public async Task ThrottleAsync(int requestsPerSecond, TimeSpan length)
    {
        cluster.Blobs.RequestsPerSecond = requestsPerSecond;
        await Task.Delay(length);
        cluster.Blobs.RequestsPerSecond = null;
    }

    /// <summary>One write in five is cut off, just before or just after it lands.</summary>
    public async Task FailWritesAsync(Random random, Func<Task> meanwhile)
    {
        cluster.Postgres.NextFault = cluster.Blobs.NextFault = () =>
        {
            lock (random)
            {
                return random.Next(10) switch { 0 => Fault.Before, 1 => Fault.After, _ => Fault.None };
            }
        };
        try
        {
            await meanwhile();
        }
        finally
        {
            cluster.Postgres.NextFault = cluster.Blobs.NextFault = () => Fault.None;
        }
    }

    /// <summary>The system clock steps, and steps back once the silo has noticed.</summary>
    public static async Task StepClockAsync(ServerProcess silo, TimeSpan step, Func<Task>? meanwhile = null)
    {
        var lines = silo.Log.Count;
        silo.SetClock(step);
        try
        {
            await Staff.UntilAsync(() => silo.HasExited || silo.HasLogged("clock has jumped", since: lines));
            await (meanwhile?.Invoke() ?? Task.CompletedTask);
        }
        finally
        {
            silo.SetClock(TimeSpan.Zero);
        }
    }
}

using System.Diagnostics;
using Headroom.Admin;
using Headroom.Market;
using Headroom.Server;

namespace Headroom.Tests.Support;

/// <summary>Calls the admin API, and tries the next server for as long as the outcome is unknown.</summary>
internal sealed class Staff(string key, params Uri[] servers) : IDisposable
{
    /// <summary>How long anything may take before a test gives up.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);

    /// <summary>A frozen server never says no.</summary>
    public static readonly TimeSpan TryTimeout = TimeSpan.FromSeconds(8);

    private readonly List<AdminClient> clients = [.. servers.Select(server => new AdminClient(server, key))];
    private int current;

    public static async Task<T> UntilAsync<T>(Func<Task<T>> read, Func<T, bool> holds)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(100))
        {
            var value = await read();
            if (holds(value))
            {
                return value;
            }

            Assert.True(waited.Elapsed < Patience, $"It is still {value}.");
        }
    }

    public static Task UntilAsync(Func<bool> holds) => UntilAsync(() => Task.FromResult(holds()), held => held);

    public async Task<T> CallAsync<T>(Func<AdminClient, Task<T>> call)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(100))
        {
            try
            {
                return await call(clients[current]).WaitAsync(TryTimeout);
            }
            catch (Exception error) when (waited.Elapsed < Patience
                && error is TimeoutException or RefusalException { Kind: Refusal.Unavailable or Refusal.Elsewhere })
            {
                current = (current + 1) % clients.Count;
            }
        }
    }

    public void Dispose() => clients.ForEach(client => client.Dispose());
}

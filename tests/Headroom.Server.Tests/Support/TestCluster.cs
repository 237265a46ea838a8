namespace Headroom.Server.Tests;

/// <summary>Silos in this process, on stores of their own, with a proxy in front of the blobs.</summary>
internal sealed class TestCluster : IAsyncDisposable
{
    public FaultProxy Blobs { get; private set; } = null!;

    public IReadOnlyList<TestServer> Silos { get; private set; } = [];

    public static async Task<TestCluster> StartAsync(int silos)
    {
        var azure = TestStores.Azure;
        var postgres = await TestStores.NewPostgresAsync();
        var name = TestStores.NewName();
        var cluster = new TestCluster { Blobs = TestStores.ProxyBlobs(ref azure) };
        cluster.Silos = await Task.WhenAll(Enumerable.Range(0, silos).Select(_ => TestServer.StartAsync(
            options: ServerOptions.Temporary() with
            {
                // A silo that is voted dead would end the test's own process.
                Cluster = new() { Name = name, AzureStorage = azure, Postgres = postgres, SiloPort = Ports.Reserve(), ProbeSeconds = 20 },
            })));
        return cluster;
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(Silos.Select(silo => silo.DisposeAsync().AsTask()));
        Blobs.Dispose();
    }
}

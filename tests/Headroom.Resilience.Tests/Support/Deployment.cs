using System.Data.Common;
using System.Globalization;
using Azure.Data.Tables;

namespace Headroom.Resilience.Tests;

/// <summary>Servers in processes of their own, on one set of stores.</summary>
internal sealed class Deployment : IAsyncDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("headroom-test-");
    private readonly Dictionary<string, string> shared = [];
    private readonly List<string> secrets = [.. new[] { DrillMarket.SealedMw, DrillMarket.SealedPrice }.Select(Text)];

    public List<ServerProcess> Servers { get; } = [];

    public string Folder => folder.FullName;

    public string Data => Path.Combine(Folder, "data");

    public FaultProxy Postgres { get; private set; } = null!;

    public FaultProxy Blobs { get; private set; } = null!;

    public string AdminKey => Servers.Select(server => server.AdminKey).OfType<string>().Single();

    /// <summary>What every silo has in common, by the name of its variable less <c>Headroom__</c>.</summary>
    public IReadOnlyDictionary<string, string> Settings => shared;

    public async Task<ServerProcess> StartEmbeddedAsync()
    {
        Servers.Add(new ServerProcess(new Dictionary<string, string> { ["Data"] = Data }));
        await StartAllAsync();
        return Servers[^1];
    }

    /// <summary>Starts one silo for each region named, with proxies between them and the stores.</summary>
    public async Task StartClusterAsync(string[] regions, bool looseClocks = false)
    {
        var (azure, postgres) = (TestStores.Azure, await TestStores.NewPostgresAsync());
        secrets.Add((string)new DbConnectionStringBuilder { ConnectionString = azure }["AccountKey"]);
        secrets.Add((string)new DbConnectionStringBuilder { ConnectionString = postgres }["Password"]);
        (Postgres, Blobs) = (TestStores.ProxyPostgres(ref postgres), TestStores.ProxyBlobs(ref azure));
        (shared["Cluster__Name"], shared["Cluster__AzureStorage"], shared["Cluster__Postgres"]) = (TestStores.NewName(), azure, postgres);
        var own = regions.Select(region => new Dictionary<string, string> { ["Cluster__Region"] = region }).ToList();
        foreach (var (region, settings) in regions.Zip(own))
        {
            Servers.Add(new ServerProcess(settings, looseClocks));
            shared[$"Cluster__Regions__{region}__Http"] = $"{Servers[^1].Http}";
            shared[$"Cluster__Regions__{region}__Grpc"] = $"{Servers[^1].Grpc}";
        }

        own.ForEach(settings => shared.ToList().ForEach(setting => settings.Add(setting.Key, setting.Value)));
        await StartAllAsync();
    }

    /// <summary>Starts whichever servers are not running, as a supervisor would.</summary>
    public async Task StartAllAsync()
    {
        for (var tries = 0; Servers.FirstOrDefault(server => server.HasExited) is { } down; tries++)
        {
            Assert.True(tries < 5, $"A server does not start: {string.Join('\n', down.Log.TakeLast(10))}");
            await Task.WhenAll(Servers.Select(server => server.StartAsync()));
        }
    }

    public async Task<DrillMarket> NewMarketAsync(string? id = null)
    {
        var market = new DrillMarket(id ?? TestStores.NewName(), new Staff(AdminKey, [.. Servers.Select(server => server.Http)]));
        await market.CreateAsync();
        await market.ConnectAsync([.. Servers.Select(server => server.Grpc)]);
        return market;
    }

    /// <summary>Reads the membership table.</summary>
    public async Task<bool> IsVotedDeadAsync(ServerProcess silo) =>
        !await new TableClient(TestStores.Azure, $"{shared["Cluster__Name"]}silos").QueryAsync<TableEntity>()
            .AnyAsync(row => row.GetString("Port") == $"{silo.SiloPort}" && row.GetString("Status") == "Active");

    /// <summary>Nothing in any log is a key, a password or part of an offer, and no failure went unexplained to its caller.</summary>
    public void AssertLogsAreClean()
    {
        string[] banned = [.. secrets, "hrk_", "] Fault "];
        Assert.Empty(Servers.SelectMany(server => server.Log).Where(line => banned.Any(line.Contains)).Take(3).ToList());
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var (index, server) in Servers.Index())
        {
            await server.DisposeAsync();
            if (Environment.GetEnvironmentVariable("HEADROOM_TEST_LOGS") is { } logs)
            {
                await File.WriteAllLinesAsync(Path.Combine(logs, $"{folder.Name}-{index}.log"), server.Log);
            }
        }

        Postgres?.Dispose();
        Blobs?.Dispose();
        folder.Delete(recursive: true);
    }

    private static string Text(double figure) => figure.ToString(CultureInfo.InvariantCulture);
}

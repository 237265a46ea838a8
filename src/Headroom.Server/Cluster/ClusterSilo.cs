using System.Net;
using Azure;
using Azure.Core;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Storage;
using Orleans.Configuration;
using Orleans.Providers;
using Orleans.Runtime.Hosting;
using Orleans.Storage;

namespace Headroom.Server;

/// <summary>A silo among others: membership in an Azure table, and grain state in blobs.</summary>
internal static class ClusterSilo
{
    private const string Blobs = "blobs";

    /// <summary>With two more tries, a request gives up well inside a grain call's 30 s. The defaults keep trying for minutes.</summary>
    public static TimeSpan TryTimeout { get; } = TimeSpan.FromSeconds(8);

    public static void UseCluster(this ISiloBuilder silo, ClusterSettings settings)
    {
        // Regions share the service, and so its grain state. Each is a cluster of its own.
        silo.Configure<ClusterOptions>(cluster => (cluster.ServiceId, cluster.ClusterId) = (settings.Name, settings.Region));

        // With no gateway, the only way to a grain from outside is through the APIs.
        silo.ConfigureEndpoints(IPAddress.Parse(settings.SiloAddress), settings.SiloPort, gatewayPort: 0);
        if (settings.SiloListenPort is { } port)
        {
            silo.Configure<EndpointOptions>(endpoints => endpoints.SiloListeningEndpoint = new(endpoints.AdvertisedIPAddress, port));
        }

        silo.Configure<ClusterMembershipOptions>(membership =>
        {
            // Orleans would otherwise shorten the time-out by up to half for a silo that has been answering quickly.
            membership.ProbeTimeout = TimeSpan.FromSeconds(settings.ProbeSeconds);
            membership.MinProbeTimeout = membership.ProbeTimeout;
            membership.TableRefreshTimeout = TimeSpan.FromSeconds(5);
            membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(5);
        });
        silo.UseAzureStorageClustering(table => (table.TableServiceClient, table.TableName) = (Tables(settings), $"{settings.Name}silos"));
        silo.UseBlobs(settings);
        silo.WatchStores();
        silo.AddIncomingGrainCallFilter<GrainFence>();
        silo.UseMutualTls(settings);

        if (!settings.Solver)
        {
            silo.LeaveSolvesToOthers();
        }
    }

    /// <summary>Fails at once and in plain words, where Orleans would retry for minutes.</summary>
    public static async Task CheckAzureAsync(ClusterSettings settings)
    {
        try
        {
            await BlobService(settings).GetBlobContainerClient(settings.Name).CreateIfNotExistsAsync();
            await Tables(settings).CreateTableIfNotExistsAsync($"{settings.Name}silos");
        }
        catch (Exception error) when (error is FormatException or ArgumentException or InvalidOperationException)
        {
            // The parser's own message can quote the key.
            throw new InputException("Cluster:AzureStorage", "is not a storage account's connection string, with blob and table endpoints");
        }
        catch (Exception error) when (error is RequestFailedException or AggregateException)
        {
            throw new StoreException(
                $"Azure Storage failed: {(error as RequestFailedException)?.ErrorCode ?? error.GetBaseException().Message}");
        }
    }

    public static BlobServiceClient BlobService(ClusterSettings settings, StoreLink? link = null)
    {
        var options = Brief(new BlobClientOptions());
        options.AddPolicy(new BlobThrottle(link ?? new(Blobs)), HttpPipelinePosition.PerRetry);
        return new BlobServiceClient(settings.AzureStorage, options);
    }

    private static void UseBlobs(this ISiloBuilder silo, ClusterSettings settings)
    {
        silo.AddAzureBlobGrainStorage(Blobs, options => options.Configure<StoreReach>((blobs, reach) =>
        {
            blobs.BlobServiceClient = BlobService(settings, reach.Blobs);
            blobs.ContainerName = settings.Name;
            blobs.DeleteStateOnClear = true;
        }));
        silo.Services.AddGrainStorage(ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME, (services, _) => new BlobGrainStorage(
            services.GetRequiredKeyedService<IGrainStorage>(Blobs),
            services.GetRequiredService<StoreReach>().Blobs,
            services.GetRequiredService<Homes>()));
    }

    private static void WatchStores(this ISiloBuilder silo)
    {
        silo.AddGrainService<ReachService>();
        silo.AddPlacementDirector<SpreadPlacement, SpreadPlacementDirector>();
        silo.Services
            .AddSingleton<PlacementStrategy, SpreadPlacement>()
            .AddSingleton<StoreReach>()
            .AddSingleton<ReachClient>()
            .AddSingleton<HostedGrains>()
            .AddSingleton<IConfigureGrainContextProvider>(services => services.GetRequiredService<HostedGrains>())
            .AddHostedService<StoreWatch>();
    }

    private static TableServiceClient Tables(ClusterSettings settings) => new(settings.AzureStorage, Brief(new TableClientOptions()));

    private static T Brief<T>(T options) where T : ClientOptions
    {
        options.Retry.MaxRetries = 2;
        options.Retry.Delay = TimeSpan.FromMilliseconds(100);
        options.Retry.NetworkTimeout = TryTimeout;
        return options;
    }
}

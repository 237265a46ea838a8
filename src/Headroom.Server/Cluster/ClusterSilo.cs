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

    public static void UseCluster(this ISiloBuilder silo, ClusterSettings settings)
    {
        // Regions share the service, and so its grain state. Each is a cluster of its own.
        silo.Configure<ClusterOptions>(cluster => (cluster.ServiceId, cluster.ClusterId) = (settings.Name, settings.Region));

        // With no gateway, the only way to a grain from outside is through the APIs.
        silo.ConfigureEndpoints(IPAddress.Parse(settings.SiloAddress), settings.SiloPort, gatewayPort: 0);
        silo.Configure<ClusterMembershipOptions>(membership =>
        {
            membership.ProbeTimeout = TimeSpan.FromSeconds(settings.ProbeSeconds);
            membership.TableRefreshTimeout = TimeSpan.FromSeconds(5);
            membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(5);
        });
        silo.UseAzureStorageClustering(table => (table.TableServiceClient, table.TableName) = (Tables(settings), $"{settings.Name}silos"));
        silo.AddAzureBlobGrainStorage(Blobs, (AzureBlobStorageOptions blobs) =>
            (blobs.BlobServiceClient, blobs.ContainerName, blobs.DeleteStateOnClear) = (BlobService(settings), settings.Name, true));
        silo.Services.AddGrainStorage(
            ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME,
            (services, _) =>
                new BlobGrainStorage(services.GetRequiredKeyedService<IGrainStorage>(Blobs), services.GetRequiredService<Homes>()));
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

    public static BlobServiceClient BlobService(ClusterSettings settings) => new(settings.AzureStorage, Brief(new BlobClientOptions()));

    private static TableServiceClient Tables(ClusterSettings settings) => new(settings.AzureStorage, Brief(new TableClientOptions()));

    /// <summary>Gives up well inside a grain call's 30 s. The defaults keep trying for minutes.</summary>
    private static T Brief<T>(T options) where T : ClientOptions
    {
        (options.Retry.MaxRetries, options.Retry.Delay, options.Retry.NetworkTimeout) =
            (2, TimeSpan.FromMilliseconds(100), TimeSpan.FromSeconds(8));
        return options;
    }
}

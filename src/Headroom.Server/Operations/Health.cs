using Headroom.Storage;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Headroom.Server;

/// <summary>Ready means that this silo is a member of its cluster, is not stopping, and reaches its stores.</summary>
/// <param name="reach">Null for the embedded store.</param>
internal sealed class Readiness(Database database, ISiloStatusOracle silo, IHostApplicationLifetime lifetime, StoreReach? reach = null)
    : IHealthCheck
{
    /// <summary>A database that has stalled gives no error, and a probe needs its answer all the same.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(4);

    // Probes carry no key, so however many come they share one query at a time.
    private readonly SharedRead<bool> databaseCheck = new(async () =>
    {
        await database.CheckAsync();
        return true;
    });

    public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        if (silo.CurrentStatus != SiloStatus.Active || lifetime.ApplicationStopping.IsCancellationRequested)
        {
            return HealthCheckResult.Unhealthy("The silo is starting or stopping.");
        }

        if (reach?.IsCutOff == true)
        {
            return HealthCheckResult.Unhealthy("The silo is cut off from a store.");
        }

        try
        {
            await databaseCheck.GetAsync(TimeSpan.Zero).AsTask().WaitAsync(LongestWait, cancellationToken);
            return HealthCheckResult.Healthy();
        }
        catch (Exception error) when (error is StoreException or TimeoutException)
        {
            return HealthCheckResult.Unhealthy(error.Message);
        }
    }
}

internal static class Health
{
    public static IServiceCollection AddHealth(this IServiceCollection services) =>
        services.AddSingleton<Readiness>().AddGrpcHealthChecks()
            .AddCheck<Readiness>("ready", timeout: TimeSpan.FromSeconds(5), failureStatus: null, tags: null).Services;

    /// <summary>The only endpoints that need no key, because probes carry none. Each answers with one word.</summary>
    public static void MapHealth(this IEndpointRouteBuilder app)
    {
        app.MapHealthChecks("/health/live", new() { Predicate = _ => false }).AllowAnonymous();
        app.MapHealthChecks("/health/ready").AllowAnonymous();
        app.MapGrpcHealthChecksService().AllowAnonymous();
    }
}

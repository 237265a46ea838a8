using Headroom.Grains;
using Headroom.Storage;
using Microsoft.AspNetCore.Hosting;

namespace Headroom.Server;

/// <summary>Puts a server together.</summary>
internal static class ServerBuilder
{
    public static WebApplication Build(ServerOptions options, Database database, Listeners listeners, Action<IServiceCollection>? configure)
    {
        // The empty builder reads no environment variable and no file, so the options alone decide what listens where.
        var builder =
            WebApplication.CreateEmptyBuilder(new() { ApplicationName = "Headroom.Server", ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrel(listeners.Configure);
        builder.Logging.AddServerLog(options.Quiet);
        builder.UseOrleans(silo => AddSilo(silo, options));
        AddServices(builder.Services, options, database);
        var console = IConsole.Find();
        console?.AddServices(builder.Services);
        configure?.Invoke(builder.Services);

        var app = builder.Build();
        app.UseRouting();
        app.UseMiddleware<RefusalMiddleware>();
        console?.AddTo(app);
        app.UseMiddleware<AdmissionMiddleware>();
        app.MapAdminApi();
        app.MapKeys();
        app.MapHomes();
        app.MapClock();
        app.MapParticipantApi();
        app.MapHealth();
        app.MapGrpcReflectionService().AllowAnyCaller();
        if (!options.Quiet)
        {
            app.MapMonitoring();
        }

        return app;
    }

    private static void AddSilo(ISiloBuilder silo, ServerOptions options)
    {
        if (options.Cluster is { } cluster)
        {
            silo.UseCluster(cluster);
        }
        else
        {
            silo.UseEmbeddedStore();
        }

        silo.AddMarketGrains();
        silo.CarryRefusals();
        SteadyTime.GiveToOrleans(silo.Services);
        if (!options.Quiet)
        {
            silo.AddMonitoring(options);
        }
    }

    private static void AddServices(IServiceCollection services, ServerOptions options, Database database)
    {
        services.AddSingleton(options).AddSingleton<IHostLifetime, OwnedLifetime>().AddStores(database);
        services.AddSingleton<ApiKeys>().AddSingleton<Credentials>().AddSingleton<CallerLimits>().AddSingleton<Homes>();
        services.AddSingleton<ICoordinatorAccess, CoordinatorAccess>().AddSingleton<Sessions>().AddSingleton<Uploads>();
        services.AddSingleton<RefusalReporter>().AddSingleton<CallInterceptor>();
        services.AddAdminApi();
        services.AddRouting().AddProblemDetails().Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        services.AddHealth().AddGrpcReflection().AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = options.Limits.MessageBytes;
            grpc.Interceptors.Add<CallInterceptor>();
        });
    }

    /// <summary>Leaves Ctrl-C and SIGTERM to the program that started the server.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}

using Headroom.Clearing;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;
using Headroom.Simulation;
using Headroom.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Headroom.Cli;

/// <summary>A server in this process that keeps a simulation's time.</summary>
internal sealed class SimulationServer(HeadroomServer server, string adminKey, SimulationClock clock) : IAsyncDisposable
{
    public Uri HttpAddress => server.HttpAddress;

    public ServedPlatform Platform { get; } = new(server.HttpAddress, server.GrpcAddress, adminKey, clock);

    public static async Task<SimulationServer> StartAsync(
        ServerOptions options, SimulationClock clock, IProgress<ClearingProgress>? progress)
    {
        var server = await HeadroomServer.StartAsync(options, services => services
            .AddSingleton(new MarketClock(clock))
            .AddSingleton(new SolverSetup { RulebookTimeLimits = false, Progress = progress }));
        try
        {
            return new(server, server.FirstAdminKey ?? await server.IssueKeyAsync(new Caller("simulate", Role.Operator)), clock);
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    /// <summary>The market tries a failed write again for ever, so on a full disk a simulation would only hang. This fails it.</summary>
    public async Task<(MarketCase Case, MarketResult Result)> PlayAsync(ISimulation simulation, CancellationToken stop)
    {
        var failure = ((SqliteDatabase)server.Services.GetRequiredService<Database>()).FirstFailure;
        var play = simulation.PlayAsync(Platform, stop);
        return await Task.WhenAny(failure, play) == failure ? throw await failure : await play;
    }

    public async ValueTask DisposeAsync()
    {
        Platform.Dispose();
        await server.DisposeAsync();
    }
}

using System.Diagnostics;
using Headroom.Admin;
using Headroom.Clearing;
using Headroom.Operations;
using Headroom.Server;
using Microsoft.Extensions.DependencyInjection;

namespace Headroom.Benchmarks;

/// <summary>A server on the embedded store, in this process, that keeps count of the time its engine takes.</summary>
internal sealed class LoadServer : IAsyncDisposable
{
    private long solveTicks;

    public HeadroomServer Server { get; private set; } = null!;

    public AdminClient Staff { get; private set; } = null!;

    public TimeSpan Solving => TimeSpan.FromTicks(Interlocked.Read(ref solveTicks));

    /// <summary>Runs on the solver's thread, before the engine.</summary>
    public Action? BeforeSolve { get; set; }

    public static async Task<LoadServer> StartAsync()
    {
        var load = new LoadServer();
        var setup = new SolverSetup
        {
            RulebookTimeLimits = false,
            Clear = (market, options, stop) =>
            {
                load.BeforeSolve?.Invoke();
                var began = Stopwatch.GetTimestamp();
                var result = MarketClearing.Clear(market, options, stop);
                Interlocked.Add(ref load.solveTicks, Stopwatch.GetElapsedTime(began).Ticks);
                return result;
            },
        };
        load.Server = await HeadroomServer.StartAsync(ServerOptions.Temporary(), services => services.AddSingleton(setup));
        load.Staff = new AdminClient(load.Server.HttpAddress, load.Server.FirstAdminKey!);
        return load;
    }

    public Task<LoadMarket> AddMarketAsync(string id, int resources) => LoadMarket.CreateAsync(Staff, Server.GrpcAddress, id, resources);

    public ValueTask DisposeAsync()
    {
        Staff.Dispose();
        return Server.DisposeAsync();
    }
}

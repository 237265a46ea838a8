using System.Diagnostics;
using System.Globalization;
using System.Net;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Headroom.Benchmarks;

/// <summary>Durable offers a second, beside a gRPC method that only stores the same request in the same kind of store.</summary>
internal static class OffersBenchmark
{
    private const int Resources = 1_000, Callers = 250, Spells = 6;

    /// <param name="arguments">Seconds for each of the spells that make a row. Default: 3.</param>
    public static async Task RunAsync(string[] arguments)
    {
        var spell = TimeSpan.FromSeconds(arguments is [var seconds] ? double.Parse(seconds, CultureInfo.InvariantCulture) : 3);
        var folder = Directory.CreateTempSubdirectory("headroom-benchmark-");
        await using (var database = await SqliteDatabase.OpenAsync(folder.FullName))
        {
            await using var bare = await StartBareAsync(database);
            await using var server = await LoadServer.StartAsync();
            using var market = await server.AddMarketAsync("busy", Resources);
            using var limited = await server.AddMarketAsync("limited", Resources);
            await limited.SetLimitsAsync();
            var run = await market.OpenAsync(Timeframe.DayAhead, 0);
            await limited.OpenAsync(Timeframe.DayAhead, 0);
            var grpc = server.Server.GrpcAddress;
            (string Name, Uri Address, LoadMarket Market)[] methods =
            [
                ("Bare: one group-committed write", new Uri(bare.Urls.Single()), market),
                ("SubmitOffer", grpc, market),
                ("SubmitOffer under a credit limit", grpc, limited),
                ("SubmitOffer during a solve", grpc, market),
            ];
            var rows = Array.ConvertAll(methods, _ => new List<double>());
            var cpu = new double[methods.Length];
            async Task MeasureAsync(int row)
            {
                var before = Environment.CpuUsage.TotalTime;
                rows[row].AddRange(await LoadAsync(methods[row].Address, methods[row].Market, run, spell));
                cpu[row] += (Environment.CpuUsage.TotalTime - before).TotalMicroseconds;
            }

            var idle = methods.Length - 1;
            foreach (var method in methods[..idle])
            {
                await LoadAsync(method.Address, method.Market, run, Spells * spell);
            }

            // In turns, so that a slow spell of the machine falls on each.
            for (var turn = 0; turn < idle * Spells; turn++)
            {
                await MeasureAsync(turn % idle);
            }

            await WhileSolvingAsync(server, async () =>
            {
                for (var turn = 0; turn < Spells; turn++)
                {
                    await MeasureAsync(idle);
                }
            });
            Console.WriteLine("| Method | Calls a second | × bare | × SubmitOffer | Median ms | p99 ms | Process CPU µs a call |");
            Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
            foreach (var (row, name) in methods.Select(method => method.Name).Index())
            {
                var sorted = rows[row].Order().ToList();
                Console.WriteLine($"| {name} | {sorted.Count / (Spells * spell.TotalSeconds):N0} "
                    + $"| {(double)sorted.Count / rows[0].Count:0.00} | {(double)sorted.Count / rows[1].Count:0.00} | "
                    + $"{sorted[sorted.Count / 2]:0} | {sorted[(int)(0.99 * sorted.Count)]:0} | {cpu[row] / sorted.Count:0} |");
            }
        }

        folder.Delete(recursive: true);
    }

    /// <summary>
    /// A busy loop on the solver's thread stands for a long solve, since it can be made to last exactly as long as needed.
    /// </summary>
    private static async Task WhileSolvingAsync(LoadServer server, Func<Task> measure)
    {
        using var slow = await server.AddMarketAsync("slow", 10);
        TaskCompletionSource began = new(TaskCreationOptions.RunContinuationsAsynchronously), done = new();
        server.BeforeSolve = () =>
        {
            for (began.TrySetResult(); !done.Task.IsCompleted;)
            {
                Thread.SpinWait(1_000);
            }
        };
        var run = await slow.OpenAsync(Timeframe.DayAhead, 0);
        await slow.BidAsync(run);
        await slow.Admin.CloseRunAsync(run, "A benchmark");
        await began.Task;
        await measure();
        done.SetResult();
        await slow.SettledAsync(run);
    }

    /// <returns>The milliseconds that each call took.</returns>
    private static async Task<IEnumerable<double>> LoadAsync(Uri address, LoadMarket market, string run, TimeSpan spell)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false, EnableMultipleHttp2Connections = true });
        using var channel = GrpcChannel.ForAddress(address, new() { HttpClient = http });
        var (bidding, clock) = (new V1.BiddingService.BiddingServiceClient(channel), Stopwatch.StartNew());
        var callers = Enumerable.Range(0, Callers).Select(caller => Task.Run(async () =>
        {
            var taken = new List<double>();
            for (var resource = caller; clock.Elapsed < spell; resource = (resource + Callers) % Resources)
            {
                var (request, began) = (market.Offer(run, resource), Stopwatch.GetTimestamp());
                await bidding.SubmitOfferAsync(request, [new("authorization", $"Bearer {market.Keys[LoadMarket.OwnerOf(resource)]}")]);
                taken.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            }

            return taken;
        }));
        return (await Task.WhenAll(callers)).SelectMany(taken => taken);
    }

    private static async Task<WebApplication> StartBareAsync(Database database)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, socket => socket.Protocols = HttpProtocols.Http2));
        builder.Services.AddRouting().AddSingleton(new BareBidding(database)).AddGrpc();
        var app = builder.Build();
        app.MapGrpcService<BareBidding>();
        await app.StartAsync();
        return app;
    }

    private sealed class BareBidding(Database database) : V1.BiddingService.BiddingServiceBase
    {
        public override async Task<V1.SubmitOfferResponse> SubmitOffer(V1.SubmitOfferRequest request, ServerCallContext context)
        {
            const string Upsert = """
                INSERT INTO grain_states (grain, name, market, etag, state) VALUES (@ResourceId, '', '', @RequestId, @state)
                ON CONFLICT DO UPDATE SET etag = excluded.etag, state = excluded.state
                """;
            var row = new { request.ResourceId, request.RequestId, state = request.ToByteArray() };
            await database.WriteAsync(transaction => transaction.ExecuteAsync(Upsert, row), context.CancellationToken);
            return new() { Receipt = new() };
        }
    }
}

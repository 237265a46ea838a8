using Dapper;
using Headroom.Operations;
using Headroom.Storage;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;

namespace Headroom.Server.Tests;

/// <summary>
/// After a region's loss, grain state and the database come back from different moments. Two backups stand for the replicas.
/// </summary>
public sealed class ReplicaLagTests
{
    [Fact]
    public async Task A_run_settles_once_with_the_same_books_whichever_store_is_behind()
    {
        var folder = "";
        void Snapshot(string name) => Backup.Write(folder, Path.Combine(folder, name));
        var engine = new SolverSetup();
        await using var lost = await TestServer.StartAsync(services => services.AddSingleton(engine with
        {
            Clear = (market, options, stopping) =>
            {
                Snapshot("sealed");
                return engine.Clear(market, options, stopping);
            },
        }));
        folder = lost.Options.Data!;
        var market = await lost.AddDrillMarketAsync("west");
        var run = await market.OpenAsync();
        await market.BidAsync(run);

        // While tomorrow's run is open, the month, which is long past, is not invoiced.
        await market.OpenAsync(minute: 24 * 60);
        Snapshot("open");
        await market.CloseAsync(run);
        await market.SettledAsync(run);
        Snapshot("settled");
        var books = await market.AsStaffAsync(admin => admin.DownloadAsync($"days/{DrillMarket.Day:O}/books"));

        foreach (var (grains, database) in new[] { ("sealed", "open"), ("open", "settled") })
        {
            var data = Path.Combine(folder, $"{grains}-{database}");
            Backup.Restore(Path.Combine(folder, database), data);
            using (var store = SqliteFile.Connection(Path.Combine(data, SqliteDatabase.FileName), SqliteOpenMode.ReadWrite))
            {
                const string Graft =
                    "ATTACH @file AS other; DELETE FROM grain_states; INSERT INTO grain_states SELECT * FROM other.grain_states";
                store.Execute(Graft, new { file = Path.Combine(folder, grains) });
            }

            await using var survivor = await TestServer.StartAsync(options: lost.Options with { Data = data });
            using var resumed = new DrillMarket("west", new Staff(survivor.AdminKey, survivor.Server.HttpAddress));
            await resumed.CloseAsync(run);
            await resumed.SettledAsync(run);

            Assert.Equal(books, await resumed.AsStaffAsync(admin => admin.DownloadAsync($"days/{DrillMarket.Day:O}/books")));
            Assert.Equal(2, await survivor.Get<Feeds>().LastAsync("west", "alder"));
        }
    }
}

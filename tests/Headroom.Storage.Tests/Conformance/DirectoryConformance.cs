using Headroom.Market;

namespace Headroom.Storage.Tests;

public sealed class SqliteDirectoryTests() : DirectoryConformance(Engine.Sqlite);

public sealed class PostgresDirectoryTests() : DirectoryConformance(Engine.Postgres)
{
    [Fact]
    public async Task A_move_waits_for_the_write_in_flight_and_no_later_write_overtakes_it()
    {
        var markets = new MarketDirectory(Database);
        await markets.AddAsync("west");
        var inside = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
        var release = new TaskCompletionSource<bool>();
        var earlier = Database.WriteAtHomeAsync(
            "west",
            async transaction =>
            {
                inside.SetResult(await transaction.FirstAsync<int>("SELECT pg_backend_pid()"));
                return await release.Task;
            },
            default);
        var writer = await inside.Task;

        var move = markets.MoveAsync("west", "north", Act("move"));
        var mover = await WaiterAsync(move, writer);
        var later = new Archive(Database).AddAsync("west", "result", "run", []);
        await WaiterAsync(later, mover);
        release.SetResult(true);

        await Task.WhenAll(earlier, move);
        Assert.Equal(Refusal.Elsewhere, (await Assert.ThrowsAsync<RefusalException>(() => later)).Kind);
    }

    /// <summary>The server process that a call runs in, once it waits for another.</summary>
    private async Task<int> WaiterAsync(Task call, int holder)
    {
        const string Blocked = "SELECT pid FROM pg_stat_activity WHERE @holder = ANY (pg_blocking_pids(pid))";
        while (true)
        {
            Assert.False(call.IsCompleted, "It overtook the one before it.");
            if (await Database.QueryAsync<int>(Blocked, new { holder }, default) is [var waiter])
            {
                return waiter;
            }
        }
    }
}

public abstract class DirectoryConformance(Engine engine) : Conformance(engine)
{
    [Fact]
    public async Task After_a_move_the_old_home_can_neither_publish_nor_settle()
    {
        var (markets, archive) = (new MarketDirectory(Database), new Archive(Database));
        Assert.Equal((true, false, true), (await markets.AddAsync("west"), await markets.AddAsync("west"), await markets.AddAsync("east")));

        Assert.Equal(new MarketHome("west", "north", 2), await markets.MoveAsync("west", "north", Act("move")));
        Assert.Equal(new MarketHome("west", "north", 2), await markets.MoveAsync("west", "north", Act("move again")));

        Func<Task>[] writes =
        [
            () => archive.AddAsync("west", "result", "run", []),
            () => archive.PutAsync("west", "meters", "day", []),
            () => new Feeds(Database).AppendAsync("west", "A", [new("award", [])]),
            () => new LedgerStore(Database).PostAsync("west", Postings.Payments(1)),
        ];
        await Assert.AllAsync(
            writes, async write => Assert.Equal(Refusal.Elsewhere, (await Assert.ThrowsAsync<RefusalException>(write)).Kind));
        Assert.Equal(["east"], await markets.HomedHereAsync());
        Assert.Equal("move", Assert.Single(await new ActionLog(Database).ListAsync("west")).Id);
        Assert.Equal(Bytes("kept"), await archive.AddAsync("east", "result", "run", Bytes("kept")));
    }

    [Fact]
    public async Task The_market_time_that_is_noted_never_goes_back()
    {
        var marks = new ClockMarks(Database);
        var noon = DateTimeOffset.UnixEpoch.AddHours(12);
        Assert.Null(await marks.FindReachedAsync());

        await marks.NoteReachedAsync(noon);
        await marks.NoteReachedAsync(noon.AddHours(-1));

        Assert.Equal(noon, await marks.FindReachedAsync());
    }

    [Fact]
    public async Task A_statement_that_the_database_refuses_is_told_from_an_outage()
    {
        var markets = new MarketDirectory(Database);
        await markets.AddAsync("west");

        var refused = await Assert.ThrowsAsync<StoreException>(() =>
            Database.WriteAsync(transaction => transaction.ExecuteAsync("INSERT INTO markets VALUES ('west', 'north', 1)"), default));
        Test.Fault = Fault.Before;
        var outage = await Assert.ThrowsAsync<StoreException>(() => markets.AddAsync("east"));

        Assert.Equal((true, false), (refused.IsPermanent, outage.IsPermanent));
    }

    [Fact]
    public async Task Each_staff_action_is_logged_once_in_one_order()
    {
        var log = new ActionLog(Database);

        await Task.WhenAll(Enumerable.Range(0, 20).Select(index => log.RecordAsync("west", Act($"act {index / 2}"))));

        var logged = await log.ListAsync("west");
        Assert.Equal(Enumerable.Range(1, 10), logged.Select(act => (int)act.Sequence));
        Assert.Equal(Act(logged[7].Id) with { Sequence = 8 }, Assert.Single(await log.ListAsync("west", after: 7, limit: 1)));
        await AssertAppendOnlyAsync("UPDATE staff_actions SET who = 'someone else'");
    }

    [Fact]
    public async Task Of_racing_writers_one_makes_the_first_key_and_one_rotates_it()
    {
        var keys = new KeyStore(Database);
        static StoredKey Key(string id) => new(id, $"hash of {id}", "admin", "Operator", null, null, DateTimeOffset.UnixEpoch, null);

        Assert.Single(await RaceAsync(8, silo => keys.AddFirstAsync(Key($"first {silo}"), Act($"issue {silo}"))), added => added);
        var first = Assert.Single(await keys.ListAsync(null));
        Assert.Single(
            await RaceAsync(8, silo => keys.EndAsync(first, first.Created, Key($"next {silo}"), Act($"rotate {silo}"))), ended => ended);

        Assert.Equal(2, (await keys.ListAsync(null)).Count);
        Assert.Equal(first with { Expires = first.Created }, await keys.FindByHashAsync(first.Sha256));
    }

    protected static StaffAction Act(string id) => new(id, DateTimeOffset.UnixEpoch.AddTicks(123), "desk 1", "suspend", "a storm", "{}");
}

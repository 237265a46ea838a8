using Dapper;
using Microsoft.Data.Sqlite;

namespace Headroom.Storage.Tests;

public sealed class EmbeddedStoreTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("headroom-test-").FullName;

    private string StoreFile => Path.Combine(folder, SqliteDatabase.FileName);

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public async Task Writes_that_queue_share_one_flush_and_a_refused_one_fails_alone()
    {
        await using var database = await SqliteDatabase.OpenAsync(folder);
        var (inside, release) =
            (new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously), new TaskCompletionSource<int>());
        var slow = database.WriteAsync(_ => inside.TrySetResult() ? release.Task : throw new InvalidOperationException(), default);
        await inside.Task;
        var markets = new MarketDirectory(database);

        var queued = Enumerable.Range(0, 100).Select(index => markets.AddAsync($"market-{index}")).ToList();
        var refused = database.WriteAsync(transaction => transaction.ExecuteAsync("DELETE FROM markets; DROP TABLE absent"), default);
        Assert.DoesNotContain(queued, write => write.IsCompleted);
        release.SetResult(0);

        await Task.WhenAll([slow, .. queued]);
        await Assert.ThrowsAsync<StoreException>(() => refused);
        Assert.Equal((2, 100), (database.Commits, (await markets.ListAsync()).Count));
        Assert.Equal(("wal", 2), (await PragmaAsync<string>(database, "journal_mode"), await PragmaAsync<int>(database, "synchronous")));
    }

    [Fact]
    public async Task A_full_store_refuses_clearly_keeps_what_it_acknowledged_and_recovers()
    {
        await using var database = await SqliteDatabase.OpenAsync(folder);
        var books = new LedgerStore(database);
        await PragmaAsync<long>(database, $"max_page_count = {await PragmaAsync<long>(database, "page_count") + 30}");

        var writes = Enumerable.Range(1, 60).Select(version => books.PostAsync("west", Postings.Payments(version, 20))).ToList();
        var failures = await Task.WhenAll(writes.Select(async write => await Record.ExceptionAsync(() => write)));

        Assert.NotEmpty(failures.OfType<StoreException>());
        Assert.All(failures.OfType<Exception>(), error => Assert.Contains("disk is full", error.Message, StringComparison.Ordinal));
        var posted = await books.ReadDayAsync("west", Postings.Day);
        Assert.Equal(Enumerable.Range(1, 60).Where(version => failures[version - 1] is null), posted.Select(posting => posting.Version));
        Assert.All(posted, posting => Assert.Equal(40, posting.Lines.Count));
        await PragmaAsync<long>(database, "max_page_count = 1000000");
        Assert.True(await books.PostAsync("west", Postings.Payments(61, 20)));
        Assert.Equal("ok", await PragmaAsync<string>(database, "integrity_check"));
    }

    [Theory]
    [InlineData("CREATE TABLE store_format (version BIGINT); INSERT INTO store_format VALUES (999)", "has format 999")]
    [InlineData(
        "PRAGMA journal_mode = WAL; CREATE TABLE store_format (version BIGINT); INSERT INTO store_format VALUES (999)", "has format 999")]
    [InlineData("CREATE TABLE recipes (name TEXT)", "another program's")]
    [InlineData(null, "not a Headroom store")]
    public async Task A_newer_or_foreign_file_is_refused_untouched(string? script, string expected)
    {
        await File.WriteAllTextAsync(StoreFile, script is null ? new string('x', 5000) : "");
        using (var other = SqliteFile.Connection(StoreFile, SqliteOpenMode.ReadWrite))
        {
            _ = script is null ? 0 : other.Execute(script);
        }

        var before = await File.ReadAllBytesAsync(StoreFile);

        Exception[] refusals =
        [
            await Assert.ThrowsAsync<StoreException>(() => SqliteDatabase.OpenAsync(folder)),
            Assert.Throws<StoreException>(() => Backup.Restore(StoreFile, Path.Combine(folder, "restored"))),
        ];

        Assert.All(refusals, error => Assert.Contains(expected, error.Message, StringComparison.Ordinal));
        Assert.Equal(before, await File.ReadAllBytesAsync(StoreFile));
        Assert.Empty(Directory.GetFiles(Path.Combine(folder, "restored"), "*.db*"));
    }

    [Fact]
    public async Task A_backup_taken_during_writes_has_every_earlier_posting_and_no_half_of_one()
    {
        var (backup, restored) = (Path.Combine(folder, "backup"), Path.Combine(folder, "restored"));
        await using var database = await SqliteDatabase.OpenAsync(folder);
        var books = new LedgerStore(database);
        await books.PostAsync("west", Postings.Payments(1, 200));
        var copying = Task.Run(() => Backup.Write(folder, backup));
        for (var version = 2; version < 500 && !copying.IsCompleted; version++)
        {
            await books.PostAsync("west", Postings.Payments(version, 200));
        }

        await copying;
        Backup.Restore(backup, restored);

        await using var copy = await SqliteDatabase.OpenAsync(restored);
        var postings = await new LedgerStore(copy).ReadDayAsync("west", Postings.Day);
        Assert.Equal(Enumerable.Range(1, Math.Max(1, postings.Count)), postings.Select(posting => posting.Version));
        Assert.All(postings, posting => Assert.Equal(400, posting.Lines.Count));
        await Assert.ThrowsAsync<StoreException>(
            () => copy.WriteAsync(transaction => transaction.ExecuteAsync("DELETE FROM postings"), default));
    }

    [Fact]
    public void The_lock_file_is_open_for_writing_which_a_lock_on_NFS_needs()
    {
        using var claim = StoreFolder.Claim(folder);

        Assert.True(claim.CanWrite);
    }

    [Fact]
    public async Task Neither_backup_nor_restore_replaces_anything()
    {
        var backup = Path.Combine(folder, "backup");
        static string Refusal(Action act) => Assert.Throws<StoreException>(act).Message;
        Assert.Contains("no store", Refusal(() => Backup.Write(folder, backup)), StringComparison.Ordinal);
        await using (await SqliteDatabase.OpenAsync(folder))
        {
            Backup.Write(folder, backup);
            Assert.Contains("already exists", Refusal(() => Backup.Write(folder, backup)), StringComparison.Ordinal);
            Assert.Contains("Another process", Refusal(() => Backup.Restore(backup, folder)), StringComparison.Ordinal);
        }

        Assert.Contains("already holds a store", Refusal(() => Backup.Restore(backup, folder)), StringComparison.Ordinal);
    }

    private static async Task<T> PragmaAsync<T>(Database database, string pragma) =>
        (await database.WriteAsync(transaction => transaction.FirstAsync<T>($"PRAGMA {pragma}"), default))!;
}

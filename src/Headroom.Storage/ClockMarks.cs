namespace Headroom.Storage;

/// <summary>What the silos of a deployment note about their clocks.</summary>
public sealed class ClockMarks(Database database)
{
    private const string Reached = "reached", Accepted = "accepted", Offset = "offset";

    private const string Upsert =
        "INSERT INTO clock_marks (name, ticks) VALUES (@name, @ticks) ON CONFLICT (name) DO UPDATE SET ticks = excluded.ticks";

    /// <summary>The latest market time that any silo has noted.</summary>
    public Task<DateTimeOffset?> FindReachedAsync(CancellationToken cancellation = default) => FindAsync(Reached, cancellation);

    /// <summary>An earlier time than the one noted changes nothing.</summary>
    public Task NoteReachedAsync(DateTimeOffset time, CancellationToken cancellation = default) => database.WriteAsync(
        transaction => transaction.ExecuteAsync(
            $"{Upsert} WHERE clock_marks.ticks < excluded.ticks", new { name = Reached, ticks = time.UtcTicks }),
        cancellation);

    /// <summary>Notes how a system clock that is believed stands to the database server's own.</summary>
    public Task NoteTimeAsync(DateTimeOffset now, CancellationToken cancellation = default) => database.Dialect.OwnClock is { } clock
        ? database.WriteAsync(
            transaction => transaction.ExecuteAsync(
                Upsert.Replace("@ticks", $"@ticks - {clock}", StringComparison.Ordinal), new { name = Offset, ticks = now.UtcTicks }),
            cancellation)
        : Task.CompletedTask;

    /// <summary>
    /// What the clock that was last noted shows by now, with the database server's counting the time since. So a silo that starts can tell
    /// downtime from a wrong clock. Null for the embedded store.
    /// </summary>
    public Task<DateTimeOffset?> FindTimeAsync(CancellationToken cancellation = default) => database.Dialect.OwnClock is { } clock
        ? FindAsync(Offset, cancellation, $"ticks + {clock}")
        : Task.FromResult<DateTimeOffset?>(null);

    /// <summary>The time that staff last vouched for.</summary>
    public Task<DateTimeOffset?> FindAcceptedAsync(CancellationToken cancellation = default) => FindAsync(Accepted, cancellation);

    /// <param name="action">Goes into the log of acts that belong to no one market.</param>
    public Task AcceptAsync(DateTimeOffset time, StaffAction action, CancellationToken cancellation = default) => database.WriteAsync(
        async transaction =>
        {
            await ActionLog.RecordAsync(transaction, KeyStore.AllMarkets, action);
            return await transaction.ExecuteAsync(Upsert, new { name = Accepted, ticks = time.UtcTicks });
        },
        cancellation);

    private async Task<DateTimeOffset?> FindAsync(string name, CancellationToken cancellation, string column = "ticks") =>
        await database.QueryAsync<long>($"SELECT {column} FROM clock_marks WHERE name = @name", new { name }, cancellation) is [var ticks]
            ? new DateTimeOffset(ticks, TimeSpan.Zero)
            : null;
}

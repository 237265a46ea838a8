namespace Headroom.Storage;

/// <summary>All that differs between SQLite's SQL and PostgreSQL's.</summary>
/// <param name="Name">Marks the migration scripts that only this kind of database runs.</param>
/// <param name="HoldHome">Reads the home of <c>@market</c>, and shares the turn <c>@name</c> until the transaction ends.</param>
/// <param name="TakeTurn">Locks <c>@name</c> until the transaction ends. Null where there is only ever one writer.</param>
/// <param name="JsonRows">A table with one <c>value</c> for each element of the JSON array <c>@rows</c>.</param>
/// <param name="CountTables">Counts the tables called <c>@name</c>.</param>
/// <param name="OwnClock">The server's time in 100 ns from 1970. Null where the database has only this machine's clock.</param>
/// <param name="PollEvery">How often to look for other processes' writes.</param>
internal sealed record Dialect(
    string Name, string HoldHome, string? TakeTurn, string JsonRows, string CountTables, string? OwnClock, TimeSpan PollEvery)
{
    public static Dialect Sqlite { get; } = new(
        "sqlite",
        HoldHome: "SELECT region FROM markets WHERE market = @market",
        TakeTurn: null,
        JsonRows: "json_each(@rows)",
        CountTables: "SELECT count(*) FROM sqlite_schema WHERE name = @name",
        OwnClock: null,
        PollEvery: TimeSpan.FromSeconds(30));

    public static Dialect Postgres { get; } = new(
        "postgres",
        // A row's later sharers overtake a waiting update for ever, where an advisory lock queues them behind it. FOR SHARE then reads
        // the row as the move left it.
        HoldHome: """
            SELECT region FROM markets, pg_advisory_xact_lock_shared(hashtextextended(@name, 0)) WHERE market = @market FOR SHARE OF markets
            """,
        TakeTurn: "SELECT pg_advisory_xact_lock(hashtextextended(@name, 0))",
        JsonRows: "jsonb_array_elements(CAST(@rows AS jsonb))",
        CountTables: "SELECT count(*) FROM pg_tables WHERE schemaname = current_schema() AND tablename = @name",
        OwnClock: "CAST(extract(epoch FROM clock_timestamp()) * 10000000 AS BIGINT)",
        PollEvery: TimeSpan.FromMilliseconds(250));
}

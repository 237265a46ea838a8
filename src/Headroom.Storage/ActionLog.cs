namespace Headroom.Storage;

/// <summary>Something that staff did: who, when and why.</summary>
/// <param name="Id">Names the act within its market, so that recording it again adds nothing.</param>
public sealed record StaffAction(string Id, DateTimeOffset At, string Who, string Action, string Reason, string Detail = "")
{
    /// <summary>Its place in the market's log, from 1. Set when it is read.</summary>
    public long Sequence { get; init; }
}

/// <summary>The append-only record of what staff did in each market.</summary>
public sealed class ActionLog(Database database)
{
    public Task RecordAsync(string market, StaffAction action, CancellationToken cancellation = default) =>
        database.WriteAsync(transaction => RecordAsync(transaction, market, action), cancellation);

    public async Task<IReadOnlyList<StaffAction>> ListAsync(
        string market, long after = 0, int limit = 1000, CancellationToken cancellation = default)
    {
        const string Query = """
            SELECT sequence, id, at, who, action, reason, detail FROM staff_actions WHERE market = @market AND sequence > @after
            ORDER BY sequence LIMIT @limit
            """;
        var rows = await database
            .QueryAsync<(long Sequence, string Id, string At, string Who, string Action, string Reason, string Detail)>(
                Query, new { market, after, limit }, cancellation);
        return rows.ConvertAll(row =>
            new StaffAction(row.Id, Column.Instant(row.At), row.Who, row.Action, row.Reason, row.Detail) { Sequence = row.Sequence });
    }

    /// <summary>How many acts there are, which is the last one's sequence number.</summary>
    public async Task<long> CountAsync(string market, CancellationToken cancellation = default) =>
        (await database.QueryAsync<long>("SELECT count(*) FROM staff_actions WHERE market = @market", new { market }, cancellation))[0];

    /// <summary>Records an act in the transaction that carries it out.</summary>
    internal static async Task<int> RecordAsync(Transaction transaction, string market, StaffAction action)
    {
        const string Insert = """
            INSERT INTO staff_actions (market, sequence, id, at, who, action, reason, detail)
            SELECT @market, coalesce(max(sequence), 0) + 1, @Id, @at, @Who, @Action, @Reason, @Detail
            FROM staff_actions WHERE market = @market
            ON CONFLICT (market, id) DO NOTHING
            """;
        await transaction.TakeTurnAsync($"actions/{market}");
        return await transaction.ExecuteAsync(
            Insert, new { market, action.Id, at = Column.Text(action.At), action.Who, action.Action, action.Reason, action.Detail });
    }
}

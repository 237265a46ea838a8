using Headroom.Market;

namespace Headroom.Storage;

/// <summary>
/// Sums of the ledger, made in the database so that a month of lines need not be read. Both ends of a range of days are included.
/// </summary>
public sealed class LedgerTotals(Database database)
{
    private const string Days = "market = @market AND day BETWEEN @from AND @to";

    /// <summary>Each posting with its reason, in order.</summary>
    public async Task<IReadOnlyList<(PostingId Id, string Reason)>> PostingsAsync(
        string market, DateOnly from, DateOnly to, CancellationToken cancellation = default)
    {
        var rows = await database.QueryAsync<(string Day, int Version, string Reason)>(
            $"SELECT day, version, reason FROM postings WHERE {Days} ORDER BY day, version",
            new { market, from = Column.Text(from), to = Column.Text(to) },
            cancellation);
        return rows.ConvertAll(row => (new PostingId(Column.Day(row.Day), row.Version), row.Reason));
    }

    /// <summary>Each party's totals, in order of day, version and charge.</summary>
    /// <param name="coordinator">Null is every party, the operator's accounts included.</param>
    public async Task<ILookup<Party, ChargeTotal>> ByChargeAsync(
        string market, string? coordinator, DateOnly from, DateOnly to, CancellationToken cancellation = default)
    {
        var rows = await database.QueryAsync<(string Party, long IsAccount, string Day, int Version, string Charge, long Cents)>(
            $"""
            SELECT party, is_account, day, version, charge, CAST(sum(cents) AS BIGINT) FROM ledger_lines
            WHERE {Days} {(coordinator is null ? "" : "AND party = @coordinator AND is_account = 0")}
            GROUP BY party, is_account, day, version, charge
            """,
            new { market, coordinator, from = Column.Text(from), to = Column.Text(to) },
            cancellation);
        return rows.OrderBy(row => row.Day, StringComparer.Ordinal).ThenBy(row => row.Version)
            .ThenBy(row => row.Charge, StringComparer.Ordinal)
            .ToLookup(row => new Party(row.Party, row.IsAccount == 1), row =>
                new ChargeTotal(Column.Day(row.Day), row.Version, row.Charge, row.Cents * 0.01m));
    }

    /// <summary>Account → what the days' own lines have left in it, without those of a month.</summary>
    public async Task<IReadOnlyDictionary<string, decimal>> ByAccountAsync(
        string market, DateOnly from, DateOnly to, CancellationToken cancellation = default)
    {
        var rows = await database.QueryAsync<(string Account, long Cents)>(
            $"""
            SELECT party, CAST(sum(cents) AS BIGINT) FROM ledger_lines
            WHERE {Days} AND is_account = 1 AND stage <> @month GROUP BY party
            """,
            new { market, from = Column.Text(from), to = Column.Text(to), month = nameof(SettlementStage.Month) },
            cancellation);
        return rows.ToDictionary(row => row.Account, row => row.Cents * 0.01m);
    }

    /// <summary>Every line of one charge, reversals included, in the order in which they were posted.</summary>
    public async Task<IReadOnlyList<LedgerLine>> LinesAsync(
        string market, string charge, DateOnly from, DateOnly to, CancellationToken cancellation = default)
    {
        var rows = await database.QueryAsync<LedgerRow>(
            $"""
            SELECT day, version, {LedgerRow.Columns}, is_account AS IsAccount FROM ledger_lines
            WHERE {Days} AND charge = @charge ORDER BY day, version, line
            """,
            new { market, charge, from = Column.Text(from), to = Column.Text(to) },
            cancellation);
        return rows.ConvertAll(row => row.ToLine());
    }
}

using System.Security.Cryptography;
using System.Text;
using Headroom.Market;

namespace Headroom.Storage;

/// <summary>The books. Postings are only ever added, whole, and each sums to exactly 0.</summary>
public sealed class LedgerStore(Database database)
{
    private const int LinesPerStatement = 2000;

    /// <returns>False if this very posting is already in the books.</returns>
    /// <exception cref="RefusalException">Another posting has its day and version.</exception>
    /// <exception cref="ArgumentException">Its lines do not sum to 0, or one is not a whole number of cents.</exception>
    public async Task<bool> PostAsync(string market, Posting posting, CancellationToken cancellation = default)
    {
        const string InsertHead = """
            INSERT INTO postings (market, day, version, reason, sha256) VALUES (@market, @day, @Version, @Reason, @sha256)
            ON CONFLICT DO NOTHING
            """;
        const string StoredHash = "SELECT sha256 FROM postings WHERE market = @market AND day = @day AND version = @Version";
        var insertLines = $"""
            INSERT INTO ledger_lines (market, day, version, {LedgerRow.Columns})
            SELECT @market, @day, @Version, {LedgerRow.FromJson} FROM {database.Dialect.JsonRows}
            """;

        CheckBalance(posting);
        var chunks = posting.Lines.Index().Chunk(LinesPerStatement).Select(LedgerRow.ToJson).ToList();
        var head = new { market, day = Column.Text(posting.Day), posting.Version, posting.Reason, sha256 = Hash(chunks) };
        return await database.WriteAtHomeAsync(
            market,
            async transaction =>
            {
                if (await transaction.ExecuteAsync(InsertHead, head) == 0)
                {
                    return await transaction.FirstAsync<string>(StoredHash, head) == head.sha256
                        ? false
                        : throw new RefusalException(
                            Refusal.Conflict, $"Version {posting.Version} of {head.day} is already posted, with other lines.");
                }

                await transaction.ExecuteAsync(insertLines, chunks.Select(rows => new { market, head.day, posting.Version, rows }));
                return true;
            },
            cancellation);
    }

    /// <summary>A day's postings, in order of version.</summary>
    public Task<IReadOnlyList<Posting>> ReadDayAsync(string market, DateOnly day, CancellationToken cancellation = default) =>
        ReadAsync(market, null, day, day, cancellation);

    /// <summary>One coordinator's statements for the days <paramref name="from"/> to <paramref name="to"/>, both included.</summary>
    public async Task<IReadOnlyList<Statement>> ReadStatementsAsync(
        string market, string coordinator, DateOnly from, DateOnly to, CancellationToken cancellation = default) =>
        [.. (await ReadAsync(market, coordinator, from, to, cancellation)).SelectMany(posting => posting.Statements())];

    /// <summary>The days that have a posting, in order.</summary>
    public async Task<IReadOnlyList<DateOnly>> DaysAsync(string market, CancellationToken cancellation = default) =>
        (await database.QueryAsync<string>(
            "SELECT DISTINCT day FROM postings WHERE market = @market ORDER BY day", new { market }, cancellation))
            .ConvertAll(Column.Day);

    private static void CheckBalance(Posting posting)
    {
        if (posting.Lines.FirstOrDefault(line => line.Amount != decimal.Round(line.Amount, 2)) is { } fractional)
        {
            throw new ArgumentException($"A {fractional.Charge} line is not a whole number of cents.", nameof(posting));
        }

        if (posting.Lines.Sum(line => line.Amount) is not 0 and var sum)
        {
            throw new ArgumentException($"The lines sum to {sum}, not 0.", nameof(posting));
        }
    }

    private static string Hash(List<string> chunks)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        chunks.ForEach(chunk => hash.AppendData(Encoding.UTF8.GetBytes(chunk)));
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private async Task<IReadOnlyList<Posting>> ReadAsync(
        string market, string? party, DateOnly from, DateOnly to, CancellationToken cancellation)
    {
        const string Days = "market = @market AND day BETWEEN @from AND @to";
        var values = new { market, party, from = Column.Text(from), to = Column.Text(to) };

        // Heads first: a posting that lands between the two reads is then left out whole.
        var heads = await database.QueryAsync<(string Day, int Version, string Reason)>(
            $"SELECT day, version, reason FROM postings WHERE {Days} ORDER BY day, version", values, cancellation);
        var rows = await database.QueryAsync<LedgerRow>(
            $"""
            SELECT day, version, {LedgerRow.Columns}, is_account AS IsAccount FROM ledger_lines
            WHERE {Days} {(party is null ? "" : "AND party = @party")} ORDER BY day, version, line
            """,
            values,
            cancellation);
        var lines = rows.ToLookup(row => (row.Day, row.Version), row => row.ToLine());
        return heads.ConvertAll(head => new Posting(Column.Day(head.Day), head.Version, head.Reason, [.. lines[(head.Day, head.Version)]]));
    }
}

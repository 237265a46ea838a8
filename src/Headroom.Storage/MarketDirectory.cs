using Headroom.Market;

namespace Headroom.Storage;

/// <param name="Epoch">Counts the homes that the market has had.</param>
public sealed record MarketHome(string Market, string Region, long Epoch);

/// <summary>Which markets there are, and the one region that may write for each.</summary>
public sealed class MarketDirectory(Database database)
{
    /// <summary>The market that a grain belongs to: its key up to the first slash.</summary>
    public static string MarketOf(GrainId grain) => grain.Key.ToString()?.Split('/', 2)[0] ?? "";

    /// <summary>Adds a market with this region as its home.</summary>
    /// <returns>False if it was already there.</returns>
    public Task<bool> AddAsync(string market, CancellationToken cancellation = default) =>
        database.WriteAsync(transaction => AddAsync(transaction, market, database.Region), cancellation);

    public async Task<MarketHome?> FindAsync(string market, CancellationToken cancellation = default) =>
        (await ReadAsync("WHERE market = @market", new { market }, cancellation)).SingleOrDefault();

    public async Task<MarketHome> GetAsync(string market, CancellationToken cancellation = default) =>
        await FindAsync(market, cancellation) ?? throw new RefusalException(Refusal.NotFound, $"There is no market {market}.");

    public async Task<IReadOnlyList<MarketHome>> ListAsync(CancellationToken cancellation = default) =>
        await ReadAsync("ORDER BY market", null, cancellation);

    public async Task<IReadOnlyList<string>> HomedHereAsync(CancellationToken cancellation = default) =>
        await database.QueryAsync<string>(
            "SELECT market FROM markets WHERE region = @Region ORDER BY market", new { database.Region }, cancellation);

    /// <summary>Gives a market a new home. It waits for the old home's writes in flight, and needs no answer from there.</summary>
    public async Task<MarketHome> MoveAsync(string market, string region, StaffAction action, CancellationToken cancellation = default)
    {
        const string Update = "UPDATE markets SET region = @region, epoch = epoch + 1 WHERE market = @market AND region <> @region";
        await database.WriteAsync(
            async transaction =>
            {
                await transaction.TakeTurnAsync(Database.HomeTurn(market));
                var moved = await transaction.ExecuteAsync(Update, new { market, region }) == 1;
                return moved ? await ActionLog.RecordAsync(transaction, market, action) : 0;
            },
            cancellation);
        return await GetAsync(market, cancellation);
    }

    internal static async Task<bool> AddAsync(Transaction transaction, string market, string region)
    {
        const string Insert = "INSERT INTO markets (market, region, epoch) VALUES (@market, @region, 1) ON CONFLICT DO NOTHING";
        return await transaction.ExecuteAsync(Insert, new { market, region }) == 1;
    }

    private async Task<List<MarketHome>> ReadAsync(string clause, object? values, CancellationToken cancellation)
    {
        var rows = await database.QueryAsync<(string Market, string Region, long Epoch)>(
            $"SELECT market, region, epoch FROM markets {clause}", values, cancellation);
        return rows.ConvertAll(row => new MarketHome(row.Market, row.Region, row.Epoch));
    }
}

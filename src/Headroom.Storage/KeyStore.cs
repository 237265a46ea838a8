namespace Headroom.Storage;

/// <summary>An API key. Its secret is not kept, only the secret's hash.</summary>
/// <param name="Market">Null covers every market.</param>
/// <param name="Expires">When it stops working. Revoking a key sets this.</param>
public sealed record StoredKey(
    string Id, string Sha256, string Name, string Role, string? Market, string? Coordinator, DateTimeOffset Created,
    DateTimeOffset? Expires);

/// <summary>The API keys of every market. Each change is written together with its entry in the <see cref="ActionLog"/>.</summary>
public sealed class KeyStore(Database database)
{
    /// <summary>The log for acts that belong to no one market.</summary>
    public const string AllMarkets = "";

    public Task AddAsync(StoredKey key, StaffAction action, CancellationToken cancellation = default) =>
        database.WriteAsync(transaction => AddAsync(transaction, key, action), cancellation);

    /// <summary>
    /// Adds the key only if the store has never had one that covers every market. Of silos that start together, one succeeds.
    /// </summary>
    public Task<bool> AddFirstAsync(StoredKey key, StaffAction action, CancellationToken cancellation = default) =>
        database.WriteAsync(
            async transaction =>
            {
                await transaction.TakeTurnAsync("first key");
                return await transaction.FirstAsync<long>("SELECT count(*) FROM api_keys WHERE market IS NULL") == 0
                    && await AddAsync(transaction, key, action) == 1;
            },
            cancellation);

    /// <summary>Ends a key at <paramref name="expires"/>, and adds its successor if it has one.</summary>
    /// <returns>False, with nothing stored, if someone else changed the key since it was read.</returns>
    public Task<bool> EndAsync(
        StoredKey key, DateTimeOffset expires, StoredKey? successor, StaffAction action, CancellationToken cancellation = default)
    {
        const string Update = "UPDATE api_keys SET expires = @expires WHERE id = @Id AND coalesce(expires, '') = @before";
        var values = new { key.Id, expires = Column.Text(expires), before = Text(key.Expires) ?? "" };
        return database.WriteAsync(
            async transaction =>
            {
                if (await transaction.ExecuteAsync(Update, values) == 0)
                {
                    return false;
                }

                await (successor is null ? ActionLog.RecordAsync(transaction, key.Market ?? AllMarkets, action) : AddAsync(
                    transaction, successor, action));
                return true;
            },
            cancellation);
    }

    public async Task<StoredKey?> FindByHashAsync(string sha256, CancellationToken cancellation = default) =>
        (await ReadAsync("sha256 = @sha256", new { sha256 }, cancellation)).SingleOrDefault();

    /// <summary>The hash of every key that was ever issued.</summary>
    public async Task<IReadOnlySet<string>> ListHashesAsync(CancellationToken cancellation = default) =>
        (await database.QueryAsync<string>("SELECT sha256 FROM api_keys", null, cancellation)).ToHashSet();

    /// <summary>The keys of one market or, for null, those that cover every market. Oldest first.</summary>
    public async Task<IReadOnlyList<StoredKey>> ListAsync(string? market, CancellationToken cancellation = default) =>
        [.. (await ReadAsync(market is null ? "market IS NULL" : "market = @market", new { market }, cancellation))
            .OrderBy(key => key.Created)];

    private static string? Text(DateTimeOffset? instant) => instant is { } value ? Column.Text(value) : null;

    private static async Task<int> AddAsync(Transaction transaction, StoredKey key, StaffAction action)
    {
        const string Insert = """
            INSERT INTO api_keys (id, sha256, name, role, market, coordinator, created, expires)
            VALUES (@Id, @Sha256, @Name, @Role, @Market, @Coordinator, @created, @expires)
            """;
        await ActionLog.RecordAsync(transaction, key.Market ?? AllMarkets, action);
        return await transaction.ExecuteAsync(
            Insert,
            new
            {
                key.Id,
                key.Sha256,
                key.Name,
                key.Role,
                key.Market,
                key.Coordinator,
                created = Text(key.Created),
                expires = Text(key.Expires),
            });
    }

    private async Task<List<StoredKey>> ReadAsync(string condition, object values, CancellationToken cancellation)
    {
        var rows = await database.QueryAsync<(
            string Id, string Sha256, string Name, string Role, string? Market, string? Coordinator, string Created, string? Expires)>(
            $"SELECT id, sha256, name, role, market, coordinator, created, expires FROM api_keys WHERE {condition}", values, cancellation);
        return rows.ConvertAll(row => new StoredKey(
            row.Id, row.Sha256, row.Name, row.Role, row.Market, row.Coordinator,
            Column.Instant(row.Created), row.Expires is null ? null : Column.Instant(row.Expires)));
    }
}

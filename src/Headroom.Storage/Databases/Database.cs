using System.Data.Common;
using Dapper;
using Headroom.Market;

namespace Headroom.Storage;

/// <summary>A SQL database in the current format. Every store runs the same statements on either kind.</summary>
public abstract class Database : IAsyncDisposable
{
    private protected Database(string region, Dialect dialect) => (Region, Dialect) = (region, dialect);

    /// <summary>The region that this process writes for.</summary>
    public string Region { get; }

    internal Dialect Dialect { get; }

    public abstract ValueTask DisposeAsync();

    /// <summary>Fails unless the database answers.</summary>
    public virtual Task CheckAsync(CancellationToken cancellation = default) =>
        QueryAsync<long>(StoreFormat.VersionQuery, null, cancellation);

    /// <summary>The turn that a market's writers share, and that a move takes alone.</summary>
    internal static string HomeTurn(string market) => $"home/{market}";

    internal abstract Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> read, CancellationToken cancellation);

    /// <summary>Runs <paramref name="write"/> whole or not at all, and completes only once it is durable.</summary>
    internal abstract Task<T> WriteAsync<T>(Func<Transaction, Task<T>> write, CancellationToken cancellation);

    internal Task<List<T>> QueryAsync<T>(string sql, object? values, CancellationToken cancellation) =>
        ReadAsync(async connection => (await connection.QueryAsync<T>(sql, values)).AsList(), cancellation);

    /// <summary>
    /// A write that only the market's home region may make. It holds the market's row until it commits, so a move waits for it, and
    /// nothing from the old home can land after a move.
    /// </summary>
    internal Task<T> WriteAtHomeAsync<T>(string market, Func<Transaction, Task<T>> write, CancellationToken cancellation) =>
        WriteAsync(
            async transaction =>
            {
                var home = await transaction.FirstAsync<string>(Dialect.HoldHome, new { market, name = HomeTurn(market) });
                return home is null || home == Region
                    ? await write(transaction)
                    : throw new RefusalException(Refusal.Elsewhere, $"Market {market} is at home in region {home}.");
            },
            cancellation);
}

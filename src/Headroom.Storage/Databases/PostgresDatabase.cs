using System.Data.Common;
using System.Net.Sockets;
using Dapper;
using Npgsql;

namespace Headroom.Storage;

/// <summary>The database that a cluster's silos share.</summary>
public sealed class PostgresDatabase : Database
{
    /// <summary>
    /// The classes of SQLSTATE that blame the statement: not supported, bad data, a constraint, syntax or access rule, a program limit, and
    /// a trigger's refusal.
    /// </summary>
    private static readonly string[] PermanentClasses = ["0A", "22", "23", "42", "54", "P0"];

    private readonly NpgsqlDataSource source;
    private readonly NpgsqlDataSource probes;

    private PostgresDatabase(string connectionString, string region) : base(region, Dialect.Postgres)
    {
        source = PostgresSettings.ForWork(connectionString);
        probes = PostgresSettings.ForProbes(connectionString);
    }

    public StoreLink Link { get; } = new("PostgreSQL");

    /// <summary>Connects, and brings the database up to the current format.</summary>
    public static Task<PostgresDatabase> OpenAsync(string connectionString, string region) =>
        OpenAsync(connectionString, region, StoreFormat.Current(Dialect.Postgres));

    /// <summary>Asks the server however busy the pool is, and whatever <see cref="Link"/> is marked as.</summary>
    public override Task CheckAsync(CancellationToken cancellation = default) =>
        UseAsync(probes, connection => connection.ExecuteScalarAsync<long>(StoreFormat.VersionQuery), cancellation).WaitAsync(cancellation);

    public override async ValueTask DisposeAsync()
    {
        await source.DisposeAsync();
        await probes.DisposeAsync();
    }

    internal static async Task<PostgresDatabase> OpenAsync(string connectionString, string region, StoreFormat format)
    {
        var database = new PostgresDatabase(connectionString, region);
        try
        {
            await database.WriteAsync(format.MigrateAsync, CancellationToken.None);
            return database;
        }
        catch
        {
            await database.DisposeAsync();
            throw;
        }
    }

    internal override Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> read, CancellationToken cancellation) =>
        Link.CallAsync(_ => UseAsync(source, read, cancellation));

    internal override Task<T> WriteAsync<T>(Func<Transaction, Task<T>> write, CancellationToken cancellation) =>
        Link.CallAsync(abandoned => UseAsync(
            source,
            async connection =>
            {
                await using var transaction = await connection.BeginTransactionAsync(cancellation);
                var result = await write(new Transaction(connection, transaction, Dialect));

                // Its writer has been told that it failed, and may since have written something newer through another silo.
                abandoned.ThrowIfCancellationRequested();
                await transaction.CommitAsync(cancellation);
                return result;
            },
            cancellation));

    // Task.Run leaves the calling grain's scheduler, so that a busy grain never keeps a transaction open.
    private static Task<T> UseAsync<T>(NpgsqlDataSource from, Func<DbConnection, Task<T>> use, CancellationToken cancellation) => Task.Run(
        async () =>
        {
            try
            {
                await using var connection = await from.OpenConnectionAsync(cancellation);
                return await use(connection);
            }
            catch (Exception error) when (error is NpgsqlException or SocketException or TimeoutException)
            {
                throw new StoreException($"PostgreSQL failed: {(error.InnerException as StoreException ?? error).Message}")
                {
                    IsPermanent = error is PostgresException refusal && PermanentClasses.Contains(refusal.SqlState[..2]),
                };
            }
        },
        cancellation);
}

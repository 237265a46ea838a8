using Dapper;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace Headroom.Storage;

/// <summary>Opens and inspects a SQLite file, and puts its failures into an operator's words.</summary>
internal static class SqliteFile
{
    public static SqliteConnection Connection(string file, SqliteOpenMode mode) =>
        new(new SqliteConnectionStringBuilder { DataSource = file, Mode = mode, Pooling = false }.ToString());

    /// <summary>Refuses a file from a newer version or another program, without writing to it.</summary>
    /// <returns>Its format version, which is 0 if it is empty.</returns>
    public static long CheckFormat(string file, StoreFormat format)
    {
        using var connection = Connection(file, SqliteOpenMode.ReadOnly);
        connection.Open();
        if (connection.ExecuteScalar<long>(Dialect.Sqlite.CountTables, new { name = StoreFormat.Table }) == 0)
        {
            return connection.ExecuteScalar<long>("SELECT count(*) FROM sqlite_schema") == 0
                ? 0
                : throw new StoreException($"{file} is another program's database, not a Headroom store.");
        }

        var version = connection.ExecuteScalar<long>(StoreFormat.VersionQuery);
        format.RefuseNewer(version);
        return version;
    }

    public static StoreException Explain(SqliteException error) => new(error.SqliteErrorCode switch
    {
        raw.SQLITE_FULL => "The store's disk is full. Nothing stored is lost: free some space and try again.",
        raw.SQLITE_IOERR => "The store's disk failed or is full. Nothing stored is lost: check the disk and try again.",
        raw.SQLITE_NOTADB or raw.SQLITE_CORRUPT => "The file is not a Headroom store, or it is damaged. Restore a backup.",
        raw.SQLITE_CANTOPEN or raw.SQLITE_READONLY => "The store cannot be opened. Check the folder's permissions and its free space.",
        _ => error.Message,
    })
    {
        IsPermanent = error.SqliteErrorCode is raw.SQLITE_ERROR or raw.SQLITE_CONSTRAINT or raw.SQLITE_MISMATCH or raw.SQLITE_TOOBIG,
    };
}

using Npgsql;

namespace Headroom.Storage;

/// <summary>Turns a connection string into sources of connections.</summary>
internal static class PostgresSettings
{
    private const int ProbeSeconds = 8;

    // The server ends the transaction of a silo that is frozen or cut off, and so frees its locks. A commit waits for the disk, whatever
    // the server's default.
    private const string SessionOptions = "-c idle_in_transaction_session_timeout=15s -c synchronous_commit=on "
        + "-c tcp_keepalives_idle=6 -c tcp_keepalives_interval=3 -c tcp_keepalives_count=3";

    public static NpgsqlDataSource ForWork(string connectionString) => Source(Read(connectionString));

    /// <summary>Apart from the others, so that a full pool is not taken for a store out of reach.</summary>
    public static NpgsqlDataSource ForProbes(string connectionString)
    {
        var settings = Read(connectionString);
        settings.MinPoolSize = 0;
        settings.MaxPoolSize = 2;
        settings.Timeout = ProbeSeconds;
        settings.CommandTimeout = ProbeSeconds;

        // After a time-out the connection is dropped, with no wait for a cancellation that would take the same stalled way.
        settings.CancellationTimeout = -1;
        return Source(settings);
    }

    private static NpgsqlDataSource Source(NpgsqlConnectionStringBuilder settings)
    {
        var builder = new NpgsqlDataSourceBuilder(settings.ConnectionString);
        if (settings is { Password: null, Passfile: null })
        {
            // Left alone, Npgsql would send whatever it finds in PGPASSWORD, PGPASSFILE or ~/.pgpass.
            static StoreException Missing() => new("The connection string has neither a Password nor a Passfile.");
            builder.UsePasswordProvider(_ => throw Missing(), (_, _) => throw Missing());
        }

        return builder.Build();
    }

    private static NpgsqlConnectionStringBuilder Read(string connectionString)
    {
        NpgsqlConnectionStringBuilder settings;
        try
        {
            settings = new NpgsqlConnectionStringBuilder(connectionString);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The parser's own message can quote the password.
            throw new StoreException("The PostgreSQL connection string is not of the form Host=…;Database=…;Username=…;Password=….");
        }

        if (string.IsNullOrEmpty(settings.Host))
        {
            throw new StoreException("The PostgreSQL connection string names no Host.");
        }

        // Npgsql would try the machine's Kerberos ticket first. It is used only where the string asks for it.
        if (!settings.ShouldSerialize("GSS Encryption Mode"))
        {
            settings.GssEncryptionMode = GssEncryptionMode.Disable;
            settings.RequireAuth ??= "!GSS,!SSPI";
        }

        settings.Options = $"{SessionOptions} {settings.Options}";
        return settings;
    }
}

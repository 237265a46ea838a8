using Npgsql;

namespace Headroom.Storage.Tests;

public sealed class PostgresTests
{
    // Every other test's connection string has a password of its own, so none of them reads the variable.
    [Fact]
    public async Task A_password_is_taken_only_from_where_the_connection_string_says()
    {
        var settings = new NpgsqlConnectionStringBuilder(await TestStores.NewPostgresAsync());
        var passfile = Path.GetTempFileName();
        await File.WriteAllTextAsync(passfile, $"*:*:*:*:{settings.Password}");
        Environment.SetEnvironmentVariable("PGPASSWORD", settings.Password);
        settings.Password = null;

        var error = await Record.ExceptionAsync(() => PostgresDatabase.OpenAsync(settings.ConnectionString, "main"));
        Environment.SetEnvironmentVariable("PGPASSWORD", null);
        settings.Passfile = passfile;
        await using var database = await PostgresDatabase.OpenAsync(settings.ConnectionString, "main");
        File.Delete(passfile);

        Assert.Contains("neither a Password nor a Passfile", Assert.IsType<StoreException>(error).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", GssEncryptionMode.Disable, "!GSS,!SSPI")]
    [InlineData("GssEncryptionMode=Prefer", GssEncryptionMode.Prefer, null)]
    [InlineData("Require Auth=GSS", GssEncryptionMode.Disable, "GSS")]
    public void Kerberos_is_tried_only_where_the_connection_string_asks(string asked, GssEncryptionMode encryption, string? methods)
    {
        using var source = PostgresSettings.ForWork($"Host=127.0.0.1;{asked}");
        var settings = new NpgsqlConnectionStringBuilder(source.ConnectionString);

        Assert.Equal((encryption, methods), (settings.GssEncryptionMode, settings.RequireAuth));
    }

    [Fact]
    public async Task A_write_under_way_fails_as_soon_as_the_link_is_lost_and_never_lands()
    {
        await using var database = await PostgresDatabase.OpenAsync(await TestStores.NewPostgresAsync(), "main");
        var inside = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var release = new TaskCompletionSource<bool>();
        var write = database.WriteAsync(
            async transaction =>
            {
                await MarketDirectory.AddAsync(transaction, "west", "abandoned");
                inside.SetResult();
                return await release.Task;
            },
            default);
        await inside.Task;

        database.Link.MarkLost();
        await Assert.ThrowsAsync<StoreException>(() => write);
        await database.CheckAsync();
        database.Link.MarkReached();
        release.SetResult(true);

        Assert.True(await new MarketDirectory(database).AddAsync("west"));
    }
}

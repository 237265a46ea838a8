using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dapper;
using Headroom.Grains;
using Headroom.Server;
using Headroom.Storage;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;

namespace Headroom.Resilience.Tests;

/// <summary>
/// A copy of the store in Stores/0.1.0-whole, which version 0.1.0 wrote and which never changes. Its market has played and invoiced
/// 31 January 2030, and stands at the midnight after, with the next day-ahead run held. It has every kind of record.
/// </summary>
internal sealed class ReleasedStore : IDisposable
{
    private static readonly string Source = Path.Combine(Paths.Repository, "tests", "Headroom.Resilience.Tests", "Stores", "0.1.0-whole");

    public ReleasedStore()
    {
        var backup = Path.Combine(Folder, "backup");
        using (Stream packed = Unpacked("store.db.gz"), copy = File.Create(backup))
        {
            packed.CopyTo(copy);
        }

        Backup.Restore(backup, Folder);
        using var answers = Unpacked("answers.json.gz");
        Recording = JsonSerializer.Deserialize<Recording>(answers, JsonSerializerOptions.Web)!;
        Now = Recording.Now;
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("headroom-test-").FullName;

    public Recording Recording { get; }

    /// <summary>The market's time.</summary>
    public DateTimeOffset Now { get; set; }

    public Task<HeadroomServer> StartAsync() => HeadroomServer.StartAsync(
        ServerOptions.Temporary() with { Data = Folder }, services => services.AddSingleton(new MarketClock(new SetClock(this))));

    /// <summary>Every document, feed event and grain state: what it is, such as <c>document trade</c>, and its JSON.</summary>
    public IReadOnlyList<(string Kind, byte[] Json, long Row)> Records()
    {
        const string Query = """
            SELECT 'document ' || kind, content, 1, rowid FROM documents
            UNION ALL SELECT 'feed event', content, 1, rowid FROM feed_entries
            UNION ALL SELECT 'state ' || name, state, 0, rowid FROM grain_states
            """;
        using var connection = Connect();
        var rows = connection.Query<(string Kind, byte[] Content, bool Packed, long Row)>(Query);
        return [.. rows.Select(row => (row.Kind, row.Packed ? Inflate(row.Content) : row.Content, row.Row))];
    }

    /// <summary>Edits one grain state, or one document that is not sealed.</summary>
    public void Change(string kind, Func<JsonNode, bool> which, Action<JsonNode> change)
    {
        var (_, json, row) = Records().Single(record => record.Kind == kind && which(JsonNode.Parse(record.Json)!));
        var record = JsonNode.Parse(json)!;
        change(record);
        var bytes = JsonSerializer.SerializeToUtf8Bytes(record);
        using var connection = Connect();
        _ = kind.StartsWith("state", StringComparison.Ordinal)
            ? connection.Execute("UPDATE grain_states SET state = @bytes WHERE rowid = @row", new { bytes, row })
            : connection.Execute("UPDATE documents SET content = @packed WHERE rowid = @row", new { packed = Deflate(bytes), row });
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static GZipStream Unpacked(string file) => new(File.OpenRead(Path.Combine(Source, file)), CompressionMode.Decompress);

    private static byte[] Inflate(byte[] packed)
    {
        using var zlib = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
        return BinaryData.FromStream(zlib).ToArray();
    }

    private static byte[] Deflate(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionMode.Compress))
        {
            zlib.Write(content);
        }

        return packed.ToArray();
    }

    private SqliteConnection Connect() => new($"Data Source={Path.Combine(Folder, "headroom.db")};Pooling=False");

    private sealed class SetClock(ReleasedStore store) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => store.Now;
    }
}

using System.IO.Compression;
using System.Text.Json;
using Dapper;
using Headroom.Storage;
using Microsoft.Data.Sqlite;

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
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("headroom-test-").FullName;

    public Recording Recording { get; }

    /// <summary>Every document, feed event and grain state: what it is, such as <c>document trade</c>, and its JSON.</summary>
    public IReadOnlyList<(string Kind, byte[] Json)> Records()
    {
        const string Query = """
            SELECT 'document ' || kind, content, 1 FROM documents
            UNION ALL SELECT 'feed event', content, 1 FROM feed_entries
            UNION ALL SELECT 'state ' || name, state, 0 FROM grain_states
            """;
        using var connection = new SqliteConnection($"Data Source={Path.Combine(Folder, "headroom.db")};Pooling=False");
        var rows = connection.Query<(string Kind, byte[] Content, bool Packed)>(Query);
        return [.. rows.Select(row => (row.Kind, row.Packed ? Inflate(row.Content) : row.Content))];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static GZipStream Unpacked(string file) => new(File.OpenRead(Path.Combine(Source, file)), CompressionMode.Decompress);

    private static byte[] Inflate(byte[] packed)
    {
        using var zlib = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
        return BinaryData.FromStream(zlib).ToArray();
    }
}

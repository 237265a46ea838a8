using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>Records of one kind in the archive, each under an id of any text. They are few, so they are read all at once.</summary>
public sealed class DocumentTable<T>(Archive archive, string kind) where T : class
{
    /// <param name="record">Null removes it.</param>
    public Task PutAsync(string marketId, string id, T? record) =>
        archive.RewriteAsync(marketId, kind, StoredJson.Digest(id), new Slot(id, record));

    public async Task<T?> FindAsync(string marketId, string id) =>
        await archive.GetAsync(marketId, kind, StoredJson.Digest(id)) is { } stored ? StoredJson.Read<Slot>(stored).Record : null;

    /// <summary>In order of id.</summary>
    public async Task<IReadOnlyList<T>> ListAsync(string marketId) =>
    [
        .. (await archive.ListAsync(marketId, kind, limit: int.MaxValue)).Select(entry => StoredJson.Read<Slot>(entry.Content))
            .OrderBy(slot => slot.Id, StringComparer.Ordinal).Select(slot => slot.Record).OfType<T>(),
    ];

    private sealed record Slot(string Id, T? Record);
}

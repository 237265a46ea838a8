using Headroom.Storage;

namespace Headroom.Grains;

internal static class ArchiveRewrites
{
    /// <summary>Stores a document in place of the one under its key, and keeps the members that a newer version gave that.</summary>
    public static async Task RewriteAsync<T>(this Archive archive, string marketId, string kind, string key, T record) =>
        await archive.PutAsync(marketId, kind, key, NewerMembers.Rewrite(await archive.GetAsync(marketId, kind, key), record));
}

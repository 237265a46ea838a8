using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Headroom.Market;
using Headroom.Storage;
using Orleans.Storage;

namespace Headroom.Server;

/// <summary>Orleans' blob storage, with names that are safe for any id and writes that only a market's home can acknowledge.</summary>
internal sealed partial class BlobGrainStorage(IGrainStorage blobs, StoreLink link, Homes homes) : IGrainStorage
{
    /// <summary>Where Orleans keeps a state.</summary>
    public static string BlobName(string stateName, GrainId grain) => $"{stateName}-{SafeId(grain)}.json";

    public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        CallAsync(grainState, copy => blobs.ReadStateAsync(stateName, SafeId(grainId), copy));

    public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        AtHomeAsync(grainId, () => CallAsync(grainState, copy => blobs.WriteStateAsync(stateName, SafeId(grainId), copy)));

    public async Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        if (!string.IsNullOrEmpty(grainState.ETag))
        {
            await AtHomeAsync(grainId, () => CallAsync(grainState, copy => blobs.ClearStateAsync(stateName, SafeId(grainId), copy)));
            return;
        }

        // With no ETag to match, a delete can take a state that this activation has never seen.
        var stored = new GrainState<T>(grainState.State);
        await ReadStateAsync(stateName, grainId, stored);
        if (stored.RecordExists)
        {
            throw new InconsistentStateException($"The stored {stateName} of {grainId} has changed since it was read.");
        }
    }

    /// <summary>
    /// A blob's name is part of a URL, where <c>a\b</c> is <c>a/b</c> and <c>..</c> leaves the market's folder. Keys hold ids that users
    /// chose, so any but the plainest is replaced by its hash.
    /// </summary>
    private static GrainId SafeId(GrainId grain) =>
        grain.Key.ToString() is { } key && !Plain().IsMatch(key)
            ? GrainId.Create(grain.Type, IdSpan.Create($"~{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)))}"))
            : grain;

    [GeneratedRegex(@"\A[A-Za-z0-9_-]{1,80}(/[A-Za-z0-9_:-]{1,80}){0,5}\z")]
    private static partial Regex Plain();

    /// <summary>Works on a copy, so that a call which is abandoned, and ends later all the same, leaves the grain's ETag alone.</summary>
    private async Task CallAsync<T>(IGrainState<T> state, Func<IGrainState<T>, Task> call)
    {
        var done = await link.CallAsync(async _ =>
        {
            var copy = new GrainState<T>(state.State) { ETag = state.ETag, RecordExists = state.RecordExists };
            await call(copy);
            return copy;
        });
        state.State = done.State;
        state.ETag = done.ETag;
        state.RecordExists = done.RecordExists;
    }

    private async Task AtHomeAsync(GrainId grain, Func<Task> write)
    {
        var market = MarketDirectory.MarketOf(grain);
        var before = await homes.FindAsync(market);
        if (before is null || homes.IsHere(before))
        {
            await write();

            // A blob cannot share a transaction with the directory. But if the home is unchanged after the write, then the write came
            // before any move, and the new home will read it.
            if (await homes.RefreshAsync(market) == before || before is null)
            {
                return;
            }
        }

        throw new RefusalException(Refusal.Elsewhere, $"Market {market} has moved to another region.");
    }
}

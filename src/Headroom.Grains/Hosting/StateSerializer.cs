using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Orleans.Storage;

namespace Headroom.Grains;

/// <summary>Stores grain state as JSON, with whatever members a newer version gave it.</summary>
internal sealed class StateSerializer : IGrainStorageSerializer
{
    /// <summary>The whole JSON of each state that has such members. States are immutable, so each stands for its own.</summary>
    private readonly ConditionalWeakTable<object, byte[]> fuller = [];

    /// <summary>The grains whose last write only a newer silo can make.</summary>
    public ConcurrentDictionary<GrainId, bool> ForNewerSilos { get; } = new();

    public BinaryData Serialize<T>(T? input) =>
        new(input is not null && fuller.TryGetValue(input, out var json) ? json : StoredJson.Write(input));

    public T Deserialize<T>(BinaryData input)
    {
        var json = input.ToArray();
        var (state, hasNewer) = NewerMembers.Read<T>(json);
        if (hasNewer)
        {
            fuller.Add(state!, json);
        }

        return state;
    }

    /// <summary>Passes a state's newer members on to the state that follows it.</summary>
    /// <exception cref="RefusalException">Only a newer silo can make this change.</exception>
    public void CarryOver<T>(GrainId grain, T before, T next)
    {
        if (before is null || !fuller.TryGetValue(before, out var json))
        {
            return;
        }

        try
        {
            fuller.AddOrUpdate(next!, NewerMembers.Rewrite(json, next));
        }
        catch (RefusalException)
        {
            ForNewerSilos[grain] = true;
            throw;
        }
    }
}

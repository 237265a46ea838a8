using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Headroom.Operations;

/// <summary>
/// Keeps, when a stored record is written again, the members that a newer version gave it. They stay with whatever stays in its place,
/// and with a list's item that is unchanged or keeps its id. They go with whatever is removed.
/// </summary>
/// <remarks>
/// An item with no id that gives way to another may have been edited or replaced, and the two look alike. To keep its members could put
/// an old offer's limits on a new one, and to drop them could erase them. Such a write is refused, for a newer silo to make.
/// </remarks>
public static class NewerMembers
{
    private static readonly JsonSerializerOptions Strict =
        new(StoredJson.Options) { UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow };

    /// <summary>Reads a record, and says whether it has members that this version does not know.</summary>
    public static (T Record, bool HasNewer) Read<T>(byte[] stored)
    {
        try
        {
            return (JsonSerializer.Deserialize<T>(stored, Strict) ?? StoredJson.Read<T>(stored), false);
        }
        catch (JsonException)
        {
            return (StoredJson.Read<T>(stored), true);
        }
    }

    /// <summary>The JSON that takes the place of <paramref name="stored"/>.</summary>
    /// <exception cref="RefusalException">Only a newer version can make this change.</exception>
    public static byte[] Rewrite<T>(byte[]? stored, T next)
    {
        if (stored is null || Read<T>(stored) is not (var before, HasNewer: true))
        {
            return StoredJson.Write(next);
        }

        var written = JsonNode.Parse(StoredJson.Write(next));
        Keep(JsonNode.Parse(stored), JsonNode.Parse(StoredJson.Write(before)), written);
        return StoredJson.Write(written);
    }

    /// <param name="known">The part of <paramref name="stored"/> that this version understands.</param>
    private static void Keep(JsonNode? stored, JsonNode? known, JsonNode? next)
    {
        if ((stored, known, next) is (JsonArray storedItems, JsonArray knownItems, JsonArray nextItems))
        {
            KeepInItems(storedItems, knownItems, nextItems);
        }
        else if ((stored, known, next) is (JsonObject storedRecord, JsonObject knownRecord, JsonObject nextRecord))
        {
            foreach (var (name, value) in storedRecord)
            {
                if (knownRecord.ContainsKey(name))
                {
                    Keep(value, knownRecord[name], nextRecord[name]);
                }
                else
                {
                    nextRecord.TryAdd(name, value?.DeepClone());
                }
            }
        }
    }

    private static void KeepInItems(JsonArray stored, JsonArray known, JsonArray next)
    {
        var unpaired = next.GroupBy(Identity).ToDictionary(same => same.Key, same => new Queue<JsonNode?>(same));
        var lostTrack = false;
        foreach (var (storedItem, knownItem) in stored.Zip(known))
        {
            if (unpaired.TryGetValue(Identity(knownItem), out var same) && same.TryDequeue(out var nextItem))
            {
                Keep(storedItem, knownItem, nextItem);
            }
            else
            {
                lostTrack |= IdOf(knownItem) is null && HasNewer(storedItem, knownItem);
            }
        }

        if (lostTrack && unpaired.Values.Any(same => same.Count > 0))
        {
            throw new RefusalException(
                Refusal.Unavailable, "A newer version of Headroom wrote what this would change, and only it can. Send the call again.");
        }
    }

    private static JsonNode? IdOf(JsonNode? item) => (item as JsonObject)?["id"];

    private static string Identity(JsonNode? item) => (IdOf(item) ?? item)?.ToJsonString() ?? "";

    private static bool HasNewer(JsonNode? stored, JsonNode? known) => (stored, known) switch
    {
        (JsonObject all, JsonObject some) => all.Any(member => !some.ContainsKey(member.Key) || HasNewer(member.Value, some[member.Key])),
        (JsonArray all, JsonArray some) => all.Zip(some, HasNewer).Contains(true),
        _ => false,
    };
}

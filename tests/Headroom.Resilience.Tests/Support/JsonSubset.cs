using System.Text.Json.Nodes;

namespace Headroom.Resilience.Tests;

internal static class JsonSubset
{
    /// <summary>Each place where <paramref name="today"/> lacks a member of <paramref name="recorded"/>, or has another value.</summary>
    public static IEnumerable<string> Differences(JsonNode? recorded, JsonNode? today, string path) => (recorded, today) switch
    {
        (JsonObject before, JsonObject after) =>
            before.SelectMany(member => Differences(member.Value, after[member.Key], $"{path}.{member.Key}")),
        (JsonArray before, JsonArray after) when before.Count == after.Count =>
            before.SelectMany((item, index) => Differences(item, after[index], $"{path}[{index}]")),
        _ => JsonNode.DeepEquals(recorded, today) ? [] : [$"{path} was {Brief(recorded)}, and is {Brief(today)}"],
    };

    public static void AssertNone(IEnumerable<string> differences) =>
        Assert.True(!differences.Any(), string.Join('\n', differences.Take(10)));

    private static string Brief(JsonNode? node) => node switch
    {
        null => "missing",
        JsonArray list => $"a list of {list.Count}",
        _ => string.Concat(node.ToJsonString().Take(200)),
    };
}

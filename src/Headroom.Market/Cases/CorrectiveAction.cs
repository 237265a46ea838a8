using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>What the operator can do after a zone event, in place of calling reserve (Zheng and Litvinov, §III).</summary>
public sealed record CorrectiveAction
{
    public required string Id { get; init; }

    public required CorrectiveActionKind Kind { get; init; }

    public required Series Mw { get; init; }

    /// <summary>The event's regions whose need it lowers. Null is all of them for load shedding, and else the zone alone.</summary>
    public IReadOnlyList<string>? Regions { get; init; }
}

[JsonConverter(typeof(JsonStringEnumConverter<CorrectiveActionKind>))]
public enum CorrectiveActionKind
{
    /// <summary>Lines or generators are switched so that more power reaches the zone.</summary>
    [JsonStringEnumMemberName("switching")]
    Switching,

    /// <summary>Load is fed from outside the zone instead.</summary>
    [JsonStringEnumMemberName("loadSwap")]
    LoadSwap,

    [JsonStringEnumMemberName("loadShedding")]
    LoadShedding,
}

internal static class CorrectedNeeds
{
    /// <summary>Q = max(0, need − Σ corrective actions that help the region). It is 0 in one that the event does not name.</summary>
    public static Series NetNeedMw(this ZoneEvent zoneEvent, string region, int periods)
    {
        var needMw = zoneEvent.NeedsMw.GetValueOrDefault(region);
        var helping = zoneEvent.CorrectiveActions?.Where(action => action.Helps(region, zoneEvent.Zone)).ToList() ?? [];
        return helping.Count == 0 ? needMw : Series.From(periods, t => Math.Max(0, needMw[t] - helping.Sum(action => action.Mw[t])));
    }

    private static bool Helps(this CorrectiveAction action, string region, string zone) =>
        action.Regions?.Contains(region) ?? (action.Kind == CorrectiveActionKind.LoadShedding || region == zone);
}

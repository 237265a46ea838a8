using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>Switching, load swaps and shedding lower the needs of a zone event, but none below 0.</summary>
internal static class CorrectiveActions
{
    /// <summary>Those that count in one of an event's regions.</summary>
    public static IEnumerable<CorrectiveAction> In(ZoneEvent zoneEvent, string region) =>
        from action in zoneEvent.CorrectiveActions ?? []
        let byDefault = action.Kind == CorrectiveActionKind.LoadShedding ? zoneEvent.NeedsMw.Keys : [zoneEvent.Zone]
        where (action.Regions ?? byDefault).Contains(region)
        select action;

    /// <summary>What is left for reserve and spare import capacity to cover.</summary>
    public static double NeedAfter(ZoneEvent zoneEvent, string region, int t) =>
        Math.Max(0, zoneEvent.NeedsMw.GetValueOrDefault(region)[t] - In(zoneEvent, region).Sum(action => action.Mw[t]));
}

namespace Headroom.Operations;

/// <summary>The corrective actions that staff have entered with a zone event, as a run counts them.</summary>
internal static class CorrectiveActionsInRun
{
    /// <summary>Each action is worth nothing in the periods whose entry does not list it. Null if none lists any.</summary>
    /// <param name="regions">Those of the event as the run has it.</param>
    public static List<CorrectiveAction>? Spliced(PeriodValues<ZoneEvent> entries, IEnumerable<string> regions)
    {
        // Two entries may give one id to different actions, which then stay apart.
        static (string Id, CorrectiveActionKind Kind, string? Regions) Key(CorrectiveAction action) =>
            (action.Id, action.Kind, action.Regions is null ? null : string.Join('\n', action.Regions));
        var spliced = new List<CorrectiveAction>();
        foreach (var action in entries.Values.SelectMany(entry => entry.CorrectiveActions ?? []).DistinctBy(Key))
        {
            var helped = action.Regions?.Intersect(regions).ToList();
            if (helped is not [])
            {
                spliced.Add(action with
                {
                    Id = Unused(action.Id, spliced),
                    Mw = entries.Of(entry => entry.CorrectiveActions?.FirstOrDefault(own => Key(own) == Key(action))?.Mw ?? 0),
                    Regions = helped,
                });
            }
        }

        return spliced.Count == 0 ? null : spliced;
    }

    /// <summary>The case without the kinds of action that the rulebook does not count on.</summary>
    public static MarketCase Allowed(MarketCase marketCase, RequirementRules rules, List<SealingNote> notes)
    {
        if (rules.CorrectiveActions is not { } allowed)
        {
            return marketCase;
        }

        var events = new List<ZoneEvent>();
        foreach (var zoneEvent in marketCase.ZoneEvents)
        {
            var barred = zoneEvent.CorrectiveActions?.Where(action => !allowed.Contains(action.Kind)).ToList() ?? [];
            notes.AddRange(barred.Select(action => new SealingNote(
                AlertKinds.OrderWithoutEffect, zoneEvent.Id, null, $"The rulebook allows no corrective action such as '{action.Id}'.")));
            events.Add(zoneEvent with { CorrectiveActions = zoneEvent.CorrectiveActions?.Except(barred).ToList() });
        }

        return marketCase with { ZoneEvents = events };
    }

    private static string Unused(string id, List<CorrectiveAction> taken) => Enumerable.Range(1, taken.Count + 1)
        .Select(number => number == 1 ? id : $"action {number}")
        .First(candidate => !taken.Exists(action => action.Id == candidate));
}

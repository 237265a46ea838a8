namespace Headroom.Operations;

/// <summary>The requirements that staff have entered for one reserve region, and what was last procured against them.</summary>
public sealed record RegionState
{
    /// <summary>Latest first, which is the order in which they outrank each other.</summary>
    public IReadOnlyList<Timed<Requirement>> Requirements { get; init; } = [];

    public IReadOnlyList<Timed<ZoneEvent>> ZoneEvents { get; init; } = [];

    public IReadOnlyList<Procurement> Procurements { get; init; } = [];

    /// <summary>Keeps what belongs to the region. An entry replaces those with the same id whose time lies within its own.</summary>
    public RegionState Enter(string region, Timed<RequirementSet> entries)
    {
        var (requirements, events) = entries.Value;

        // An id names one thing in the whole market, so one that has moved to another region or kind leaves this list altogether.
        IReadOnlyList<Timed<T>> Merge<T>(IReadOnlyList<Timed<T>> known, IEnumerable<T> own, Func<T, string> id)
        {
            var entered = own.Select(entries.With).ToList();
            var ownIds = entered.Select(entry => id(entry.Value)).ToHashSet();
            var moved = requirements.Select(other => other.Id).Concat(events.Select(other => other.Id)).Except(ownIds).ToHashSet();
            bool Replaced(Timed<T> old) => ownIds.Contains(id(old.Value)) && old.Start >= entries.Start && old.End <= entries.End;
            return [.. entered, .. known.Where(old => !moved.Contains(id(old.Value)) && !Replaced(old))];
        }

        return this with
        {
            Requirements = Merge(Requirements, requirements.Where(requirement => requirement.Region == region), one => one.Id),
            ZoneEvents = Merge(ZoneEvents, events.Where(zoneEvent => zoneEvent.Zone == region), one => one.Id),
        };
    }

    public RequirementSet Entered() => new([.. Requirements.Select(entry => entry.Value)], [.. ZoneEvents.Select(entry => entry.Value)]);

    public RegionState Without(string id) => this with
    {
        Requirements = [.. Requirements.Where(entry => entry.Value.Id != id)],
        ZoneEvents = [.. ZoneEvents.Where(entry => entry.Value.Id != id)],
    };

    /// <summary>Takes the place of the last run of the same timeframe.</summary>
    public RegionState Record(Procurement procurement, DateTimeOffset forgetBefore) => this with
    {
        Requirements = [.. Requirements.Where(entry => entry.End > forgetBefore)],
        ZoneEvents = [.. ZoneEvents.Where(entry => entry.End > forgetBefore)],

        // Ids of one timeframe sort by start. A day-ahead run that was missed clears after a later one.
        Procurements =
        [
            .. Procurements.Append(procurement).GroupBy(one => one.Timeframe)
                .Select(runs => runs.MaxBy(one => one.Run, StringComparer.Ordinal)!),
        ],
    };
}

/// <summary>The shape in which a case lists them, and in which <c>headroom study</c> prints them.</summary>
public sealed record RequirementSet(IReadOnlyList<Requirement> Requirements, IReadOnlyList<ZoneEvent> ZoneEvents)
{
    public IEnumerable<string> Ids() => Requirements.Select(one => one.Id).Concat(ZoneEvents.Select(one => one.Id));
}

/// <summary>How a region's requirements were met in a run's binding periods.</summary>
public sealed record Procurement(string Run, Timeframe Timeframe, IReadOnlyList<RequirementMet> Requirements);

/// <param name="HeldMw">All that counts towards it, self-provision included.</param>
public sealed record RequirementMet(
    string Id, string Product, Series? MinMw, Series? MaxMw, Series HeldMw, Series SelfProvidedMw, Series ShortageMw, Series Price);

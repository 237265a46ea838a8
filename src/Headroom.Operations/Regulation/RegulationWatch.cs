namespace Headroom.Operations;

/// <summary>Each unit's latest scores, by which one that keeps failing loses its certification.</summary>
public sealed record RegulationWatch
{
    /// <summary>Beyond those that decide a lapse, so that staff can strike some out and older ones take their place.</summary>
    private const int SpareHours = 24;

    /// <summary>The time of the latest sample.</summary>
    public DateTimeOffset Reached { get; init; }

    public IReadOnlyList<WatchedHour> Hours { get; init; } = [];

    /// <summary>Resource → the end of the last hour that has been held against it. No hour counts towards two lapses.</summary>
    public IReadOnlyDictionary<string, DateTimeOffset> LapsedThrough { get; init; } = new Dictionary<string, DateTimeOffset>();

    /// <summary>Takes in hours that have changed.</summary>
    /// <param name="latest">The time of the latest sample among them, if samples changed them.</param>
    public (RegulationWatch Next, IReadOnlyList<RegulationLapse> Lapses) With(
        MarketRegister register, IReadOnlyList<SampledHour> changed, DateTimeOffset? latest, DateTimeOffset now)
    {
        var rulebook = register.RulebookOn(register.DayOf(now));
        var failingHours = rulebook.Regulation?.FailingHours ?? 0;
        var replaced = changed.Select(hour => (hour.Of.Resource, hour.Of.End)).ToHashSet();
        var scored = from hour in changed
                     let rules = register.RulebookOn(hour.Of.Day).Regulation!
                     let score = hour.ToHour().Score(rules)
                     where score is not null
                     select new WatchedHour(hour.Of.Resource, hour.Of.End, Passed: score >= rules.PassingScore);
        var all = Hours.Where(hour => !replaced.Contains((hour.Resource, hour.End))).Concat(scored).GroupBy(hour => hour.Resource);
        var next = this with
        {
            Reached = latest > Reached ? latest.Value : Reached,
            Hours = [.. all.SelectMany(own => own.OrderBy(hour => hour.End).TakeLast(failingHours + SpareHours))],
        };

        var lapses = rulebook.Regulation is null ? [] : next.Lapses(rulebook, now).ToList();
        var through = lapses.Select(lapse => KeyValuePair.Create(lapse.Resource, lapse.Through)).UnionBy(LapsedThrough, one => one.Key);
        return (next with { LapsedThrough = through.ToDictionary() }, lapses);
    }

    private IEnumerable<RegulationLapse> Lapses(Rulebook rulebook, DateTimeOffset now)
    {
        // An hour is judged once it is over and the samples have reached its last minute. If several units were scored in it and all
        // failed, the fault is taken to be the operator's, so that a broken feed cannot leave the system with no regulation.
        var judged = Hours.Where(hour => hour.End <= now && hour.End.AddMinutes(-1) <= Reached).GroupBy(hour => hour.End)
            .Where(units => units.Count() == 1 || units.Any(unit => unit.Passed)).SelectMany(units => units);
        var rules = rulebook.Regulation!;
        return from hour in judged
               where hour.End > LapsedThrough.GetValueOrDefault(hour.Resource)
               orderby hour.End
               group hour by hour.Resource into own
               let last = own.TakeLast(rules.FailingHours).ToList()
               where last.Count == rules.FailingHours && !last.Exists(hour => hour.Passed)
               select new RegulationLapse(own.Key, rules.Scored(rulebook.Settlement), last.Count, last[^1].End);
    }
}

public sealed record WatchedHour(string Resource, DateTimeOffset End, bool Passed);

/// <summary>A unit has failed so many scored hours in a row, of which the last ended at <paramref name="Through"/>.</summary>
public sealed record RegulationLapse(string Resource, IReadOnlyList<string> Products, int Hours, DateTimeOffset Through)
{
    /// <summary>Its registration, with each of those certifications ending now. One that has ended stays as it is.</summary>
    public Registration ApplyTo(MarketRegister register, DateTimeOffset now)
    {
        var unit = register.Resources.First(one => one.Id == Resource);
        return unit.Certifications.Where(one => Products.Contains(one.Key) && !(one.Value.Until <= now))
            .Aggregate(unit, (lapsed, one) => lapsed.Certified(one.Key, one.Value with { Until = now }));
    }

    public Alert ToAlert() => new(AlertKinds.CertificationLapsed, Resource, ToNotice().Text);

    public Notice ToNotice() => new(
        $"'{Resource}' has failed to follow the control signal in {Hours} scored hours in a row, up to {Through:u}. "
        + $"Its certification for {string.Join(" and ", Products)} has lapsed, until staff certify it again.");
}

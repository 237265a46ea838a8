namespace Headroom.Operations;

/// <summary>What a contingency event does to real time: it frees reserve to be dispatched, and marks what is.</summary>
internal static class ReserveCalls
{
    /// <summary>Lowers each need for contingency reserve by the MW lost, so that using the reserve is not priced as a shortage.</summary>
    public static MarketCase Release(Run run, MarketCase marketCase, Rulebook rulebook, IReadOnlyList<ContingencyEvent> events)
    {
        var products = Callable(rulebook);
        double LostMw(string region, int t) => events
            .Where(lost => (region == Region.System || region == lost.Region) && lost.Overlaps(run.StartOf(t), run.StartOf(t + 1)))
            .Sum(lost => lost.Mw);
        Series Lowered(Series need, string region) => Series.From(run.Periods, t => Math.Max(0, need[t] - LostMw(region, t)));
        Requirement Released(Requirement need) => need with
        {
            MinMw = need.MinMw is { } least ? Lowered(least, need.Region) : default(Series?),
            LargestRisk = need.LargestRisk is not { } risk ? null
                : risk with
                {
                    OffsetMw = Series.From(
                    run.Periods, t => Math.Min(CaseLimits.Mw, risk.OffsetMw[t] + LostMw(need.Region, t)))
                },
        };
        return events.Count == 0 ? marketCase : marketCase with
        {
            Requirements = [.. marketCase.Requirements.Select(need => products.Contains(need.Product) ? Released(need) : need)],
            ZoneEvents =
            [
                .. marketCase.ZoneEvents.Select(zoneEvent =>
                    zoneEvent with { NeedsMw = zoneEvent.NeedsMw.ToDictionary(need => need.Key, need => Lowered(need.Value, need.Key)) }),
            ],
        };
    }

    /// <summary>Where each holder of contingency reserve stood just before the earliest event that is on in the binding period.</summary>
    public static Dictionary<string, CalledReserve> Standing(
        Run run, Rulebook rulebook, IReadOnlyList<ContingencyEvent> events, IEnumerable<ResourceHandover> resources)
    {
        if (events.Where(lost => lost.Overlaps(run.Start, run.BindingEnd())).MinBy(lost => lost.Start) is not { } first)
        {
            return [];
        }

        var before = (first.Start < run.Start ? first.Start : run.Start).AddTicks(-1);
        var products = Callable(rulebook);
        return (from resource in resources
                let schedule = InitialConditions.ScheduleAt(resource.Schedules, before)
                where schedule is not null
                let holding = InitialConditions.ScheduleAt(resource.Schedules.Where(one => one.Value.HeldMw is not null), before)
                let held = holding?.Value.HeldMw!.IntersectBy(products, one => one.Key).Sum(one => one.Value[holding.PeriodAt(before)]) ?? 0
                where held > 0
                select (resource.Registration.Id, new CalledReserve(schedule.Value.Mw[schedule.PeriodAt(before)], held))).ToDictionary();
    }

    /// <summary>Every upward product but those under automatic control.</summary>
    private static HashSet<string> Callable(Rulebook rulebook) =>
    [
        .. rulebook.Products.Where(product => product.Direction == ReserveDirection.Up).Select(product => product.Id)
            .Except(rulebook.Settlement.AutomaticProducts),
    ];
}

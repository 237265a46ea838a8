namespace Headroom.Operations;

/// <summary>A run's requirements: the rulebook's formulas, overridden period by period by what staff have entered.</summary>
public static class RequirementsInRun
{
    internal static MarketCase Apply(
        Run run, MarketCase marketCase, Rulebook rulebook, IReadOnlyList<RegionState> regions,
        IReadOnlyList<string> reserveRegions, SystemFacts facts)
    {
        var (requirements, events) = Entered(
            run, regions, RequirementFormulas.Apply(rulebook, marketCase, facts, reserveRegions).Requirements);
        var products = marketCase.Products.Select(product => product.Id).ToHashSet();
        var entered = marketCase with
        {
            Requirements = [.. requirements.Where(requirement => products.Contains(requirement.Product))],
            ZoneEvents = [.. events.Where(zoneEvent => products.Contains(zoneEvent.Product))],
        };
        return RequirementFormulas.Apply(rulebook, entered, facts, reserveRegions);
    }

    /// <summary>
    /// What staff have entered for any part of a run. In its other periods the formula for the same thing holds, or nothing.
    /// </summary>
    public static RequirementSet Entered(Run run, IReadOnlyList<RegionState> regions, IReadOnlyList<Requirement> formulas) => new(
        [.. ById(run, regions.SelectMany(region => region.Requirements), one => one.Id).Select(same => Spliced(run, same, formulas))],
        [.. ById(run, regions.SelectMany(region => region.ZoneEvents), one => one.Id).Select(same => Spliced(run, same))]);

    private static Requirement Spliced(Run run, List<Timed<Requirement>> entries, IReadOnlyList<Requirement> formulas)
    {
        var latest = entries[0].Value;
        var otherwise = formulas.Where(_ => (latest.MinMw ?? latest.MaxMw) is not null).FirstOrDefault(
            one => (one.Region, one.Product, one.MinMw is null) == (latest.Region, latest.Product, latest.MinMw is null))
            ?? latest with
            {
                LargestRisk = null,
                MinMw = latest.MinMw is null ? default(Series?) : 0,
                MaxMw = latest.MaxMw is null ? default(Series?) : CaseLimits.Mw,
            };
        var periods = PeriodValues.Of<Requirement>(run, [.. entries, run.Throughout(otherwise)])!;
        var own = PeriodValues.Of(run, entries[0]);
        return latest with
        {
            MinMw = periods.Optional(one => one.MinMw, _ => 0),
            MaxMw = periods.Limit(one => one.MaxMw),

            // Who can be lost is as last entered. In a period without a risk, no loss is large enough to need reserve.
            LargestRisk = periods.Values.Select(one => one.LargestRisk).Prepend(latest.LargestRisk).OfType<LargestRisk>().FirstOrDefault()
                is not { } risk ? null : risk with
                {
                    Factor = periods.Of(one => one.LargestRisk?.Factor ?? 0),
                    OffsetMw = periods.Of(one => one.LargestRisk?.OffsetMw ?? CaseLimits.Mw),
                },
            Shortage =
                [.. latest.Shortage.Select(step => step with { UpToMw = own.Limit(_ => step.UpToMw), Price = own.Of(_ => step.Price) })],
        };
    }

    private static ZoneEvent Spliced(Run run, List<Timed<ZoneEvent>> entries)
    {
        var latest = entries[0].Value;
        var none = latest with { NeedsMw = new Dictionary<string, Series>(), ShortagePrice = 0, CorrectiveActions = null };
        var periods = PeriodValues.Of<ZoneEvent>(run, [.. entries, run.Throughout(none)])!;
        return latest with
        {
            NeedsMw =
                latest.NeedsMw.Keys.ToDictionary(region => region, region => periods.Of(one => one.NeedsMw.GetValueOrDefault(region))),
            ShortagePrice = periods.Of(one => one.ShortagePrice),
            CorrectiveActions = CorrectiveActionsInRun.Spliced(periods, latest.NeedsMw.Keys),
        };
    }

    private static IEnumerable<List<Timed<T>>> ById<T>(Run run, IEnumerable<Timed<T>> entries, Func<T, string> id) =>
        entries.Where(entry => entry.Overlaps(run.Start, run.End())).GroupBy(entry => id(entry.Value)).Select(same => same.ToList());
}

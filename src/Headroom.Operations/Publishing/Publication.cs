using Headroom.Market.Passes;

namespace Headroom.Operations;

/// <summary>What a run's result means for each resource, coordinator and region, and for staff.</summary>
/// <param name="Schedules">By resource.</param>
/// <param name="Awards">By coordinator. One that only has load hears of every run that serves its schedule.</param>
/// <param name="Procurements">By region.</param>
public sealed record Publication(
    IReadOnlyDictionary<string, Timed<ResourceSchedule>> Schedules,
    IReadOnlyDictionary<string, RunAwards> Awards,
    IReadOnlyDictionary<string, Procurement> Procurements,
    IReadOnlyList<SealingNote> Notes)
{
    public static Publication Of(SealedRun sealedRun, RunResult runResult)
    {
        var run = sealedRun.Run;
        var periods = runResult.Result.Periods;
        var binding = periods.Take(run.BindingPeriods).ToList();

        // An earlier run's advice may lack a resource that has joined since.
        var resources = MitigatedOffers.AsCommitted(sealedRun.Case, runResult.Result).Resources
            .Where(resource => periods[0].Resources.ContainsKey(resource.Id)).ToList();
        var won = resources.ToDictionary(
            resource => resource.Id,
            resource => periods.Select((period, t) => sealedRun.AsSold(resource, period.Resources[resource.Id], t)).ToList());
        ResourceSchedule Schedule(Resource resource)
        {
            var planned = Planned(run, resource, won[resource.Id]);
            return ResourceSchedule.Of(run, resource, planned[..binding.Count]) with
            {
                Commitment = ScheduledCommitment.Of(sealedRun, resource, runResult.Result, planned),
            };
        }

        var mitigations = PassNotices.Mitigations(sealedRun.Case, runResult.Result);
        var schedules = resources.ToDictionary(
            one => one.Id, one => run.WhileBinding(RealTimeSignals.Add(Schedule(one), sealedRun, one, periods)));
        var cuts = sealedRun.Cuts.Concat(runResult.Result.SelfProvisionCuts).ToLookup(cut => cut.Resource);
        var awards = resources.ToLookup(resource => resource.Coordinator, resource => new ResourceAwards(
            resource.Id,
            won[resource.Id],
            [.. periods.Select(period => period.FindPrice(resource.Bus)?.Lmp ?? 0)],
            [.. cuts[resource.Id]],
            sealedRun.Called.GetValueOrDefault(resource.Id)?.DeployedMw(resource, won[resource.Id][0]) ?? 0)
        {
            PrepareToStart = schedules[resource.Id].Value.NeededSince is not null && !won[resource.Id][0].Online,
            Mitigations = mitigations.GetValueOrDefault(resource.Id),
        });
        var coordinators = awards.Select(own => own.Key)
            .Union(run.ServesForecast() ? [] : sealedRun.Case.Loads.Select(load => load.Coordinator));
        return new Publication(
            schedules,
            coordinators.ToDictionary(id => id, id => new RunAwards(run, runResult.Fallback, [.. awards[id]])),
            sealedRun.Regions.ToDictionary(id => id, id => Procured(sealedRun.Case, run, id, binding)),
            [.. sealedRun.Notes, .. LeftOutSubmissions.Notes(sealedRun, runResult), .. PassNotices.Of(sealedRun, runResult.Result)]);
    }

    /// <summary>Later runs take a unit that the reliability pass added as one that the market committed, at its minimum.</summary>
    private static List<Award> Planned(Run run, Resource unit, List<Award> awards) =>
    [
        .. awards.Select((award, t) => run.Timeframe == Timeframe.DayAhead && award.ReliabilityCommitted == true
            ? award with { Online = true, EnergyMw = Math.Max(0, unit.MinMw[t]) }
            : award),
    ];

    private static Procurement Procured(MarketCase marketCase, Run run, string region, List<PeriodResult> periods)
    {
        var buses = marketCase.Regions.FirstOrDefault(listed => listed.Id == region)?.Buses.ToHashSet();
        var locations = new Locations(marketCase);
        var members = marketCase.Resources.Where(resource => buses?.Contains(locations.AnyBusOf(resource.Bus)) != false).ToList();
        RequirementMet Met(Requirement requirement)
        {
            var counted = marketCase.Counted(requirement.Product, requirement.Counts).ToHashSet();
            Series Each(Func<int, double> figure) => Series.From(periods.Count, figure);
            Series Total(Func<ReserveAward, double> mw) => Each(t => members
                .SelectMany(resource => periods[t].Resources.GetValueOrDefault(resource.Id)?.Reserves.AsEnumerable() ?? [])
                .Where(held => counted.Contains(held.Key))
                .Sum(held => mw(held.Value)));
            RequirementResult Result(int t) => periods[t].Requirements.GetValueOrDefault(requirement.Id) ?? new(0, 0);
            return new RequirementMet(
                requirement.Id,
                requirement.Product,
                requirement.MinMw is { } least ? Each(t => least[t]) : default(Series?),
                requirement.MaxMw is { } most ? Each(t => most[t]) : default(Series?),
                Total(award => award.Mw),
                Total(award => award.SelfProvidedMw),
                Each(t => Result(t).ShortageMw),
                Each(t => Result(t).Price));
        }

        return new Procurement(
            run.Id, run.Timeframe, [.. marketCase.Requirements.Where(requirement => requirement.Region == region).Select(Met)]);
    }
}

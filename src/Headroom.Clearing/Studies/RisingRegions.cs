using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Units that must rise together after an outage are a region, and its largest rise is its minimum (Wu et al., §II-C). A unit may rise
/// only because it is the next cheapest, so each candidate is tested: what can be covered from outside it does not count.
/// </summary>
internal sealed class RisingRegions
{
    /// <summary>A smaller need is not worth a region.</summary>
    private const double LeastMw = 1;

    /// <summary>The dearest pockets that are tested for one outage.</summary>
    private const int MostPockets = 3;

    public RisingRegions(MarketCase marketCase, StudyPeriod studyPeriod, IReadOnlyList<(StudiedOutage Outage, MarketResult After)> outages)
    {
        var rises = outages.SelectMany(each => Pockets(studyPeriod, each.Outage, each.After)
                .Select(buses => new Rise(buses, studyPeriod.MustRiseMw(each.Outage, buses.Contains), each.Outage.Id)))
            .Where(rise => rise.Mw >= LeastMw)
            .OrderBy(rise => rise.Buses.Count).ThenByDescending(rise => rise.Mw);

        // A region asks for nothing new if a part of it already holds as much.
        var kept = new List<Rise>();
        foreach (var rise in rises.Where(rise => !kept.Exists(inner => inner.Mw > rise.Mw - LeastMw && inner.Buses.IsSubsetOf(rise.Buses))))
        {
            kept.Add(rise);
        }

        var ids = Ids(marketCase, kept);
        Regions =
            [.. kept.Select((rise, i) => new Region { Id = ids[i].Region, Buses = [.. marketCase.Buses.Where(rise.Buses.Contains)] })];
        var whole = outages.Select(
            each => new StudiedNeed("study-system", Region.System, studyPeriod.MustRiseMw(each.Outage, _ => true), each.Outage.Id))
            .Where(need => need.Mw > 0).OrderByDescending(need => need.Mw).Take(1);
        Needs = [.. whole, .. kept.Select((rise, i) => new StudiedNeed(ids[i].Need, ids[i].Region, rise.Mw, rise.Outage))];
    }

    public IReadOnlyList<Region> Regions { get; }

    public IReadOnlyList<StudiedNeed> Needs { get; }

    /// <summary>The case may hold an earlier study, whose ids are used again only for the same buses.</summary>
    private static List<(string Region, string Need)> Ids(MarketCase marketCase, List<Rise> rises)
    {
        HashSet<string> taken = [.. marketCase.Regions.Select(region => region.Id), .. marketCase.Requirements.Select(each => each.Id)];
        return rises.ConvertAll(rise =>
        {
            var region = marketCase.Regions.FirstOrDefault(each => rise.Buses.SetEquals(each.Buses))?.Id;
            var earlier =
                marketCase.Requirements.FirstOrDefault(
                    each => each.Region == region && each.Id.StartsWith("study-", StringComparison.Ordinal));
            var need = earlier?.Id ?? Enumerable.Range(1, taken.Count + 1).Select(n => $"study-{n}").First(taken.Add);
            return (region ?? need, need);
        });
    }

    /// <summary>
    /// For each unit that rose, the buses of all units whose MW would be worth as much, unless that is every one of them.
    /// </summary>
    private static IEnumerable<HashSet<string>> Pockets(StudyPeriod studyPeriod, StudiedOutage outage, MarketResult after)
    {
        var left = studyPeriod.Case.Resources.Where(resource => resource.Id != outage.Resource).ToList();
        double Lmp(Resource resource) => Math.Round(after.Periods[0].PriceAt(resource.Bus).Lmp, 3);
        double RiseMw(Resource resource) => StudyPeriod.InjectionMw(after, resource) - StudyPeriod.InjectionMw(studyPeriod.Base, resource);
        return left.Where(resource => RiseMw(resource) > ContingencyStudy.LeastMw)
            .Select(Lmp).Distinct().OrderDescending()
            .Where(level => left.Exists(resource => Lmp(resource) < level))
            .Take(MostPockets)
            .Select(level => left.Where(resource => Lmp(resource) >= level)
                .SelectMany(resource => studyPeriod.Locations.BusesOf(resource.Bus)).ToHashSet());
    }

    private sealed record Rise(HashSet<string> Buses, double Mw, string Outage);
}

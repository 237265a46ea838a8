using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// For a zone and each region around it, the worst of the zone's second contingencies: import capability lost plus power lost
/// (Zheng and Litvinov, eq. 5.4–5.6).
/// </summary>
internal sealed class SecondContingencies
{
    private readonly StudyPeriod studyPeriod;
    private readonly List<(Region Region, ImportCapability Imports, double LimitMw)> zones = [];

    /// <summary>A zone is a region of the case that has load, and branches to the rest, and does not lie beyond an intertie.</summary>
    public SecondContingencies(MarketCase marketCase, StudyPeriod studyPeriod, List<string> warnings)
    {
        this.studyPeriod = studyPeriod;
        var external = marketCase.Branches.SelectMany(branch => branch.Intertie?.ExternalBuses ?? []).ToHashSet();
        foreach (var region in marketCase.Regions.Where(region => !external.IsSupersetOf(region.Buses)))
        {
            var imports = new ImportCapability(studyPeriod, region);
            if (!imports.Applies)
            {
                continue;
            }

            if ((region.ImportLimitMw?[studyPeriod.Period] ?? imports.AfterWorstMw()) is var limit && double.IsFinite(limit))
            {
                zones.Add((region with { ImportLimitMw = ContingencyStudy.Mw(limit) }, imports, limit));
            }
            else
            {
                warnings.Add($"Region {region.Id} has no importLimitMw and no limit on its branches, so it has no zone event.");
            }
        }
    }

    /// <summary>Each with the import limit that its needs assume.</summary>
    public IEnumerable<Region> Zones => zones.Select(zone => zone.Region);

    public (List<ZoneEvent> Events, List<StudiedNeed> Needs) Events(string product)
    {
        var events = new List<ZoneEvent>();
        var needs = new List<StudiedNeed>();
        foreach (var (zone, imports, _) in zones)
        {
            var id = $"study-{zone.Id}-second";
            StudiedNeed Need(string region, string outage, double powerMw, double importMw) =>
                new(id, region, ContingencyStudy.Mw(powerMw + importMw), outage, ContingencyStudy.Mw(importMw));

            var units = studyPeriod.Case.Resources.Where(unit => studyPeriod.Locations.BusesOf(unit.Bus).Any(imports.Contains)).ToList();
            IEnumerable<StudiedNeed> UnitsLost(string region) =>
                units.Select(unit => Need(region, unit.Id, Math.Max(0, StudyPeriod.InjectionMw(studyPeriod.Base, unit)), 0));

            var lines = studyPeriod.Case.DcLines.Where(line => imports.Contains(line.From) != imports.Contains(line.To)).ToList();
            var worst = zones.Where(around => zone.Buses.All(around.Imports.Contains)).OrderBy(around => around.Region.Buses.Count)
                .Select(around => UnitsLost(around.Region.Id)
                    .Concat(lines.Select(line => Need(around.Region.Id, line.Id, Math.Max(0, DeliveredMw(line, around.Imports)), 0)))
                    .Concat(imports.Boundary.Select(
                        branch => Need(around.Region.Id, branch, 0, around.Imports.LostMw(around.LimitMw, branch)))))
                .Append(UnitsLost(Region.System))
                .Select(losses => losses.MaxBy(loss => loss.Mw))
                .OfType<StudiedNeed>()
                .ToList();
            needs.AddRange(worst);
            var needsMw = worst.ToDictionary(need => need.Region, need => (Series)need.Mw);
            events.Add(new ZoneEvent { Id = id, Zone = zone.Id, Product = product, NeedsMw = needsMw });
        }

        return (events, needs);
    }

    private double DeliveredMw(DcLine line, ImportCapability region)
    {
        var flow = studyPeriod.Base.Periods[0].DcLines[line.Id].FlowMw;
        var curve = LossCurve.Of(line, 0);
        return (region.Contains(line.To) ? curve.IntoToMw(flow) : 0) + (region.Contains(line.From) ? curve.IntoFromMw(flow) : 0);
    }
}

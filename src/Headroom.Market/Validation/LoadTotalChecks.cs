namespace Headroom.Market;

internal static class LoadTotalChecks
{
    public static void Check(FieldChecks check, MarketCase market)
    {
        if (market.LoadTotals.Count == 0)
        {
            return;
        }

        var loads = market.Loads.DistinctBy(load => load.Id).ToDictionary(load => load.Id, load => load.Mw);
        var loadIds = loads.Keys.ToHashSet();
        HashSet<string> regions = [Region.System, .. market.Regions.Select(region => region.Id)];
        var scaled = new HashSet<string>();
        check.Ids("loadTotals", market.LoadTotals.Select(total => total.Id));
        foreach (var total in market.LoadTotals)
        {
            var at = check.At($"loadTotals[{total.Id}]");
            at.Known("region", total.Region, regions, "region");
            at.Mw("totalMw", total.TotalMw);
            at.Mw("lossesMw", total.LossesMw);
            at.AtMost("lossesMw", total.LossesMw, "totalMw", total.TotalMw);
            at.AllKnown("loads", total.Loads, loadIds, "load");
            foreach (var id in total.Loads.Distinct().Where(loadIds.Contains))
            {
                at.Require(scaled.Add(id), "loads", $"'{id}' is already scaled to another total.");
                at.Compare("loads", loads[id], 0, (mw, _) => mw < 0 ? $"MW of '{id}' is an injection, which is never scaled" : null);
            }

            if (check.Problems.Count == 0)
            {
                var sum = Series.From(market.Periods, t => total.Loads.Sum(id => loads[id][t]));
                at.Compare("totalMw", total.TotalMw, sum, (mw, given) => mw > 0 && given <= 0 ? "cannot be spread over loads of 0" : null);
            }
        }
    }
}

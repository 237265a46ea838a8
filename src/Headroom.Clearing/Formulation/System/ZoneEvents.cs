using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// A zone's second contingency: in the zone and each region above it, reserves and spare import capacity cover the need, and all of those
/// rows share one shortage (Zheng and Litvinov, eq. 6.4–6.6).
/// </summary>
internal static class ZoneEvents
{
    public static IEnumerable<MarketRow> Rows(Problem problem)
    {
        foreach (var zoneEvent in problem.Case.ZoneEvents.OrderBy(zoneEvent => zoneEvent.Id, StringComparer.Ordinal))
        {
            var shortages = Enumerable.Range(0, problem.Periods)
                .Select(t => Relief.At(new RowKey(ConstraintKind.ZoneEvent, zoneEvent.Id, t), zoneEvent.ShortagePrice[t])).ToArray();
            foreach (var region in zoneEvent.NeedsMw.Keys.Order(StringComparer.Ordinal))
            {
                var need = zoneEvent.NetNeedMw(region, problem.Periods);
                var buses = problem.BusesOf(region);
                var cover = problem.ReservesAt(buses, problem.AtLeastAsGoodAs(zoneEvent.Product));
                var importLimit = region == Region.System ? 0 : problem.Case.Regions.First(r => r.Id == region).ImportLimitMw ?? 0;
                foreach (var bus in region == Region.System ? [] : buses)
                {
                    cover[bus] = 1;
                }

                foreach (var (t, shortage) in shortages.Index())
                {
                    // Σ R + Σ injection + shortage ≥ need − import limit, over the region's buses
                    yield return new MarketRow(shortage.Key with { Detail = region }, cover)
                    {
                        Lower = need[t] - importLimit[t],
                        Relief = shortage,
                    };
                }
            }
        }
    }
}

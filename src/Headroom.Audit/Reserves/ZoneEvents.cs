using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>Each region of a zone event meets its need from reserves, spare import capacity and the event's one shortage.</summary>
internal static class ZoneEvents
{
    public static void Check(AuditContext audit)
    {
        foreach (var zoneEvent in audit.Case.ZoneEvents)
        {
            EventRegion[] regions = [.. zoneEvent.NeedsMw.Keys.Select(region => new EventRegion(audit, zoneEvent, region))];
            for (var t = 0; t < audit.Case.Periods; t++)
            {
                var shortage = CheckShortage(audit, zoneEvent, t, regions);
                var price = regions.Sum(region => region.CheckRow(t, shortage));
                var published = audit.Result.Periods[t].Requirements[zoneEvent.Id];
                audit.Findings.ExpectPrice(zoneEvent.Id, t, "its price", published.Price, price);
                audit.Findings.ExpectBest(
                    zoneEvent.Id, t, "shortageMw", shortage, ClosedRange.AtLeast(0), ClosedRange.Exactly(zoneEvent.ShortagePrice[t]),
                    price);
            }
        }
    }

    private static double CheckShortage(AuditContext audit, ZoneEvent zoneEvent, int t, EventRegion[] regions)
    {
        var shortage = regions.Select(region => region.NeedMw(t) - region.CoverMw(t)).Append(0).Max();
        audit.Findings.ExpectMw(zoneEvent.Id, t, "shortageMw", audit.Result.Periods[t].Requirements[zoneEvent.Id].ShortageMw, shortage);
        audit.Rows.ExpectViolation(new RowKey(ConstraintKind.ZoneEvent, zoneEvent.Id, t), shortage, zoneEvent.ShortagePrice[t]);
        return shortage;
    }

    private sealed class EventRegion
    {
        private readonly AuditContext audit;
        private readonly ZoneEvent zoneEvent;
        private readonly string id;
        private readonly ReserveHolding[] counted;
        private readonly int[] buses;
        private readonly Series importLimit;

        public EventRegion(AuditContext audit, ZoneEvent zoneEvent, string id)
        {
            this.audit = audit;
            this.zoneEvent = zoneEvent;
            this.id = id;
            var coverage = Coverage.Of(audit.Case, zoneEvent, id);
            counted = [.. audit.Holdings.Where(coverage.Counts)];
            buses = id == Region.System ? [] : [.. coverage.Buses.Select(bus => audit.Topology.Buses[bus])];
            importLimit = audit.Case.Regions.FirstOrDefault(region => region.Id == id)?.ImportLimitMw ?? 0;
        }

        public double NeedMw(int t) => CorrectiveActions.NeedAfter(zoneEvent, id, t);

        public double CoverMw(int t) =>
            counted.Sum(holding => holding.Awards[t].Mw) + importLimit[t] + buses.Sum(bus => audit.Injections[t][bus]);

        /// <returns>Its shadow price.</returns>
        public double CheckRow(int t, double shortage)
        {
            var row = audit.Rows.Check(
                new RowKey(ConstraintKind.ZoneEvent, zoneEvent.Id, t, id), CoverMw(t) + shortage, ClosedRange.AtLeast(NeedMw(t)));
            foreach (var holding in counted)
            {
                holding.CountIn(t, row);
            }

            foreach (var bus in buses)
            {
                audit.BusPrices[t][bus] += row.Price;
            }

            return row.Price;
        }
    }
}

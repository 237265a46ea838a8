using Headroom.Audit.Network;
using Headroom.Audit.Reserves;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Auctions;

/// <summary>What the energy schedule leaves for sale as reserve, and what must be bought.</summary>
internal sealed class AuctionBook(AuditContext audit)
{
    private readonly MarketCase marketCase = audit.Case;
    private readonly Dictionary<object, ReserveHolding[]> members = [];

    /// <summary>The products of each auction, in the order in which they are held.</summary>
    public static string[][] Rounds(MarketCase marketCase) => marketCase.Rules.Design switch
    {
        AuctionDesign.CoOptimised => [],
        AuctionDesign.Sequential or AuctionDesign.Option => [.. marketCase.Products.Select(product => new[] { product.Id })],
        _ => [.. marketCase.Products.GroupBy(product => product.Direction, product => product.Id, (_, ids) => ids.ToArray())],
    };

    /// <summary>Requirements come first, in the order of the case.</summary>
    public List<AuctionRow> Rows(int t) =>
    [
        .. marketCase.Requirements.Select(requirement => RequirementRow(requirement, t)),
        .. marketCase.ZoneEvents.SelectMany(zoneEvent => zoneEvent.NeedsMw.Keys.Select(region => EventRow(zoneEvent, region, t))),
        .. marketCase.Branches.Where(tie => tie.Intertie is not null && BranchLimits.ReserveLimitMw(audit, tie, t) is not null)
            .Select(tie => TieRow(tie, t)),
        .. audit.Schedules.Where(schedule => schedule.Holdings.Length > 0).SelectMany(schedule => OwnRows(schedule, t)),
    ];

    private static double SelfProvidedMw(ReserveHolding[] holdings, int t) => holdings.Sum(holding => holding.Awards[t].SelfProvidedMw);

    private static AuctionRow Limit(RowKey key, ReserveHolding[] holdings, double mw) =>
        new(key, holdings) { RoomMw = Math.Max(0, mw - SelfProvidedMw(holdings, key.Period)) };

    private ReserveHolding[] Members(object key, Func<Func<ReserveHolding, bool>> test) =>
        members.TryGetValue(key, out var found) ? found : members[key] = [.. audit.Holdings.Where(test())];

    private AuctionRow RequirementRow(Requirement requirement, int t)
    {
        var counted = Members(requirement.Id, () => Coverage.Of(marketCase, requirement).Counts);
        return new AuctionRow(new RowKey(ConstraintKind.Requirement, requirement.Id, t), counted)
        {
            RoomMw = requirement.MaxMw is { } most ? Math.Max(0, most[t] - SelfProvidedMw(counted, t)) : null,
            NeedMw = requirement.MinMw?[t] is > 0 and var least ? least - SelfProvidedMw(counted, t) : null,
            Product = requirement.Counts is { } counts
                ? marketCase.Products.Last(product => counts.Contains(product.Id)).Id
                : requirement.Product,
        };
    }

    private AuctionRow EventRow(ZoneEvent zoneEvent, string id, int t)
    {
        var counted = Members((zoneEvent.Id, id), () => Coverage.Of(marketCase, zoneEvent, id).Counts);
        var spareImport = marketCase.Regions.FirstOrDefault(region => region.Id == id) is { } zone
            ? (zone.ImportLimitMw?[t] ?? 0) + zone.Buses.Sum(bus => audit.Injections[t][audit.Topology.Buses[bus]])
            : 0;
        return new AuctionRow(new RowKey(ConstraintKind.ZoneEvent, zoneEvent.Id, t, id), counted)
        {
            NeedMw = CorrectiveActions.NeedAfter(zoneEvent, id, t) - spareImport - SelfProvidedMw(counted, t),
            Product = zoneEvent.Product,
        };
    }

    private AuctionRow TieRow(Branch tie, int t)
    {
        var import = BranchLimits.ImportSign(tie) * audit.Result.Periods[t].Branches[tie.Id].FlowMw;
        var beyond = Members(tie, () => holding => holding.IsImportedOver(tie.Intertie!));
        var limit = BranchLimits.ReserveLimitMw(audit, tie, t)!.Value;
        return Limit(new RowKey(ConstraintKind.IntertieImport, tie.Id, t), beyond, limit - Math.Max(0, import));
    }

    private IEnumerable<AuctionRow> OwnRows(ResourceSchedule schedule, int t)
    {
        foreach (var group in schedule.Online(t) ? ResponseGroup.Online(schedule.Holdings) : ResponseGroup.Offline(schedule.Holdings))
        {
            yield return Limit(new RowKey(group.Kind, schedule.Id, t, group.Detail), group.Members, group.LimitMw(t));
        }

        if (!schedule.Online(t))
        {
            yield break;
        }

        AuctionRow Own(ConstraintKind kind, bool raising, double room) =>
            Limit(new RowKey(kind, schedule.Id, t), [.. schedule.Holdings.Where(holding => holding.Raises == raising)], room);

        var resource = schedule.Resource;
        var mw = schedule.Awards[t].EnergyMw;
        yield return Own(ConstraintKind.Maximum, true, schedule.MaximumMw(t) - mw);
        yield return Own(ConstraintKind.Minimum, false, mw - schedule.MinimumMw(t));
        if (resource.ReservesUseRamp && !schedule.Starts(t) && (t > 0 ? schedule.Awards[t - 1].EnergyMw : resource.InitialMw) is { } before)
        {
            yield return Own(ConstraintKind.RampUp, true, before + (schedule.Ramp(t, true) * marketCase.PeriodMinutes) - mw);
        }

        if (resource.Storage is { ReserveMinutes: > 0 } storage)
        {
            var level = schedule.Awards[t].StoredMwh!.Value;
            var hours = storage.ReserveMinutes / 60;
            yield return Own(ConstraintKind.StoredReserveUp, true, (level - storage.MinMwh[t]) * storage.DischargeEfficiency[t] / hours);
            yield return Own(ConstraintKind.StoredReserveDown, false, (storage.MaxMwh[t] - level) / storage.ChargeEfficiency[t] / hours);
        }
    }
}

using Headroom.Audit.Network;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>How much self-provision is accepted: each limit in turn scales down, pro rata, the MW that it covers.</summary>
internal sealed class SelfProvisionLimits
{
    private readonly MarketCase marketCase;
    private readonly ReserveHolding[] offers;
    private readonly (ReserveHolding[] Members, Series LimitMw)[] sharedLimits;
    private readonly Dictionary<ResourceSchedule, ClosedRange[]> reach;
    private Dictionary<ReserveHolding, double> accepted = [];

    public SelfProvisionLimits(AuditContext audit)
    {
        marketCase = audit.Case;
        offers = [.. audit.Holdings.Where(holding => holding.Offer.SelfProvidedMw != 0)];
        reach = offers.Select(holding => holding.Schedule).Distinct().ToDictionary(schedule => schedule, Reach);
        var maxima = marketCase.Requirements.Where(each => each.MaxMw is not null).OrderBy(each => each.Id, StringComparer.Ordinal)
            .Select(each => (offers.Where(Coverage.Of(marketCase, each).Counts).ToArray(), each.MaxMw!.Value));
        Series TieLimit(Branch tie) =>
            Series.From(marketCase.Periods, t => BranchLimits.ReserveLimitMw(audit, tie, t) ?? double.PositiveInfinity);
        var ties = marketCase.Branches.Where(each => each.Intertie is not null)
            .OrderBy(each => each.Id, StringComparer.Ordinal)
            .Select(each => (offers.Where(holding => holding.IsImportedOver(each.Intertie!)).ToArray(), TieLimit(each)));
        sharedLimits = offers.Length > 0 ? [.. maxima, .. ties] : [];
    }

    public Dictionary<ReserveHolding, double> AcceptedMw(int t)
    {
        accepted = offers.ToDictionary(holding => holding, holding => holding.Offer.SelfProvidedMw[t]);
        foreach (var schedule in reach.Keys)
        {
            if (MustBeOffline(schedule, t))
            {
                FitOffline(schedule, t);
            }
            else
            {
                FitOnline(schedule, t);
            }
        }

        foreach (var (members, limit) in sharedLimits)
        {
            Fit(members, limit[t]);
        }

        return accepted;
    }

    private bool IsInitiallyDown(ResourceSchedule schedule, int t) =>
        schedule.InitialHours <= 0
            && t < CommitmentRules.Periods(marketCase, schedule.Resource.Commitment!.MinDownHours + schedule.InitialHours);

    private bool MustBeOffline(ResourceSchedule schedule, int t) =>
        !schedule.Resource.Commitment?.FixedOnline?[t] ?? IsInitiallyDown(schedule, t);

    private void FitOffline(ResourceSchedule schedule, int t)
    {
        Fit(schedule.Holdings.Where(holding => !holding.CanBeOffline || IsInitiallyDown(schedule, t)), 0);
        foreach (var group in ResponseGroup.Offline(schedule.Holdings))
        {
            Fit(group.Members, group.LimitMw(t));
        }
    }

    private void FitOnline(ResourceSchedule schedule, int t)
    {
        foreach (var group in ResponseGroup.Online(schedule.Holdings))
        {
            Fit(group.Members, group.LimitMw(t));
        }

        var minimum = schedule.MinimumMw(t);
        var maximum = schedule.Resource.MaxMw[t];
        var raising = HeadroomGroup.Of(schedule.Holdings, raising: true);
        var lowering = HeadroomGroup.Of(schedule.Holdings, raising: false);
        Array.ForEach(raising, group => Fit(group.Members, maximum - reach[schedule][t].Lower));
        Array.ForEach(lowering, group => Fit(group.Members, reach[schedule][t].Upper - minimum));
        foreach (var members in raising.SelectMany(up => lowering.Select(down => up.Members.Concat(down.Members))))
        {
            Fit(members, maximum - minimum);
        }

        if (schedule.Resource.Storage is { ReserveMinutes: > 0 } storage)
        {
            var level = Levels(storage, schedule.Resource.MaxMw, t);
            var callsPerHour = 60 / storage.ReserveMinutes;
            Fit(
                schedule.Holdings.Where(holding => holding.Raises),
                callsPerHour * storage.DischargeEfficiency[t] * (level.Upper - storage.MinMwh[t]));
            Fit(
                schedule.Holdings.Where(holding => !holding.Raises),
                callsPerHour * (storage.MaxMwh[t] - level.Lower) / storage.ChargeEfficiency[t]);
        }
    }

    /// <summary>The least and the most that a battery can hold at the end of a period.</summary>
    private ClosedRange Levels(EnergyStore storage, Series dischargeMw, int last) => Enumerable.Range(0, last + 1).Aggregate(
        ClosedRange.Exactly(storage.InitialMwh),
        (level, t) =>
        {
            var hours = marketCase.PeriodMinutes / 60;
            var decay = Math.Pow(1 - storage.LossPerHour[t], hours);
            var drainedMwh = hours * dischargeMw[t] / storage.DischargeEfficiency[t];
            var filledMwh = hours * (storage.InflowMw[t] + storage.MaxChargeMw[t] * storage.ChargeEfficiency[t]);
            return new ClosedRange(
                Math.Max(storage.MinMwh[t], decay * level.Lower - drainedMwh),
                Math.Min(storage.MaxMwh[t], decay * level.Upper + filledMwh));
        });

    /// <summary>Period → the least and the most energy that it can have while online.</summary>
    private ClosedRange[] Reach(ResourceSchedule schedule)
    {
        var resource = schedule.Resource;
        var ramped = schedule.Online(-1) ? ClosedRange.Between(resource.InitialMw, resource.InitialMw) : ClosedRange.Between(null, null);
        var bounds = new ClosedRange[marketCase.Periods];
        for (var t = 0; t < bounds.Length; t++)
        {
            ramped = new ClosedRange(
                ramped.Lower - schedule.Ramp(t, false) * marketCase.PeriodMinutes,
                ramped.Upper + schedule.Ramp(t, true) * marketCase.PeriodMinutes);
            bounds[t] = new ClosedRange(Math.Max(schedule.LeastMw(t), ramped.Lower), Math.Min(resource.MaxMw[t], ramped.Upper));
        }

        return bounds;
    }

    private void Fit(IEnumerable<ReserveHolding> covered, double limitMw)
    {
        ReserveHolding[] members = [.. covered.Where(accepted.ContainsKey)];
        var total = members.Sum(holding => accepted[holding]);
        foreach (var holding in total > Math.Max(0, limitMw) ? members : [])
        {
            accepted[holding] *= Math.Max(0, limitMw) / total;
        }
    }
}

using Headroom.Audit.Network;
using Headroom.Audit.Reserves;
using Headroom.Audit.Resources;

namespace Headroom.Audit.Money;

/// <summary>The cost is that of the awards and the violations, and the bound is no higher.</summary>
internal static class TotalCost
{
    public static void Check(AuditContext audit)
    {
        var result = audit.Result;
        var hours = audit.Hours;
        var cost = result.Violations.Sum(violation => violation.Cost);

        // The $ per hour by which the cost would move if every award that may have been rounded moved by 1 MW.
        var exposure = 0.0;
        foreach (var (t, period) in result.Periods.Index())
        {
            foreach (var schedule in audit.Schedules)
            {
                cost += schedule.CostPerHour(t) * hours + (schedule.Starts(t) ? schedule.StartupCost(t) : 0);
                exposure += Exposure(schedule, t, audit.Lmp(schedule.Resource.Bus, t));
            }

            cost += audit.Case.DcLines.Sum(line => DcLines.CostPerHour(line, t, period.DcLines[line.Id].FlowMw)) * hours;
            exposure += audit.Case.DcLines.Sum(line => Math.Abs(DcLines.Toll(line, t, period.DcLines[line.Id].FlowMw)));
        }

        foreach (var schedule in audit.Schedules)
        {
            cost += StorageTarget.ShortfallMwh(schedule) * StorageTarget.Price(schedule);
            exposure += StorageTarget.Price(schedule) / hours;
        }

        var tolerance = Tolerance.Dollars(cost) + exposure * hours * Tolerance.RoundingMw;
        audit.Findings.Expect(FindingKind.Cost, "result", null, "cost", result.Cost, cost, tolerance);
        if (!(result.Bound <= result.Cost + Tolerance.Dollars(cost)))
        {
            audit.Findings.Add(
                FindingKind.Cost, "result", null, $"bound is {result.Bound:0.####}, which is above the cost of {result.Cost:0.####}.");
        }
    }

    private static double Exposure(ResourceSchedule schedule, int t, double lmp)
    {
        var resource = schedule.Resource;
        var mw = schedule.Awards[t].EnergyMw;
        var price = mw < 0 && resource.Storage is { } storage ? storage.ChargePrice[t] : new OfferCurve(resource, t).PriceAt(mw);
        var isAtLimit = (mw == resource.MinMw[t] || mw == resource.MaxMw[t]) && mw != 0;

        // An award of 0 may be a sliver rounded away, but only of an offer that was worth taking.
        var isPassedOver = mw == 0
            && (!schedule.Online(t) || (schedule.LeastMw(t) <= 0 && NetInjections.Sign(resource) * (price - lmp) > 0));
        bool IsUnsold(ReserveHolding holding) =>
            holding.SoldMw(t) == 0 && holding.Steps(t).All(step => step.Price > holding.Awards[t].Price);
        return (isAtLimit || isPassedOver ? 0 : Math.Abs(price))
            + schedule.Holdings.Sum(holding => IsUnsold(holding) ? 0 : ReserveExposure(holding, t));
    }

    /// <summary>
    /// A step that is tied to output also moves with the rounding of the energy award, and its neighbour makes up for it.
    /// </summary>
    private static double ReserveExposure(ReserveHolding holding, int t) =>
        holding.Steps(t).Max(step => Math.Abs(step.Price)) * (1 + (2 * holding.Offer.Steps.Sum(step => step.OutputShare?[t] ?? 0)));
}

using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>For each unit or group that a requirement follows, the reserve that others hold covers its output.</summary>
internal sealed class LargestRisks(AuditContext audit, Requirement requirement, ReserveHolding[] counted)
{
    private readonly RiskSetter[] setters = RiskSetter.Of(audit.Case, requirement);
    private readonly ILookup<string, ReserveHolding> countedOf = counted.ToLookup(holding => holding.Schedule.Id);

    /// <summary>The most that the region must hold for any of them, its own reserve included.</summary>
    public double NeedMw(int t) => setters.Select(setter => NeedMw(setter, t)).Append(0).Max();

    /// <param name="coverMw">All that the region holds, plus its shortage.</param>
    /// <returns>The sum of the rows' shadow prices.</returns>
    public double CheckRows(int t, double coverMw)
    {
        var total = new Row();
        foreach (var setter in setters)
        {
            var key = new RowKey(ConstraintKind.Requirement, requirement.Id, t, setter.Name);
            var row = audit.Rows.Check(key, coverMw, ClosedRange.AtLeast(NeedMw(setter, t)));
            total = new Row(total.Price + row.Price, total.AtLower || row.AtLower, AtUpper: false);
            foreach (var id in setter.Members)
            {
                audit.ScheduleOf(id).OwnPrices[t] -= requirement.LargestRisk!.Factor[t] * row.Price;
                foreach (var holding in countedOf[id])
                {
                    holding.Standing[t].OwnPrice -= row.Price;
                }
            }
        }

        foreach (var holding in setters.Length > 0 ? counted : [])
        {
            holding.CountIn(t, total);
        }

        return total.Price;
    }

    private double NeedMw(RiskSetter setter, int t)
    {
        var risk = requirement.LargestRisk!;
        var outputMw = setter.Members.Sum(id => audit.ScheduleOf(id).Awards[t].EnergyMw);
        var ownMw = setter.Members.SelectMany(id => countedOf[id]).Sum(holding => holding.Awards[t].Mw);
        return (risk.Factor[t] * outputMw) + ownMw - risk.OffsetMw[t];
    }
}

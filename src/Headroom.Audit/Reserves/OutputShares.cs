using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>A reserve step that is tied to output is sold only up to its share of the energy award.</summary>
internal static class OutputShares
{
    public static void Check(AuditContext audit, ResourceSchedule schedule)
    {
        foreach (var holding in schedule.Holdings.Where(holding => holding.Offer.Steps.Count > 0))
        {
            foreach (var (t, award) in schedule.Awards.Index())
            {
                foreach (var step in holding.Steps(t).Where(step => step.OutputShare is not null))
                {
                    // step − share·p ≤ 0
                    var share = step.OutputShare!.Value;
                    var key = new RowKey(ConstraintKind.OutputShare, schedule.Id, t, step.Detail(holding.Product.Id));
                    var row = audit.Rows.Check(key, step.SoldMw - (share * award.EnergyMw), ClosedRange.AtMost(0));
                    holding.ShareRows[(t, step.Index)] = row;
                    schedule.OwnPrices[t] -= share * row.Price;
                }
            }
        }
    }
}

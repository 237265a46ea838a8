namespace Headroom.Audit.Bills;

/// <summary>What one load or demand drew in a meter interval.</summary>
internal sealed record Draw(ScheduledEnergy Owner, double Mwh);

/// <summary>A product's obligation falls on all demand but the exports that the last market on schedules lists as exempt.</summary>
internal static class ObligedDemand
{
    public static List<Draw> Of(IntervalBill bill, string product)
    {
        var exemptMwh = new Dictionary<AssetId, double>();
        foreach (var (when, last) in bill.Interval.Stretches)
        {
            var market = last.Markets.LastOrDefault(each => !each.IsOperators) ?? last;
            foreach (var export in (market.Case.Settlement?.ExemptExports ?? []).Where(export => export.Products.Contains(product)))
            {
                exemptMwh.Accrue(new AssetId(export.Id, export.IsLoad), export.Mw[market.T] * when.Hours);
            }
        }

        return bill.Draws.ConvertAll(draw => draw with { Mwh = draw.Mwh - exemptMwh.GetValueOrDefault(draw.Owner.Asset) })
            .FindAll(draw => draw.Mwh > 0);
    }

    public static Dictionary<string, double> ByCoordinator(this IEnumerable<Draw> draws) =>
        draws.GroupBy(draw => draw.Owner.Coordinator).ToDictionary(own => own.Key, own => own.Sum(draw => draw.Mwh));
}

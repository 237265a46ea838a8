namespace Headroom.Market.Passes;

internal static class RegionLosses
{
    /// <summary>
    /// What a region takes in and does not consume. A flow is measured where it is sent, so a tie's loss falls to the region that receives.
    /// </summary>
    /// <param name="t">Counted from 0.</param>
    public static double Of(MarketCase marketCase, MarketResult result, string region, int t)
    {
        var buses = (marketCase.Regions.FirstOrDefault(each => each.Id == region)?.Buses ?? marketCase.Buses).ToHashSet();
        var locations = new Locations(marketCase);
        var period = result.Periods[t];
        double Within(string location) => locations.ShareWithin(location, t, buses.Contains);

        var supplied = marketCase.Resources.Sum(resource =>
            Within(resource.Bus) * period.Resources[resource.Id].EnergyMw * (resource.Kind == ResourceKind.Demand ? -1 : 1));
        var imported = marketCase.Branches.Sum(line => (Within(line.To) - Within(line.From)) * period.Branches[line.Id].FlowMw)
            + marketCase.DcLines.Sum(line => (Within(line.To) - Within(line.From)) * period.DcLines[line.Id].FlowMw);
        var madeUp = result.Violations.Where(each => each.Period == t + 1).Sum(each => each.Kind switch
        {
            ConstraintKind.UnservedEnergy => Within(each.Subject) * each.Mw,
            ConstraintKind.SurplusEnergy => -Within(each.Subject) * each.Mw,
            _ => 0,
        });
        return supplied + imported + madeUp - marketCase.Loads.Sum(load => Within(load.Bus) * load.Mw[t]);
    }
}

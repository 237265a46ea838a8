namespace Headroom.Market;

/// <summary>The resources and DC lines that contingencies lose.</summary>
internal static class ContingencyChecks
{
    private const double LeastPenalty = 0.01;

    public static void Check(FieldChecks check, MarketCase market)
    {
        check.Between("penalties.undeliveredReserve", market.Penalties.UndeliveredReserve, LeastPenalty, CaseLimits.Price);
        var units = market.Resources.Where(SupplyContingencies.CanBeLost).Select(resource => resource.Id).ToHashSet();
        var lines = market.DcLines.Select(line => line.Id).ToHashSet();
        foreach (var contingency in market.Contingencies.Where(SupplyContingencies.LosesSupply))
        {
            var at = check.At($"contingencies[{contingency.Id}]");
            if (contingency.Resources is [_, ..] resources)
            {
                at.AllKnown("resources", resources, units, "generator or storage resource");
            }

            if (contingency.DcLines is [_, ..] dcLines)
            {
                at.AllKnown("dcLines", dcLines, lines, "DC line");
            }
        }
    }

    /// <summary>Only a co-optimised clearing sees where reserve is held beside the flows that must carry it.</summary>
    public static void CheckRules(FieldChecks check, MarketCase market)
    {
        var listed = market.Contingencies.FirstOrDefault(SupplyContingencies.LosesSupply);
        if (listed is null && market.Rules.EveryUnit != true)
        {
            return;
        }

        var field = listed is null ? "rules.everyUnit" : $"contingencies[{listed.Id}]";
        check.Require(
            market is { Rules.Design: AuctionDesign.CoOptimised, Balancing: null },
            field,
            "the loss of a resource or a DC line needs the 'co-optimised' design: reserve auctions and the merit order cannot secure it.");
        check.Require(
            market.Rules.Pricing != PricingMethod.ConvexHull,
            field,
            "the loss of a resource or a DC line cannot be priced by the 'convex-hull' rule.");

        var ids = SupplyContingencies.Of(market).Concat(market.Contingencies.Where(each => !each.LosesSupply())).Select(each => each.Id)
            .Concat(market.Branches.Where(branch => market.Rules.EveryOutage).Select(branch => Contingency.OutageId(branch.Id))
                .Except(market.Contingencies.Where(each => !each.LosesSupply()).Select(each => each.Id)));
        foreach (var (id, _) in ids.CountBy(id => id).Where(same => same.Value > 1))
        {
            check.Refuse($"contingencies[{id}].id", $"'{id}' is also the id of another contingency, or of one that the rules add.");
        }
    }
}

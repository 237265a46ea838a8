namespace Headroom.Market;

/// <summary>What an auction design or a pricing rule cannot honour is refused, so that it is never ignored.</summary>
internal static class DesignChecks
{
    /// <summary>For a case whose rules may have been replaced since it was validated.</summary>
    public static IReadOnlyList<InputProblem> Problems(MarketCase market)
    {
        var check = new FieldChecks([], market.Periods);
        Check(check, market);
        return check.Problems;
    }

    public static void Check(FieldChecks check, MarketCase market)
    {
        if (market.Rules.Design != AuctionDesign.CoOptimised || market.Balancing is not null)
        {
            foreach (var field in CoOptimisedOnly(market))
            {
                check.Refuse(field, "needs the 'co-optimised' design: reserve auctions and the merit order cannot honour it.");
            }
        }

        LineLossChecks.CheckRules(check, market);
        ContingencyChecks.CheckRules(check, market);
        check.Require(
            market.Rules.ReliabilityCommitment != true || market.Balancing is null,
            "rules.reliabilityCommitment",
            "follows a day-ahead market, and not an interval of merit-order real time.");
        check.Require(
            !market.Rules.PeriodsSingly || market.Rules.Pricing == PricingMethod.Marginal,
            "rules.periodsSingly",
            "needs 'marginal' pricing: the other rules spread a start over periods that have not been cleared yet.");
        check.Require(
            market.Rules.Pricing != PricingMethod.ConvexHull || !market.Variables.Any(variable => variable.Binary),
            "variables",
            "a binary cannot be priced by the 'convex-hull' rule, which knows only each resource's own choices.");
    }

    private static IEnumerable<string> CoOptimisedOnly(MarketCase market) =>
    [
        .. market.Rules.PeriodsSingly ? ["rules.periodsSingly"] : Array.Empty<string>(),
        .. market.LoadTotals.Take(1).Select(_ => "loadTotals"),
        .. market.Constraints.Take(1).Select(_ => "constraints"),
        .. market.Variables.Take(1).Select(_ => "variables"),
        .. market.Products.Where(product => !product.SharesHeadroom).Select(product => $"products[{product.Id}].sharesHeadroom"),
        .. market.Products.Where(product => !product.LimitedByRamp).Select(product => $"products[{product.Id}].limitedByRamp"),
        .. market.Requirements.Where(need => need.LargestRisk is not null).Select(need => $"requirements[{need.Id}].largestRisk"),
        .. market.Resources.SelectMany(resource => resource.Reserves.Where(offer => offer.Value.Steps.Count > 0)
            .Select(offer => $"resources[{resource.Id}].reserves.{offer.Key}.steps")).Take(1),
    ];
}

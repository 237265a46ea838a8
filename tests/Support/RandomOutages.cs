using Headroom.Market;

namespace Headroom.Tests.Support;

/// <summary>Contingencies for a random case. They have dice of their own, so the case underneath stays that of its seed.</summary>
internal static class RandomOutages
{
    /// <summary>Loses units and DC lines, alone, together and with branches, and gives interfaces emergency limits.</summary>
    public static MarketCase WithUnitOutages(this MarketCase marketCase, int seed)
    {
        var dice = new Dice(seed + 5_000_000, coarse: false);
        string[] Some(IEnumerable<string> ids, double chance) => [.. ids.Where(_ => dice.Chance(chance))];
        var units = marketCase.Resources.Where(each => each.Kind != ResourceKind.Demand && !each.Virtual).Select(each => each.Id).ToList();
        var lost = Enumerable.Range(0, 3).Select(i => new Contingency
        {
            Id = $"lost{i}",
            Resources = Some(units, 0.25),
            DcLines = Some(marketCase.DcLines.Select(line => line.Id), 0.4),
            Branches = Some(marketCase.Branches.Select(branch => branch.Id), 0.12),
        });
        var pricing = marketCase.Rules.Pricing == PricingMethod.ConvexHull ? PricingMethod.Extended : marketCase.Rules.Pricing;
        var secured = marketCase with
        {
            Rules = marketCase.Rules with { EveryUnit = dice.Chance(0.3) ? true : null, Pricing = pricing },
            Contingencies = [.. marketCase.Contingencies, .. lost.ToList().Where(each => each.Resources!.Count + each.DcLines!.Count > 0)],
            Interfaces = [.. marketCase.Interfaces.Select(limit =>
                dice.Chance(0.6) ? limit with { EmergencyMinMw = -dice.Number(0, 150), EmergencyMaxMw = dice.Number(0, 150) } : limit)],
            Penalties = marketCase.Penalties with { UndeliveredReserve = dice.Pick(40, 300, 1000) },
        };
        CaseValidation.Check(secured);
        return secured;
    }
}

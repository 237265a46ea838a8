using Headroom.Audit.Auctions;
using Headroom.Market;

namespace Headroom.Audit;

/// <summary>A result lists exactly what its case has, so that the other rules can look anything up.</summary>
internal static class ResultShape
{
    public static bool Matches(MarketCase marketCase, MarketResult result, Findings findings)
    {
        var before = findings.Count;
        CheckParts(marketCase, result, findings);
        if (result.Periods.Count != marketCase.Periods)
        {
            findings.Add(
                FindingKind.Shape, "periods", null, $"the case has {marketCase.Periods} and the result has {result.Periods.Count}.");
            return false;
        }

        string[] resources = [.. marketCase.Resources.Select(resource => resource.Id)];
        string[] branches = [.. marketCase.Branches.Select(branch => branch.Id)];
        string[] requirements = [.. marketCase.Requirements.Select(each => each.Id), .. marketCase.ZoneEvents.Select(each => each.Id)];
        foreach (var (t, period) in result.Periods.Index())
        {
            ExpectKeys(findings, t, "buses", period.Buses, marketCase.Buses);
            ExpectKeys(findings, t, "nodes", period.Nodes ?? new Dictionary<string, BusPrice>(), marketCase.Nodes.Select(node => node.Id));
            ExpectKeys(findings, t, "resources", period.Resources, resources);
            ExpectKeys(findings, t, "branches", period.Branches, branches);
            ExpectKeys(findings, t, "dcLines", period.DcLines, marketCase.DcLines.Select(line => line.Id));
            ExpectKeys(findings, t, "interfaces", period.Interfaces, marketCase.Interfaces.Select(each => each.Id));
            ExpectKeys(findings, t, "requirements", period.Requirements, requirements);
            ExpectKeys(
                findings, t, "constraints", period.Constraints ?? new Dictionary<string, ConstraintResult>(),
                marketCase.Constraints.Select(each => each.Id));
            ExpectKeys(
                findings, t, "variables", period.Variables ?? new Dictionary<string, double>(),
                marketCase.Variables.Select(each => each.Id));
            foreach (var resource in marketCase.Resources)
            {
                if (period.Resources.GetValueOrDefault(resource.Id) is { } award)
                {
                    CheckAward(findings, t, resource, award);
                }
            }
        }

        return findings.Count == before;
    }

    /// <summary>The dictionary has an entry for each id, and no other.</summary>
    public static void ExpectKeys<T>(
        Findings findings, int? period, string field, IReadOnlyDictionary<string, T> listed, IEnumerable<string> ids)
    {
        var present = 0;
        foreach (var id in ids)
        {
            if (listed.TryGetValue(id, out var entry) && entry is not null)
            {
                present++;
            }
            else
            {
                findings.Add(FindingKind.Shape, id, period, $"it is missing from {field}.");
            }
        }

        foreach (var id in present < listed.Count ? listed.Keys.Except(ids) : [])
        {
            findings.Add(FindingKind.Shape, id, period, $"it is listed in {field}, but the case does not have it there.");
        }
    }

    /// <summary>The passes and auctions that a result is put together from are those that its rules call for.</summary>
    private static void CheckParts(MarketCase marketCase, MarketResult result, Findings findings)
    {
        var rules = marketCase.Rules;
        var together = marketCase is { Rules.Design: AuctionDesign.CoOptimised, Balancing: null };
        if ((together && rules.Pricing != PricingMethod.Marginal) != result.Extended is not null)
        {
            findings.Add(
                FindingKind.Shape, "extended", null, "a result has it exactly when it is co-optimised and its prices are extended.");
        }

        var runs = together ? 0 : rules.Energy == EnergyMarket.Balanced || marketCase.Balancing is not null ? 2 : 1;
        if ((result.EnergyRuns?.Count ?? 0) != runs)
        {
            findings.Add(FindingKind.Shape, "energyRuns", null, $"its rules call for {runs}, and it has {result.EnergyRuns?.Count ?? 0}.");
        }

        var rounds = rules.Design == AuctionDesign.RationalBuyer ? [] : AuctionBook.Rounds(marketCase);
        foreach (var (t, period) in result.Periods.Index())
        {
            var held = period.Auctions ?? [];
            if (held.Count != rounds.Length || !held.Zip(rounds).All(pair => pair.First.Products.SequenceEqual(pair.Second)))
            {
                var expected = rounds.Length == 0 ? "none" : string.Join(", then ", rounds.Select(round => string.Join(" with ", round)));
                findings.Add(FindingKind.Shape, "auctions", t, $"its design holds {expected}.");
            }
        }
    }

    private static void CheckAward(Findings findings, int t, Resource resource, Award award)
    {
        if (resource.Reserves.Count + award.Reserves.Count > 0)
        {
            ExpectKeys(findings, t, $"the reserves of {resource.Id}", award.Reserves, resource.Reserves.Keys);
        }

        if (resource.Storage is null ? award.StoredMwh is not null || award.Mode is not null : award.StoredMwh is null)
        {
            findings.Add(FindingKind.Shape, resource.Id, t, "a storage resource has storedMwh, and nothing else has it or a mode.");
        }
    }
}

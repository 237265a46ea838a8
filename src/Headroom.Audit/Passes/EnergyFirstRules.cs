using Headroom.Audit.Network;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Passes;

/// <summary>The energy schedule that reserve auctions start from (docs/designs.md), checked against the original case.</summary>
internal static class EnergyFirstRules
{
    /// <summary>How far congestion management may move a coordinator's position for nothing.</summary>
    private const double PositionSlackMw = 0.001;

    /// <summary>$/MWh for moving it further.</summary>
    private const double PositionPrice = 250;

    public static void Check(MarketCase marketCase, MarketResult result, IReadOnlyList<ClearedPass> passes, Findings findings)
    {
        var first = passes[0].Result;
        var dispatch = first with { Periods = first.Extended?.Dispatch ?? first.Periods };
        var own = new Findings();
        if (marketCase.Rules.Energy == EnergyMarket.Nodal)
        {
            CheckEnergy(new AuditContext(marketCase, dispatch, own), BranchLimits.Check);
        }
        else
        {
            // With no row for a branch and no losses, the LMPs that follow are one price for each island.
            CheckEnergy(new AuditContext(marketCase with { Losses = null }, dispatch, own), CheckFlows);
        }

        if (marketCase.Rules.Energy == EnergyMarket.Balanced)
        {
            // Prices inside a balanced schedule are not published, so only the MW can be checked here.
            var limits = new Findings(FindingKind.Price, FindingKind.Optimality, FindingKind.Violation);
            CheckEnergy(new AuditContext(marketCase with { Losses = null }, result, limits), BranchLimits.Check);
            findings.Add("after congestion management", limits);
            CheckPositions(marketCase, result, first, findings);
        }

        findings.Add("against the case itself", own);
    }

    private static void CheckEnergy(AuditContext audit, Action<AuditContext> checkBranches)
    {
        EnergyBalance.Check(audit);
        checkBranches(audit);
        DcLines.Check(audit);
        ClearingChecks.CheckResources(audit);
        BusPrices.Check(audit);
    }

    private static void CheckFlows(AuditContext audit)
    {
        if (audit.Case.Branches.Count == 0)
        {
            return;
        }

        foreach (var periods in audit.PeriodsByTopology)
        {
            var powerFlow = new PowerFlow(audit.Case, periods.Key);
            foreach (var t in periods)
            {
                foreach (var (branch, flow) in audit.Case.Branches.Zip(powerFlow.Flows(audit.Injections[t])))
                {
                    audit.Findings.ExpectMw(branch.Id, t, "flowMw", audit.Result.Periods[t].Branches[branch.Id].FlowMw, flow);
                }
            }
        }
    }

    /// <summary>
    /// A unit that the exchange committed stays online, and a coordinator with supply and demand keeps its net injection.
    /// </summary>
    private static void CheckPositions(MarketCase marketCase, MarketResult result, MarketResult exchange, Findings findings)
    {
        var withLoad = marketCase.Loads.Select(load => load.Coordinator).ToHashSet();
        var violations = result.Violations.ToLookup(violation => violation.Period - 1);
        foreach (var own in marketCase.Resources.GroupBy(resource => resource.Coordinator))
        {
            var isBalanced = own.Any(each => each.Kind != ResourceKind.Demand)
                && (withLoad.Contains(own.Key) || own.Any(each => each.Kind == ResourceKind.Demand));
            for (var t = 0; t < marketCase.Periods; t++)
            {
                var before = exchange.Periods[t].Resources;
                var after = result.Periods[t].Resources;
                foreach (var unit in own.Where(each => before[each.Id].Online && !after[each.Id].Online))
                {
                    findings.Add(FindingKind.Limit, unit.Id, t, "it should be online, because the exchange committed it.");
                }

                if (isBalanced)
                {
                    var movedMw = own.Sum(each => NetInjections.Sign(each) * (after[each.Id].EnergyMw - before[each.Id].EnergyMw));
                    var allowedMw = AllowedMoveMw(marketCase, own, violations[t]);
                    findings.ExpectWithin(own.Key, t, "the move in its position", movedMw, new ClosedRange(-allowedMw, allowedMw));
                }
            }
        }
    }

    private static double AllowedMoveMw(MarketCase marketCase, IGrouping<string, Resource> own, IEnumerable<Violation> violations)
    {
        bool IsOwn(Violation violation) => own.Any(each => each.Bus == violation.Subject
            || marketCase.Nodes.Any(node => node.Id == each.Bus && node.Weights.ContainsKey(violation.Subject)));
        var listedMw = violations.Sum(violation => violation.Kind switch
        {
            ConstraintKind.Interface when violation.Subject == $"schedule:{own.Key}" => violation.Mw,
            ConstraintKind.UnservedEnergy or ConstraintKind.SurplusEnergy when IsOwn(violation) => violation.Mw,
            _ => 0,
        });

        // The position's row is scaled down to turn the overload penalty into its own price, and its error is scaled up with it.
        var scale = Math.Max(1, marketCase.Penalties.Overload[0] / PositionPrice);
        return PositionSlackMw + listedMw + (scale * Tolerance.Mw);
    }
}

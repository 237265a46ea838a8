using Headroom.Audit.Auctions;
using Headroom.Audit.Money;
using Headroom.Audit.Network;
using Headroom.Audit.Reserves;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit;

/// <summary>
/// Checks a result against its case, without a solver. Awards that are feasible, with prices that meet the optimality conditions of
/// docs/formulation.md, are proven least-cost for their commitment.
/// </summary>
public static class ResultAudit
{
    /// <summary>
    /// Everything wrong with a result. It may choose its design, call probability and pricing, and add every outage; its other rules must
    /// be the case's. Its statements are checked if it has any.
    /// </summary>
    /// <param name="market">A valid case.</param>
    public static IReadOnlyList<Finding> Check(MarketCase market, MarketResult result) =>
        Check(market, result, settled: result.Statements.Count > 0 || result.Accounts.Count > 0);

    /// <summary>As <see cref="Check(MarketCase, MarketResult)"/>, but missing statements are a finding.</summary>
    public static IReadOnlyList<Finding> CheckSettled(MarketCase market, MarketResult result) => Check(market, result, settled: true);

    private static IReadOnlyList<Finding> Check(MarketCase market, MarketResult result, bool settled)
    {
        var findings = new Findings();
        CheckRules(market.Rules, result.Rules, findings);
        market = market with { Rules = result.Rules };
        if (CheckAwards(market, result, findings) && settled)
        {
            Statements.Check(market, result, findings);
        }

        return findings.ToList();
    }

    private static void CheckRules(MarketRules asked, MarketRules used, Findings findings)
    {
        if (asked.EveryOutage && !used.EveryOutage)
        {
            findings.Add(FindingKind.Shape, "rules", null, "the case asks for every outage to be secured, and the result does not.");
        }

        asked = asked.Design == used.Design ? asked : asked.Under(used.Design);
        Expect("energy", asked.Energy, used.Energy);
        Expect("reservePriceCap", asked.ReservePriceCap, used.ReservePriceCap);
        Expect("designateAllReserve", asked.DesignateAllReserve, used.DesignateAllReserve);

        void Expect(string rule, object? inCase, object? inResult)
        {
            if (!Equals(inCase, inResult))
            {
                findings.Add(FindingKind.Shape, "rules", null, $"the result's {rule} is {Text(inResult)}, and the case's {Text(inCase)}.");
            }
        }

        static string Text(object? value) => FormattableString.Invariant($"{value ?? "not set"}").ToLowerInvariant();
    }

    /// <summary>Audits one of the runs that a result is put together from, and names the run in each finding.</summary>
    /// <returns>Whether it has the shape of its case.</returns>
    internal static bool CheckRun(string name, MarketCase market, MarketResult? run, Findings findings, FindingKind? waived = null)
    {
        if (run?.Rules != market.Rules)
        {
            findings.Add(
                FindingKind.Shape, "rules", null, $"the {name} run is missing, or was cleared under other rules than its case has.");
            return false;
        }

        var own = new Findings(waived);
        var matches = CheckAwards(market, run, own);
        foreach (var finding in own.ToList())
        {
            findings.Add(finding.Kind, finding.Subject, finding.Period - 1, $"in the {name} run, {finding.Message}");
        }

        return matches;
    }

    /// <returns>Whether the result has the shape of its case. If not, nothing else has been checked.</returns>
    private static bool CheckAwards(MarketCase market, MarketResult result, Findings findings)
    {
        if (!ResultShape.Matches(market, result, findings))
        {
            return false;
        }

        Action<MarketCase, MarketResult, Findings> check = market switch
        {
            { Balancing: not null } => MeritOrderRules.Check,
            { Rules.Design: not AuctionDesign.CoOptimised } => AuctionDesigns.Check,
            { Rules.Pricing: not PricingMethod.Marginal } => ExtendedPrices.Check,
            _ => CheckClearing,
        };
        check(market, result, findings);
        return true;
    }

    private static void CheckClearing(MarketCase market, MarketResult result, Findings findings)
    {
        var audit = new AuditContext(market, result, findings);

        EnergyBalance.Check(audit);
        BranchLimits.Check(audit);
        DcLines.Check(audit);
        Requirements.Check(audit);
        ZoneEvents.Check(audit);
        foreach (var schedule in audit.Schedules)
        {
            CommitmentRules.Check(audit, schedule);
            CapacityLimits.Check(audit, schedule);
            RampLimits.Check(audit, schedule);
            EnergyAwards.Check(audit, schedule);
        }

        // Every row has now added its shadow price to the buses and reserves that it touches.
        BusPrices.Check(audit);
        ReserveAwards.Check(audit);
        SelfProvision.Check(audit);
        audit.Rows.ReportUnclaimed();
        TotalCost.Check(audit);
    }
}

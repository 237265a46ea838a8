using Headroom.Audit.Money;
using Headroom.Audit.Network;
using Headroom.Audit.Passes;
using Headroom.Audit.Reserves;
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

    private static IReadOnlyList<Finding> Check(MarketCase marketCase, MarketResult result, bool settled)
    {
        var findings = new Findings();
        CheckRules(marketCase.Rules, result.Rules, findings);
        marketCase = ResistiveLosses.AsCleared(marketCase with { Rules = result.Rules }, result, findings);
        if (DesignChecks.Problems(marketCase) is [var unsupported, ..])
        {
            findings.Add(FindingKind.Shape, "rules", null, $"the case cannot be cleared under the result's rules. {unsupported}");
        }
        else if (PassAudit.Check(marketCase, result, findings))
        {
            RegionPrices.Check(marketCase, result, findings);
            ScaledLoadRules.ExpectNoneUnasked(marketCase, result, findings);
            MitigationAudit.ExpectNoneUnasked(marketCase, result, findings);
            ReliabilityRules.ExpectNoneUnasked(marketCase, result, findings);
            if (settled)
            {
                Statements.Check(marketCase, result, findings);
            }
        }

        return findings.ToList();
    }

    private static void CheckRules(MarketRules asked, MarketRules used, Findings findings)
    {
        if (asked.EveryOutage && !used.EveryOutage)
        {
            findings.Add(FindingKind.Shape, "rules", null, "the case asks for every outage to be secured, and the result does not.");
        }

        if (asked.EveryUnit == true && used.EveryUnit != true)
        {
            findings.Add(FindingKind.Shape, "rules", null, "the case asks for every unit's loss to be secured, and the result does not.");
        }

        asked = asked.Design == used.Design ? asked : asked.Under(used.Design);
        Expect("energy", asked.Energy, used.Energy);
        Expect("reservePriceCap", asked.ReservePriceCap, used.ReservePriceCap);
        Expect("designateAllReserve", asked.DesignateAllReserve, used.DesignateAllReserve);
        Expect("periodsSingly", asked.PeriodsSingly, used.PeriodsSingly);
        Expect("reliabilityCommitment", asked.ReliabilityCommitment == true, used.ReliabilityCommitment == true);
        Expect("laterStartMinutes", asked.LaterStartLimitMinutes(), used.LaterStartLimitMinutes());
        if (asked.Mitigation != used.Mitigation)
        {
            findings.Add(FindingKind.Shape, "rules", null, "the result's mitigation, or one of its thresholds, differs from the case's.");
        }

        void Expect(string rule, object? inCase, object? inResult)
        {
            if (!Equals(inCase, inResult))
            {
                findings.Add(FindingKind.Shape, "rules", null, $"the result's {rule} is {Text(inResult)}, and the case's {Text(inCase)}.");
            }
        }

        static string Text(object? value) => FormattableString.Invariant($"{value ?? "not set"}").ToLowerInvariant();
    }
}

using System.Diagnostics;
using Headroom.Audit.Auctions;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Passes;

/// <summary>
/// Audits each pass against the case that its sequence derives for it. The engine derives it with the same code, so the outcome is then
/// checked again, against the original case and without that code.
/// </summary>
internal static class PassAudit
{
    /// <returns>Whether the result has the shape of its case. If not, nothing else has been checked.</returns>
    public static bool Check(MarketCase marketCase, MarketResult result, Findings findings)
    {
        if (!ResultShape.Matches(marketCase, result, findings))
        {
            return false;
        }

        if (PassSequence.Of(marketCase) is { } sequence)
        {
            Check(marketCase, sequence, result, findings);
        }
        else
        {
            ClearingChecks.Check(new AuditContext(marketCase, result, findings));
            CheckReport(result.Passes, [], findings);
        }

        return true;
    }

    public static void Check(MarketCase marketCase, PassSequence sequence, MarketResult result, Findings findings)
    {
        var results = sequence.ResultsIn(result);
        var passes = sequence.Walk((pass, index) => Audited(pass, results.ElementAtOrDefault(index), findings));
        if (sequence.Next(passes) is not null)
        {
            return;
        }

        CheckReport(result.Passes, passes, findings);
        Action<MarketCase, MarketResult, IReadOnlyList<ClearedPass>, Findings> checkOutcome = sequence switch
        {
            ReliabilityPasses => ReliabilityRules.Check,
            MitigationPasses => MitigationAudit.Check,
            MeritOrderPasses => MeritOrderRules.Check,
            EnergyFirstPasses => EnergyFirstRules.Check,
            ExtendedPricingPasses => ExtendedPricingRules.Check,
            SinglePeriodPasses => SinglePeriodRules.Check,
            ScaledLoadPasses => ScaledLoadRules.Check,
            _ => throw new UnreachableException($"Nothing checks the outcome of {sequence.GetType().Name}."),
        };
        checkOutcome(marketCase, result, passes, findings);
    }

    /// <returns>The result, or null if it lacks the shape of the pass's case, so that no later pass can be derived from it.</returns>
    private static MarketResult? Audited(Pass pass, MarketResult? result, Findings findings)
    {
        if (result?.Rules != pass.Case.Rules)
        {
            findings.Add(
                FindingKind.Shape, "rules", null, $"the {pass.Name} pass is missing, or was cleared under other rules than its case has.");
            return null;
        }

        if (pass.Method == PassMethod.ReserveAuctions)
        {
            ReserveAuctionRules.Check(pass.Case, result, pass.Schedule!, findings);
            return result;
        }

        // Convex-hull prices follow from their shadow prices, but are not meant to make any award the best.
        var own = pass.Method == PassMethod.ConvexHull ? new Findings(FindingKind.Optimality) : new Findings();
        var hasShape = Check(pass.Case, result, own);
        findings.Add($"in the {pass.Name} pass", own);
        return hasShape ? result : null;
    }

    /// <param name="reported">Null in a result of version 0.1, which had no report.</param>
    private static void CheckReport(IReadOnlyList<PassReport>? reported, IReadOnlyList<ClearedPass> passes, Findings findings)
    {
        if (reported is null)
        {
            return;
        }

        string[] names = [.. passes.Select(each => each.Pass.Name)];
        if (!reported.Select(report => report?.Name).SequenceEqual(names))
        {
            findings.Add(
                FindingKind.Shape, "passes", null, $"its rules call for {(names is [] ? "none" : string.Join(", then ", names))}.");
            return;
        }

        foreach (var (report, (pass, result)) in reported.Zip(passes))
        {
            findings.Expect(FindingKind.Cost, "passes", null, $"the cost of the {pass.Name} pass", report.Cost, result.Cost, 0);
            findings.Expect(FindingKind.Cost, "passes", null, $"the bound of the {pass.Name} pass", report.Bound, result.Bound, 0);
        }
    }
}

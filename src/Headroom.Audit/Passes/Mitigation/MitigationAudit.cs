using Headroom.Audit.Resources;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Passes;

/// <summary>
/// The second pass replaces exactly what fails the conduct test, the result lists exactly what then has an impact, and it is that of
/// the pass in which only those are replaced.
/// </summary>
internal static class MitigationAudit
{
    public static void Check(MarketCase marketCase, MarketResult result, IReadOnlyList<ClearedPass> passes, Findings findings)
    {
        var published = result.Mitigated is [] ? passes[0] : passes[^1];
        if (result.Mitigated is not { } mitigated || !ReferenceEquals(published.Result.Periods, result.Periods))
        {
            findings.Add(FindingKind.Shape, "mitigated", null, $"it is missing, or the result is not the {published.Pass.Name} pass's.");
            return;
        }

        foreach (var (pass, _) in passes)
        {
            var restored = pass == passes[0].Pass ? pass.Case : pass.Case with { Resources = marketCase.Resources };
            DerivedCase.ExpectOriginal(marketCase, pass, restored, findings);
        }

        var listed = mitigated.ToLookup(entry => entry.Resource);
        foreach (var id in listed.Select(own => own.Key).Except(marketCase.Resources.Select(resource => resource.Id)))
        {
            findings.Add(FindingKind.Shape, id, null, "it is listed as mitigated, but the case does not have it.");
        }

        foreach (var (index, sent) in marketCase.Resources.Index())
        {
            var test = new OfferTest(marketCase, sent);
            var own = listed[sent.Id].Select(entry => entry.Period - 1).ToHashSet();
            if (passes is [var first, var second, ..] && sent.Reference is not null)
            {
                var replaced = second.Pass.Case.Resources[index];
                test.Expect(replaced, _ => true, second.Pass.Name, findings);
                test.Expect(published.Pass.Case.Resources[index], own.Contains, published.Pass.Name, findings);
                var asOffered = new ResourceSchedule(marketCase, sent, first.Result.Periods);
                new ImpactTest(marketCase, test, asOffered, new ResourceSchedule(marketCase, replaced, second.Result.Periods))
                {
                    AsOffered = first.Result,
                    AtReferences = second.Result,
                }.Check(listed[sent.Id], findings);
            }
            else if (own.Count > 0 || passes.Any(each => each.Pass.Case.Resources[index] != sent)
                || (sent.Reference is not null && result.Periods.Where((_, t) => test.Failures(t, OfferTest.Doubt).Any()).Any()))
            {
                findings.Add(FindingKind.Shape, sent.Id, null, "it passes the conduct test and is replaced, or fails and is not.");
            }
        }
    }

    /// <summary>Listed offers are what is settled, so a case with no mitigation must have none.</summary>
    public static void ExpectNoneUnasked(MarketCase marketCase, MarketResult result, Findings findings)
    {
        if (marketCase.Rules.Mitigation is null && (result.Mitigated is not null || result.MitigationRuns is not null))
        {
            findings.Add(FindingKind.Shape, "mitigated", null, "the result records mitigation, but its rules have none.");
        }
    }
}

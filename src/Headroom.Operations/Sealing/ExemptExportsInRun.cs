namespace Headroom.Operations;

/// <summary>Records for the bill which exports need no contingency reserve: the non-firm ones, and what is wheeled through.</summary>
internal static class ExemptExportsInRun
{
    public static MarketCase Record(MarketCase marketCase, RequirementRules rules, SystemFacts facts)
    {
        var products = rules.Needs.Where(need => need.Of == NeedBasis.ContingencyReserve).Select(need => need.Product).Distinct().ToList();
        if (products.Count == 0 || facts.NonFirm.Count + facts.Wheeling.Count == 0)
        {
            return marketCase;
        }

        // A non-firm export that bids is exempt for whatever it may win.
        var atMost = marketCase with
        {
            Resources = [.. marketCase.Resources.Select(resource =>
                resource.Kind == ResourceKind.Demand && facts.NonFirm.Contains(resource.Id) && !facts.Wheeling.Contains(resource.Id)
                    ? resource with { SelfScheduleMw = resource.MaxMw }
                    : resource)],
        };
        var periods = Enumerable.Range(0, marketCase.Periods)
            .Select(t => new Interchange(atMost, facts, t).Transfers.Where(one => one.Mw < 0).ToLookup(one => (one.Id, one.IsLoad)))
            .ToList();
        List<ExemptExport> exempt =
        [
            .. from export in periods.SelectMany(exports => exports).Select(own => own.Key).Distinct()
               let mw = Series.From(periods.Count, t => periods[t][export].Sum(one => Math.Abs(one.IsFirm ? one.WheeledMw : one.Mw)))
               where mw != 0
               select new ExemptExport { Id = export.Id, IsLoad = export.IsLoad, Mw = mw, Products = products },
        ];
        return exempt.Count == 0 ? marketCase : marketCase with { Settlement = marketCase.Settlement! with { ExemptExports = exempt } };
    }
}

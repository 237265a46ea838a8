using Headroom.Audit;

namespace Headroom.Operations;

/// <summary>A limit or a requirement that bound in one market during a day, and who was pivotal for it.</summary>
/// <param name="Detail">The contingency, or the region of a zone event.</param>
/// <param name="Periods">In how many it bound.</param>
public sealed record LimitReport(
    Timeframe Timeframe, ConstraintKind Kind, string Subject, string? Detail, int Periods, IReadOnlyList<PivotalSupplier> Pivotal)
{
    internal static IEnumerable<LimitReport> AllOf(IEnumerable<(SealedRun Sealed, MarketResult Result)> runs) =>
        from run in runs
        from t in Enumerable.Range(0, run.Sealed.Run.BindingPeriods)
        from limit in PivotalSuppliers.Of(run.Sealed.Case, run.Result, t + 1)
        let pivotal = limit.Pivotal.Select(one =>
            new PivotalSupplier(one.Key, 1, one.Value, VirtualDemandMw(run.Sealed.Case, run.Result, one.Key, t)))
        group pivotal by (run.Sealed.Run.Timeframe, limit.Kind, limit.Subject, limit.Detail) into periods
        let key = periods.Key
        select new LimitReport(
            key.Timeframe, key.Kind, key.Subject, key.Detail, periods.Count(), [.. Merged(periods.SelectMany(all => all))]);

    private static IEnumerable<PivotalSupplier> Merged(IEnumerable<PivotalSupplier> periods) =>
        periods.GroupBy(one => one.Coordinator).OrderBy(own => own.Key, StringComparer.Ordinal).Select(own =>
            new PivotalSupplier(own.Key, own.Count(), own.Max(one => one.MostMw), own.Max(one => one.MostVirtualDemandMw)));

    private static double VirtualDemandMw(MarketCase marketCase, MarketResult result, string coordinator, int t) => marketCase.Resources
        .Where(bid => bid is { Virtual: true, Kind: ResourceKind.Demand } && bid.Coordinator == coordinator)
        .Sum(bid => (result.MitigationRuns?.AtReferences ?? result).Periods[t].Resources[bid.Id].EnergyMw);
}

/// <param name="Periods">In how many the limit could not have been kept without it.</param>
/// <param name="MostMw">The most by which the limit would have been broken.</param>
/// <param name="MostVirtualDemandMw">
/// The most virtual demand that it won in such a period, with references in place of failing offers. Buying from itself is how a pivotal
/// supplier can hold a price up through the impact test.
/// </param>
public sealed record PivotalSupplier(string Coordinator, int Periods, double MostMw, double MostVirtualDemandMw);

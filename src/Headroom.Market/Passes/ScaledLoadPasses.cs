namespace Headroom.Market.Passes;

/// <summary>
/// Loads that are scaled to a total less losses. The first pass takes the case's estimate of the losses, and the second those of the first.
/// </summary>
internal sealed class ScaledLoadPasses(MarketCase marketCase) : PassSequence(marketCase)
{
    public const string Estimate = "estimated losses";
    public const string Final = "cleared losses";

    private const int Digits = 6;

    public override Pass? Next(IReadOnlyList<ClearedPass> cleared) => cleared switch
    {
        [] => new Pass(Estimate, Scaled((total, t) => total.LossesMw[t])),
        [var first] => new Pass(Final, Scaled((total, t) => RegionLosses.Of(first.Pass.Case, first.Result, total.Region, t))),
        _ => null,
    };

    public override IReadOnlyList<MarketResult> ResultsIn(MarketResult published) =>
        published.LossRun is { } first ? [first, published with { LossRun = null, Passes = null }] : [];

    protected override MarketResult Merge(IReadOnlyList<ClearedPass> cleared)
    {
        var (pass, result) = cleared[1];
        var scaled = Case.LoadTotals.SelectMany(total => total.Loads).ToHashSet();
        Load[] used = [.. pass.Case.Loads.Where(load => scaled.Contains(load.Id))];
        return result with
        {
            Status = cleared[0].Result.Status == ClearingStatus.Optimal ? result.Status : ClearingStatus.TimeLimit,
            LossRun = cleared[0].Result,
            Periods =
                [.. result.Periods.Select((period, t) => period with { LoadsMw = used.ToDictionary(load => load.Id, load => load.Mw[t]) })],
        };
    }

    private MarketCase Scaled(Func<LoadTotal, int, double> lossesMw)
    {
        var given = Case.Loads.ToDictionary(load => load.Id, load => load.Mw);
        var scaled = new Dictionary<string, Series>();
        foreach (var total in Case.LoadTotals)
        {
            // factor = (total − losses) ÷ Σ load
            var factor = Series.From(Case.Periods, t => total.Loads.Sum(id => given[id][t]) is > 0 and var sum
                ? Math.Max(0, total.TotalMw[t] - lossesMw(total, t)) / sum
                : 0);
            foreach (var id in total.Loads)
            {
                scaled[id] = Series.From(Case.Periods, t => Math.Round(given[id][t] * factor[t], Digits));
            }
        }

        return Case with
        {
            LoadTotals = [],
            Loads = [.. Case.Loads.Select(load => scaled.TryGetValue(load.Id, out var mw) ? load with { Mw = mw } : load)],
        };
    }
}

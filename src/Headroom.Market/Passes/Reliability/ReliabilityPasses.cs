using static System.FormattableString;

namespace Headroom.Market.Passes;

/// <summary>
/// Reliability (residual) unit commitment: after the market, a clearing against the operator's forecast that may only add units. It
/// changes no award or price. docs/reliability-commitment.md has the rules.
/// </summary>
internal sealed class ReliabilityPasses(MarketCase marketCase) : PassSequence(marketCase)
{
    public const string Market = "market";
    public const string Reliability = "reliability";

    private const double MostGapFactor = 10;

    private MarketRules RulesOfMarket => Case.Rules with { ReliabilityCommitment = null };

    public override Pass? Next(IReadOnlyList<ClearedPass> cleared) => cleared switch
    {
        [] => new Pass(Market, Case with { Rules = RulesOfMarket }) { TimeShare = 0.8 },
        [var market] when CanAdd(market.Result) && !MeetsForecast(market.Result) => After(market.Result),
        _ => null,
    };

    public override IReadOnlyList<MarketResult> ResultsIn(MarketResult published)
    {
        var market = published with
        {
            Rules = RulesOfMarket,
            Passes = null,
            ReliabilityRun = null,
            Mitigated = published.Mitigated?.Where(entry => entry.Cause != MitigationCause.Reliability).ToList(),
        };
        return published.ReliabilityRun is { } run ? [market, run] : [market];
    }

    protected override MarketResult Merge(IReadOnlyList<ClearedPass> cleared)
    {
        var market = cleared[0].Result;
        if (cleared is not [_, (_, var run)])
        {
            return market;
        }

        var slow = Case.Resources.Where(IsSlow).ToDictionary(unit => unit.Id);
        bool IsAdded(string id, int t) =>
            slow.ContainsKey(id) && run.Periods[t].Resources[id].Online && !market.Periods[t].Resources[id].Online;
        var replaced =
            from unit in slow.Values
            let conduct = MitigatedOffers.Test(Case, unit, t => IsAdded(unit.Id, t))
            from t in Enumerable.Range(0, Case.Periods)
            where conduct?.FailuresIn(t).Count > 0
            select new MitigatedOffer(unit.Id, t + 1) { Cause = MitigationCause.Reliability };
        return market with
        {
            Status = StatusOf(cleared),
            Warnings = [.. market.Warnings, .. Shortfall(run)],
            Mitigated = market.Mitigated is { } own
                ? MitigatedOffers.InOrder(own.UnionBy(replaced, one => (one.Resource, one.Period)))
                : null,
            ReliabilityRun = run,
            Periods = [.. market.Periods.Select((period, t) => period with
            {
                Resources = period.Resources.ToDictionary(
                    award => award.Key, award => IsAdded(award.Key, t) ? award.Value with { ReliabilityCommitted = true } : award.Value),
            })],
        };
    }

    private static string[] Shortfall(MarketResult run) => run.Periods.Index().MaxBy(each => each.Item.UnservedMw) switch
    {
        (var t, { UnservedMw: > 0 and var mw }) =>
            [Invariant($"The reliability pass finds too little supply for the forecast: it lacks up to {mw:0.###} MW, in period {t + 1}.")],
        _ => [],
    };

    private Pass After(MarketResult market)
    {
        var forecast = ReliabilityCase.Of(Case, market);
        var keptCost = Case.PeriodMinutes / 60 * forecast.Resources.Select(unit => unit.Commitment).OfType<Commitment>()
            .Sum(unit => Enumerable.Range(0, Case.Periods).Sum(t => unit.FixedOnline![t] == true ? unit.NoLoadCost[t] : 0));
        return new Pass(Reliability, forecast)
        {
            Start = market,
            GapFactor = Math.Clamp(Math.Abs(market.Cost) / Math.Max(1, keptCost), 1, MostGapFactor),
        };
    }

    /// <summary>A generator that no later market could start in time.</summary>
    private bool IsSlow(Resource resource) =>
        resource is { Kind: ResourceKind.Generator, Commitment: { } unit } && !(unit.StartMinutes <= Case.Rules.LaterStartLimitMinutes());

    private bool CanAdd(MarketResult market) => Case.Resources.Where(IsSlow).Any(unit =>
        market.Periods.Where((period, t) => !period.Resources[unit.Id].Online && unit.Commitment!.FixedOnline?[t] != false).Any());

    /// <summary>The market's own dispatch serves the forecast and the reserves across the network, with plant alone.</summary>
    private bool MeetsForecast(MarketResult market) => market.Violations.Count == 0
        && Case.Rules.Design == AuctionDesign.CoOptimised
        && market.Periods.Index().All(each =>
            Case.Loads.All(load => load.ForecastMw is not { } mw || mw[each.Index] == each.Item.MwOf(load, each.Index))
            && Case.Resources.All(resource => !resource.Virtual || each.Item.Resources[resource.Id].EnergyMw == 0));
}

namespace Headroom.Market.Passes;

/// <summary>
/// The designs that schedule energy and then buy reserves from what is left: an energy pass, congestion management under balanced
/// schedules, and the reserve auctions. docs/designs.md states their rules.
/// </summary>
internal sealed class EnergyFirstPasses(MarketCase marketCase) : PassSequence(marketCase)
{
    public const string Energy = "energy";
    public const string Congestion = "congestion";
    public const string Reserves = "reserves";

    public override Pass? Next(IReadOnlyList<ClearedPass> cleared) => cleared switch
    {
        [] => new Pass(Energy, EnergyCase(Case)),
        [var exchange] when Case.Rules.Energy == EnergyMarket.Balanced => new Pass(Congestion, After(exchange).Case),
        [var energy] => ReservesAfter(energy.Result),
        [var exchange, { Pass.Name: Congestion } congestion] => ReservesAfter(After(exchange).Fold(congestion.Result)),
        _ => null,
    };

    public override IReadOnlyList<MarketResult> ResultsIn(MarketResult published) => [.. published.EnergyRuns ?? [], published];

    protected override MarketResult Merge(IReadOnlyList<ClearedPass> cleared) => cleared[^1].Result with
    {
        Status = StatusOf(cleared),
        EnergyRuns = [.. cleared.SkipLast(1).Select(each => each.Result)],
    };

    private CongestionManagement After(ClearedPass exchange) => new(Case, exchange.Result.Periods);

    private Pass ReservesAfter(MarketResult energy) => new(Reserves, Case, PassMethod.ReserveAuctions) { Schedule = energy };

    private static MarketCase EnergyCase(MarketCase marketCase)
    {
        var energy = WithoutReserveSales(marketCase);
        return marketCase.Rules.Energy == EnergyMarket.Nodal ? energy : WithoutNetworkLimits(energy);
    }

    /// <summary>The case as an exchange sees it.</summary>
    internal static MarketCase WithoutNetworkLimits(MarketCase marketCase) => marketCase with
    {
        Rules = marketCase.Rules with { EveryOutage = false },
        Branches = [.. marketCase.Branches.Select(branch => branch with
        {
            LimitMw = null,
            EmergencyLimitMw = null,
            ReverseLimitMw = null,
            ReverseEmergencyLimitMw = null,
            MinAngleDegrees = null,
            MaxAngleDegrees = null,
        })],
        Interfaces = [.. marketCase.Interfaces.Select(limit =>
            limit with { MinMw = null, MaxMw = null, EmergencyMinMw = null, EmergencyMaxMw = null })],
        Contingencies = [],
        Losses = null,
    };

    internal static MarketCase WithoutReserveSales(MarketCase marketCase) => marketCase with
    {
        Rules = new MarketRules { Pricing = marketCase.Rules.Pricing, EveryOutage = marketCase.Rules.EveryOutage },
        Resources = [.. marketCase.Resources.Select(resource => resource with
        {
            Reserves = resource.Reserves.ToDictionary(offer => offer.Key, offer => offer.Value with { Mw = 0 }),
        })],
        Requirements = [.. marketCase.Requirements.Where(limit => limit.MaxMw is not null).Select(limit => limit with { MinMw = null })],
        ZoneEvents = [],
    };
}

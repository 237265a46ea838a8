namespace Headroom.Market.Passes;

/// <summary>The definition of the energy schedule that reserve auctions start from, as cases that are cleared like any other.</summary>
internal static class EnergyRuns
{
    /// <summary>The case of the first energy run.</summary>
    public static MarketCase First(MarketCase marketCase)
    {
        var energy = WithoutReserveSales(marketCase);
        return marketCase.Rules.Energy == EnergyMarket.Nodal ? energy : energy with
        {
            Rules = energy.Rules with { EveryOutage = false },
            Branches = [.. marketCase.Branches.Select(branch => branch with
            {
                LimitMw = null,
                EmergencyLimitMw = null,
                MinAngleDegrees = null,
                MaxAngleDegrees = null,
            })],
            Interfaces = [.. marketCase.Interfaces.Select(limit => limit with { MinMw = null, MaxMw = null })],
            Contingencies = [],
            Losses = null,
        };
    }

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

using Headroom.Market.Passes;

namespace Headroom.Operations;

/// <summary>
/// Makes a merit order one period of the deviation market: generators alone take part, there is one price, and what they cannot give
/// without their reserves is left to real time.
/// </summary>
internal static class DeviationMarketInRun
{
    public static MarketCase Of(MarketCase marketCase)
    {
        var positions = marketCase.Resources.ToDictionary(
            resource => resource.Id,
            resource => Position(resource, marketCase.Balancing!.Positions.GetValueOrDefault(resource.Id) ?? new()));
        var reaches = marketCase.Resources.Select(one => BalancingReach.Of(one, positions[one.Id], marketCase.PeriodMinutes)).ToList();
        var leastMw = reaches.Sum(reach => Math.Min(reach.BaseMw, reach.LeastMw));
        var mostMw = reaches.Sum(reach => reach.MostMw);
        return EnergyFirstPasses.WithoutNetworkLimits(marketCase) with
        {
            Balancing = new Balancing { Positions = positions },
            Loads = Within(marketCase.Loads, leastMw, mostMw),
        };
    }

    /// <summary>Reserve of every kind is kept out of reach, as a regulating range is.</summary>
    private static BalancingPosition Position(Resource resource, BalancingPosition position) => position with
    {
        RegulatingUpMw = position.RegulatingUpMw + position.Reserves.Sum(held => held.Mw),
        Reserves = [],
        HeldToSchedule = resource.Kind == ResourceKind.Generator ? null : true,
    };

    /// <summary>Otherwise a generator that held back could have all paid the price of lost load, with reserve still unused.</summary>
    private static IReadOnlyList<Load> Within(IReadOnlyList<Load> loads, double leastMw, double mostMw)
    {
        var forecastMw = loads.Sum(load => load.Mw[0]);
        var changeMw = Math.Max(leastMw, Math.Min(forecastMw, mostMw)) - forecastMw;
        var sizeMw = loads.Sum(load => Math.Abs(load.Mw[0]));
        double Share(Load load) => sizeMw > 0 ? Math.Abs(load.Mw[0]) / sizeMw : 1.0 / loads.Count;
        return changeMw == 0 ? loads : [.. loads.Select(load => load with { Mw = load.Mw[0] + (changeMw * Share(load)) })];
    }
}

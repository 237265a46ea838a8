using Headroom.Market;

namespace Headroom.Clearing;

public static class LossFactors
{
    private const double LosslessGap = 0.01;

    /// <summary>
    /// The case with losses: the tangent of Σ resistance × flow² ÷ baseMva at the flows of its lossless clearing. The factors are then part
    /// of the case, as those from a state estimator would be, so that its prices are exact marginal costs and can be audited.
    /// </summary>
    /// <param name="options">Only its threads and progress are used, so that an audit derives the same factors from the case alone.</param>
    public static MarketCase Derive(MarketCase market, ClearingOptions? options = null, CancellationToken cancellation = default)
    {
        var lossless = market with { Losses = null, Rules = new MarketRules { EveryOutage = market.Rules.EveryOutage } };
        var search = new ClearingOptions { Gap = LosslessGap, Threads = options?.Threads, Progress = options?.Progress };
        var periods = MarketClearing.Clear(lossless, search, cancellation).Periods;

        var grids = Grid.ByPeriod(market with { Losses = new Losses { Factors = new Dictionary<string, Series>() } });
        var powerFlows = grids.Distinct().ToDictionary(grid => grid, grid => new PowerFlow(grid, market.BaseMva));
        var tangents = grids.Zip(periods, (grid, period) => Tangent(grid, powerFlows[grid], period, market.BaseMva)).ToArray();
        var references = powerFlows.Keys.SelectMany(grid => grid.References).Distinct();

        Series Each(Func<int, double> value) => Series.From(market.Periods, t => Math.Round(value(t), 9) + 0.0);
        return market with
        {
            Losses = new Losses
            {
                Factors = market.Buses.ToDictionary(bus => bus, bus => Each(t => tangents[t].Factors[grids[t].Bus(bus)])),
                OffsetsMw = references.ToDictionary(bus => grids[0].Buses[bus], bus => Each(t => tangents[t].Offsets[bus])),
            },
        };
    }

    /// <summary>By bus. An island's offset stands at its reference bus.</summary>
    private static (double[] Factors, double[] Offsets) Tangent(Grid grid, PowerFlow power, PeriodResult period, double baseMva)
    {
        var flows = Array.ConvertAll(grid.Branches, branch => period.Branches[branch.Id].FlowMw);
        double Marginal(int branch) => 2 * grid.Branches[branch].Resistance * flows[branch] / baseMva;
        var offsets = new double[grid.Buses.Length];
        for (var branch = 0; branch < flows.Length; branch++)
        {
            var reference = grid.References[grid.IslandOf[grid.From[branch]]];
            offsets[reference] += Marginal(branch) * (power.IdleFlows[branch] - (flows[branch] / 2));
        }

        var marginals = Enumerable.Range(0, flows.Length).Select(branch => (branch, Marginal(branch)));
        return (power.ShiftFactors(marginals), offsets);
    }
}

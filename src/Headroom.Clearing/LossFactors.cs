using Headroom.Market;

namespace Headroom.Clearing;

public static class LossFactors
{
    private const double LosslessGap = 0.01;

    /// <summary>A tangent holds if the flows cleared on it lose what it says, within this share.</summary>
    private const double MostError = 0.001;

    /// <summary>
    /// The case with losses: the tangent of Σ resistance × flow² ÷ baseMva at the flows of its lossless clearing. If those factors move
    /// the dispatch so far that they no longer hold, the case also gets <see cref="Losses.FromResistance"/>.
    /// </summary>
    /// <param name="options">Only its threads and progress are used, so that an audit derives the same factors from the case alone.</param>
    public static MarketCase Derive(MarketCase market, ClearingOptions? options = null, CancellationToken cancellation = default)
    {
        var tangent = AtLosslessFlows(market, options, cancellation);
        bool Holds(PeriodResult period)
        {
            var trueMw = market.Branches.Sum(branch => period.Branches[branch.Id].LossMw
                ?? LossTangent.Curvature(branch, market.BaseMva) * Math.Pow(period.Branches[branch.Id].FlowMw, 2));
            return Math.Abs(period.LossesMw - trueMw) <= (MostError * trueMw) + Tolerances.PublishedMw;
        }

        var holds = ClearRoughly(market with { Losses = tangent }, options, cancellation).All(Holds);
        return market with { Losses = holds ? tangent : tangent with { FromResistance = true } };
    }

    internal static Losses AtLosslessFlows(MarketCase market, ClearingOptions? options, CancellationToken cancellation = default)
    {
        var periods = ClearRoughly(market with { Losses = null }, options, cancellation);
        var grids = Grid.ByPeriod(market with { Losses = new Losses() });
        var powerFlows = grids.Distinct().ToDictionary(grid => grid, grid => new PowerFlow(grid, market.BaseMva));
        var tangents = grids.Zip(periods, (grid, period) => Tangent(grid, powerFlows[grid], period, market.BaseMva)).ToArray();
        var references = powerFlows.Keys.SelectMany(grid => grid.References).Distinct();

        Series Each(Func<int, double> value) => Series.From(market.Periods, t => Math.Round(value(t), 9) + 0.0);
        return new Losses
        {
            Factors = market.Buses.ToDictionary(bus => bus, bus => Each(t => tangents[t].Factors[grids[t].Bus(bus)])),
            OffsetsMw = references.ToDictionary(bus => grids[0].Buses[bus], bus => Each(t => tangents[t].Offsets[bus])),
        };
    }

    private static IReadOnlyList<PeriodResult> ClearRoughly(MarketCase market, ClearingOptions? options, CancellationToken cancellation)
    {
        var search = new ClearingOptions { Gap = LosslessGap, Threads = options?.Threads, Progress = options?.Progress };
        var plain = market with { Rules = new MarketRules { EveryOutage = market.Rules.EveryOutage, EveryUnit = market.Rules.EveryUnit } };
        return MarketClearing.Clear(plain, search, cancellation).Periods;
    }

    /// <summary>By bus. An island's offset stands at its reference bus.</summary>
    private static (double[] Factors, double[] Offsets) Tangent(Grid grid, PowerFlow power, PeriodResult period, double baseMva)
    {
        var flows = Array.ConvertAll(grid.Branches, branch => period.Branches[branch.Id].FlowMw);
        var factors = new double[grid.Buses.Length];
        var offsets = new double[grid.Buses.Length];
        foreach (var island in grid.From.Select(bus => grid.IslandOf[bus]).Distinct())
        {
            var tangent = LossTangent.At(grid, power, island, flows, baseMva);
            factors = [.. factors.Zip(tangent.Factors, (others, own) => others + own)];
            offsets[grid.References[island]] = tangent.OffsetMw;
        }

        return (factors, offsets);
    }
}

namespace Headroom.Clearing;

/// <summary>What a relaxation makes of a problem so far. A search starts from it, and falls back on it if time runs out.</summary>
/// <param name="ShadowPrices">Of the market's rows that bind or nearly do.</param>
/// <param name="Online">By unit, then period: how far it is online. Null for a unit of which nothing is known.</param>
internal sealed record Estimate((MarketRow Row, double Price)[] ShadowPrices, double[]?[] Online)
{
    public IEnumerable<MarketRow> Rows => ShadowPrices.Select(pair => pair.Row);

    public static double[][] Scaled(double[][] prices, double factor) =>
        Array.ConvertAll(prices, period => Array.ConvertAll(period, price => factor * price));

    /// <summary>With every limit that a model has.</summary>
    /// <param name="settled">By unit: the states of those that the model leaves out.</param>
    public static Estimate Of(MarketModel model, Solution solution, bool?[][] settled) => new(
        [.. model.MarketRows.Select(pair => (pair.Row, solution.Duals.ElementAtOrDefault(pair.Index)))],
        [.. settled.Select((states, unit) => model.Units[unit] is { } v
            ? Array.ConvertAll(v.Online, online => online.In(solution.Values))
            : Array.ConvertAll(states, state => state!.Value ? 1.0 : 0))]);

    /// <summary>By period, then commodity.</summary>
    public double[][] Prices(Problem problem)
    {
        var prices = problem.Workers.Each(problem.Periods, _ => new double[problem.Commodities]);
        foreach (var (row, price) in ShadowPrices.Where(pair => pair.Price != 0))
        {
            row.AddTo(prices[row.Period], price);
        }

        return problem.Locations.WithNodePrices(prices);
    }
}

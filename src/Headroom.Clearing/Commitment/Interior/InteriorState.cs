namespace Headroom.Clearing;

/// <summary>Where the interior-point method stood, by column and row of a model, for it to go on from once the model has grown.</summary>
/// <param name="Prices">Of the resources' own rows.</param>
/// <param name="Aim">The mean of distance to a bound × that bound's multiplier.</param>
internal sealed record InteriorState(InteriorValue[] Columns, InteriorValue[] Slacks, double[] Prices, double Aim)
{
    public required IReadOnlyDictionary<MarketRow, double> MarketPrices { get; init; }

    /// <summary>Whether it knows only prices.</summary>
    public bool IsCold => Slacks.Length == 0;

    public static InteriorState Cold(Estimate estimate, double aim) =>
        new([], [], [], aim) { MarketPrices = estimate.ShadowPrices.ToDictionary() };

    public InteriorValue? OfColumn(int column) => column < Columns.Length ? Columns[column] : null;

    public InteriorValue? OfSlack(int row) => row < Slacks.Length ? Slacks[row] : null;

    public double PriceOf(int row) => row < Prices.Length ? Prices[row] : 0;
}

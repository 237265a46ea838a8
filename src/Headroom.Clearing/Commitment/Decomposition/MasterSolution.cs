namespace Headroom.Clearing;

/// <summary>The master's last solution.</summary>
/// <param name="Cost">Of its combination of plans. It is no bound, but lies within the tolerance of one.</param>
/// <param name="Commitments">By unit.</param>
/// <param name="Prices">Those that proved the best bound, by period and then commodity.</param>
/// <param name="ShadowPrices">Of the market's rows that have one.</param>
internal sealed record MasterSolution(
    double Cost, FractionalCommitment[] Commitments, double[][] Prices, (MarketRow Row, double Price)[] ShadowPrices)
{
    public IEnumerable<MarketRow> Binding => ShadowPrices.Select(pair => pair.Row);

    /// <summary>Whether it keeps every limit of the market, which a decomposition that was cut short need not.</summary>
    public required bool Converged { get; init; }

    /// <summary>Whether it is a schedule.</summary>
    public bool IsIntegral => Converged && Commitments.All(commitment => commitment.IsIntegral);

    public Estimate Estimate => new(ShadowPrices, Array.ConvertAll(Commitments, double[]? (commitment) => commitment.Shares));

    public void OfferTo(Incumbent search) =>
        search.Offer(new CommitmentSchedule([.. Commitments.Select(commitment => commitment.Rounded)]), Estimate);
}

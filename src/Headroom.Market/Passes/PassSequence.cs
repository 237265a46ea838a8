namespace Headroom.Market.Passes;

/// <summary>
/// A rule that takes several passes to clear a case. The engine walks it and solves each pass; the audit walks it and checks each.
/// This namespace is therefore the only logic that the two share, and Headroom.Audit.Passes checks what comes out of it against the
/// original case.
/// </summary>
internal abstract class PassSequence(MarketCase marketCase)
{
    protected MarketCase Case { get; } = marketCase;

    /// <summary>
    /// The outermost sequence that a case calls for, or null if one clearing settles it. A sequence takes its own rule out of the cases
    /// that it derives and leaves in those listed after it, so sequences nest in this order.
    /// </summary>
    public static PassSequence? Of(MarketCase marketCase) => marketCase switch
    {
        { Rules.ReliabilityCommitment: true } => new ReliabilityPasses(marketCase),
        { Rules.Mitigation: not null } => new MitigationPasses(marketCase),
        { Balancing: not null } => new MeritOrderPasses(marketCase),
        { LoadTotals.Count: > 0 } => new ScaledLoadPasses(marketCase),
        { Rules.PeriodsSingly: true } => new SinglePeriodPasses(marketCase),
        { Rules.Design: not AuctionDesign.CoOptimised } => new EnergyFirstPasses(marketCase),
        { Rules.Pricing: not PricingMethod.Marginal } => new ExtendedPricingPasses(marketCase),
        _ => null,
    };

    /// <summary>The pass that follows those cleared so far, or null after the last. It depends on nothing else but the case.</summary>
    public abstract Pass? Next(IReadOnlyList<ClearedPass> cleared);

    /// <summary>The result of each pass, in order, from where <see cref="Merge"/> put them.</summary>
    public abstract IReadOnlyList<MarketResult> ResultsIn(MarketResult published);

    /// <summary>Derives each pass in turn and has it cleared, until there are no more or one gets no result.</summary>
    /// <param name="clear">Takes the pass and its index.</param>
    /// <param name="earlier">Passes that have been cleared already.</param>
    public IReadOnlyList<ClearedPass> Walk(Func<Pass, int, MarketResult?> clear, IEnumerable<ClearedPass>? earlier = null)
    {
        List<ClearedPass> cleared = [.. earlier ?? []];
        while (Next(cleared) is { } pass && clear(pass, cleared.Count) is { } result)
        {
            cleared.Add(new ClearedPass(pass, result));
        }

        return cleared;
    }

    /// <summary>The passes behind a result that has passed the audit.</summary>
    public IReadOnlyList<ClearedPass> PassesOf(MarketResult published)
    {
        var results = ResultsIn(published);
        return Walk((_, index) => results[index]);
    }

    /// <summary>The result of the whole case, with a report of its passes. The audit never calls this.</summary>
    public MarketResult Publish(IReadOnlyList<ClearedPass> cleared) => Merge(cleared) with
    {
        Rules = Case.Rules,
        Passes = [.. cleared.Select(each => new PassReport(each.Pass.Name, each.Result.Status, each.Result.Cost, each.Result.Bound))],
    };

    protected static ClearingStatus StatusOf(IEnumerable<ClearedPass> cleared) =>
        cleared.All(each => each.Result.Status == ClearingStatus.Optimal) ? ClearingStatus.Optimal : ClearingStatus.TimeLimit;

    /// <summary>Puts the passes together in the terms of the original case, and keeps each so that it can be audited.</summary>
    protected abstract MarketResult Merge(IReadOnlyList<ClearedPass> cleared);
}

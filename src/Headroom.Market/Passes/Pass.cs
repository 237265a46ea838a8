namespace Headroom.Market.Passes;

/// <summary>One step of a clearing: a case derived from the original one and from the passes before it.</summary>
/// <param name="Name">As the result's report and the audit's findings give it.</param>
internal sealed record Pass(string Name, MarketCase Case, PassMethod Method = PassMethod.Clear)
{
    /// <summary>The energy schedule that the pass holds fixed, for the methods that start from one.</summary>
    public MarketResult? Schedule { get; init; }

    /// <summary>An earlier pass, whose commitment this one's search tries first.</summary>
    public MarketResult? Start { get; init; }

    /// <summary>The part of the time left that it may take, so that the passes after it have some.</summary>
    public double TimeShare { get; init; } = 1;

    /// <summary>Widens the relative gap, for a pass that has only a part of the run's cost, so that it is as wide in dollars.</summary>
    public double GapFactor { get; init; } = 1;
}

internal sealed record ClearedPass(Pass Pass, MarketResult Result);

/// <summary>How the engine solves a pass, and so how the audit checks it.</summary>
internal enum PassMethod
{
    /// <summary>Like any case, and so in passes of its own if its rules call for them.</summary>
    Clear,

    /// <summary>As <see cref="Clear"/>, with no gap: the cost of the case is no measure of how far off its awards are.</summary>
    ClearToOptimum,

    /// <summary>As <see cref="Clear"/>, for its prices alone, so its cost is not reported as progress.</summary>
    ClearForPrices,

    /// <summary>As <see cref="Clear"/>, in such a way that a <see cref="ConvexHull"/> pass can follow.</summary>
    ClearForConvexHull,

    /// <summary>Prices <see cref="Pass.Schedule"/> at the multipliers of the best Lagrangian bound.</summary>
    ConvexHull,

    /// <summary>Buys reserves, under the design of its case, from what <see cref="Pass.Schedule"/> leaves.</summary>
    ReserveAuctions,
}

using Headroom.Clearing;

namespace Headroom.Operations;

/// <summary>How this silo solves.</summary>
public sealed record SolverSetup
{
    /// <summary>How many solves of one timeframe run at once.</summary>
    public int Slots { get; init; } = Math.Max(1, Environment.ProcessorCount / 2);

    /// <summary>Keeps to the rulebook's time limits. A simulation does not, so that nothing in it depends on the machine's speed.</summary>
    public bool RulebookTimeLimits { get; init; } = true;

    public IProgress<ClearingProgress>? Progress { get; init; }

    /// <summary>The engine. Tests put one that fails in its place.</summary>
    public Func<MarketCase, ClearingOptions, CancellationToken, MarketResult> Clear { get; init; } = MarketClearing.Clear;

    /// <summary>The same for rights auctions.</summary>
    public Func<RightsCase, ClearingOptions, CancellationToken, RightsResult> ClearRights { get; init; } = RightsAuction.Clear;
}

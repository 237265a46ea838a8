using Headroom.Market;

namespace Headroom.Audit.Tests;

/// <summary>No valid case fails to clear, or fails its audit, because its figures are very small or very large.</summary>
public sealed class ExtremeCaseTests
{
    [Fact]
    public void Every_extreme_case_passes_the_audit() => Markets.ForSeeds(300, Extreme, Markets.PassesAudit);

    /// <summary>Every design, pricing rule and limit, in periods of five minutes or an hour.</summary>
    internal static MarketCase Extreme(int seed)
    {
        var dice = new Dice(seed + 4_000_000, coarse: false);
        var market = dice.Whole(0, 4) switch
        {
            0 => MeritOrderTests.Random(seed),
            1 => RandomCase.Auctioned(seed, periods: dice.Whole(1, 3)),
            _ => RandomCase.Of(seed, periods: dice.Whole(1, 3)),
        };
        var pricing = dice.Chance(0.7) ? PricingMethod.Marginal : dice.Pick(Enum.GetValues<PricingMethod>());
        market = market with { PeriodMinutes = dice.Pick(5, 60), Rules = market.Rules with { Pricing = pricing } };
        market = dice.Chance(0.2) ? market.WithRunLimits(seed) : market;
        market = dice.Chance(0.1) ? market.WithLineOutages(seed) : market;
        return RandomExtremes.Of(market, seed);
    }
}

using Headroom.Clearing;
using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Tests;

public sealed class LossPropertyTests
{
    [Fact]
    public void Every_random_case_with_loss_segments_passes_the_audit()
    {
        Markets.ForSeeds(16, seed => RandomCase.Of(seed).WithLineLosses(seed), PassesAudit);
        Markets.ForSeeds(10, seed => RandomCase.Of(seed).WithLineLosses(seed).WithLineOutages(seed), PassesAudit);
        Markets.ForSeeds(10, seed => RandomCase.Auctioned(seed).WithLineLosses(seed), PassesAudit);
        Markets.ForSeeds(15, seed => MeritOrderTests.Random(seed).WithLineLosses(seed), PassesAudit);
    }

    [Fact]
    public void Every_random_case_with_losses_from_resistance_passes_the_audit()
    {
        Markets.ForSeeds(16, seed => RandomCase.Of(seed).WithResistances(seed), PassesAudit);
        Markets.ForSeeds(10, seed => RandomCase.Auctioned(seed).WithResistances(seed).WithLineOutages(seed), PassesAudit);
    }

    /// <summary>Where losses pay the optimum may be only a local one, so any status will do.</summary>
    private static MarketResult Clear(MarketCase market) =>
        DayAheadSettlement.Settle(market, MarketClearing.Clear(market, new() { Gap = 0, Threads = 1 }));

    private static bool PassesAudit(MarketCase market, int seed)
    {
        var findings = ResultAudit.CheckSettled(market, Clear(market));
        Assert.True(findings.Count == 0, string.Join('\n', findings.Take(3)));
        return market.Branches.Count + market.DcLines.Count > 0;
    }
}

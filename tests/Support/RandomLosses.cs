using Headroom.Market;

namespace Headroom.Tests.Support;

/// <summary>Losses and one-way limits for a random case. They have dice of their own, so the case stays that of its seed.</summary>
internal static class RandomLosses
{
    /// <summary>Segments, no-load losses and reverse limits on branches and DC lines, and tolls on DC lines.</summary>
    public static MarketCase WithLineLosses(this MarketCase marketCase, int seed)
    {
        var dice = new Dice(seed + 3_000_000, coarse: false);
        var onBranches = marketCase is { Balancing: null, Rules: { Energy: EnergyMarket.Nodal, Pricing: not PricingMethod.ConvexHull } };
        LossSegment[] Segments()
        {
            var count = dice.Whole(1, 3);
            var widthMw = dice.Pick(10, 25, 60);
            var step = dice.Pick(0.005, 0.02, 0.05);
            return [.. Enumerable.Range(1, count)
                .Select(i => new LossSegment { UpToMw = i < count ? i * widthMw : default(Series?), LossFactor = i * step })];
        }

        Branch Lossy(Branch branch) => branch with
        {
            LossSegments = onBranches && dice.Chance(0.7) ? Segments() : null,
            ReverseLossSegments = onBranches && dice.Chance(0.3) ? Segments() : null,
            NoLoadLossMw = onBranches && dice.Chance(0.3) ? dice.Number(0, 2) : default(Series?),
            ReverseLimitMw = branch is { LimitMw: not null, Intertie: null } && dice.Chance(0.5) ? dice.Number(0, 120) : default(Series?),
            ReverseEmergencyLimitMw = branch.LimitMw is not null && dice.Chance(0.2) ? dice.Number(20, 150) : default(Series?),
        };

        DcLine Tolled(DcLine line) => line with
        {
            LossFactor = 0,
            LossSegments = Segments(),
            ReverseLossSegments = dice.Chance(0.3) ? Segments() : null,
            NoLoadLossMw = dice.Chance(0.3) ? dice.Number(0, 2) : default(Series?),
            Price = dice.Number(0, 3),
            ReversePrice = dice.Chance(0.6) ? dice.Number(0, 3) : default(Series?),
        };

        var lossy = marketCase with
        {
            Branches = [.. marketCase.Branches.Select(Lossy)],
            DcLines = [.. marketCase.DcLines.Select(line => dice.Chance(0.7) ? Tolled(line) : line)],
        };
        CaseValidation.Check(lossy);
        return lossy;
    }

    public static MarketCase WithResistances(this MarketCase marketCase, int seed)
    {
        var dice = new Dice(seed + 4_000_000, coarse: false);
        return marketCase with
        {
            Branches = [.. marketCase.Branches.Select(branch => branch with { Resistance = dice.Pick(0, 0.005, 0.02, 0.04) })],
            Losses = new Losses { FromResistance = true },
        };
    }
}

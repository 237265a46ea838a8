using Headroom.Market;

namespace Headroom.Tests.Support;

/// <summary>Additions to a random case. They have dice of their own, so the case underneath stays that of its seed.</summary>
internal static class RandomLimits
{
    /// <summary>Energy limits, limits on starts and storage targets. Some cannot be met.</summary>
    public static MarketCase WithRunLimits(this MarketCase marketCase, int seed)
    {
        var dice = new Dice(seed + 1_000_000, coarse: seed % 2 == 1);
        var hours = marketCase.Periods * marketCase.PeriodMinutes / 60;
        Resource Limited(Resource resource) => resource switch
        {
            { Virtual: true } => resource,
            { Storage: { } storage } => resource with
            {
                Storage = storage with { TargetMwh = dice.Number(0, 1.1 * storage.MaxMwh[0]), TargetPrice = dice.Number(0, 150) },
            },
            _ => resource with
            {
                MaxEnergyMwh = dice.Maybe(0.35, 0, 0.8 * hours * Math.Max(0, resource.MaxMw[0])),
                Commitment = resource.Commitment is { } unit && dice.Chance(0.5)
                    ? unit with { MaxStarts = dice.Pick(0, 1, 1, 2) }
                    : resource.Commitment,
            },
        };

        var limited = marketCase with { Resources = [.. marketCase.Resources.Select(Limited)] };
        CaseValidation.Check(limited);
        return limited;
    }

    /// <summary>Takes some branches out of service in some periods, radial lines and interties among them.</summary>
    public static MarketCase WithLineOutages(this MarketCase marketCase, int seed)
    {
        var dice = new Dice(seed + 2_000_000, coarse: false);
        bool[] States() => dice.Several(marketCase.Periods, marketCase.Periods, _ => dice.Chance(0.5));
        return marketCase with
        {
            Branches = [.. marketCase.Branches.Select(branch => dice.Chance(0.4) ? branch with { InService = States() } : branch)],
        };
    }
}

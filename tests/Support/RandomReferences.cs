using Headroom.Market;

namespace Headroom.Tests.Support;

/// <summary>Adds mitigation and the reliability pass to a random case.</summary>
internal static class RandomReferences
{
    /// <summary>References have steps, slopes and tiers of their own, and lie below, near and above the offers.</summary>
    public static MarketCase WithReferences(this MarketCase market, int seed)
    {
        var dice = new Dice(seed, coarse: seed % 2 == 1);
        var tight = new MitigationThresholds { PriceShare = 0.1, MinPrice = 1, MaxPrice = 5, CostShare = 0, LimitFactor = 1, Hours = 0 };
        var rules = new MitigationRules
        {
            Thresholds = dice.Pick(new(), tight),
            Regions = dice.Some(market.Regions, 0, 2).ToDictionary(region => region.Id, _ => dice.Pick(new(), tight)),
        };
        return market with
        {
            Rules = market.Rules with { Mitigation = rules },
            Resources = [.. market.Resources.Select(one =>
                dice.Chance(0.8) ? one with { Reference = Of(one, market.Periods, dice) } : one)],
        };
    }

    /// <summary>Loads schedule less than the forecast, which is what they had.</summary>
    public static MarketCase WithForecast(this MarketCase market, int seed)
    {
        var share = new Dice(seed, coarse: false).Pick(0.2, 0.5, 0.9);
        return market with
        {
            Rules = market.Rules with { ReliabilityCommitment = true },
            Loads = [.. market.Loads.Select(load =>
                load with { ForecastMw = load.Mw, Mw = Series.From(market.Periods, t => share * load.Mw[t]) })],
        };
    }

    public static ReferenceOffer Of(Resource offer, int periods, Dice dice)
    {
        var sign = offer.Kind == ResourceKind.Demand ? -1 : 1;
        var startupCost = dice.Number(0, 300);
        Series? Maybe(double least, double most) => dice.Chance(0.3) ? dice.Series(periods, least, most) : default(Series?);
        return new ReferenceOffer
        {
            Energy =
            [
                new() { UpToMw = dice.Series(periods, 5, 40), Price = sign * dice.Number(-10, 10) },
                new() { UpToMw = dice.Number(40, 120), Price = sign * 10, EndPrice = sign * dice.Pick(10, 15, 60) },
            ],
            Reserves = offer.Reserves.Keys.Where(_ => dice.Chance(0.7))
                .ToDictionary(product => product, _ => new ReferenceReserve { Price = dice.Series(periods, 0, 3) }),
            MinMw = Maybe(0, 20),
            RampMwPerMinute = Maybe(1, 10),
            Commitment = new()
            {
                StartupCost = startupCost,
                StartupTiers = dice.Several(0, 1, _ => new StartupTier { OfflineHours = dice.Number(1, 6), Cost = startupCost + 100 }),
                NoLoadCost = Maybe(0, 50),
                MinUpHours = dice.Maybe(0.3, 0, 1),
                MinDownHours = dice.Maybe(0.3, 0, 1),
            },
        };
    }
}

namespace Headroom.Market.Passes;

/// <summary>The case of the reliability pass: the forecast, the market's commitment, and no cost but that of being online.</summary>
internal sealed class ReliabilityCase(MarketCase marketCase, MarketResult market)
{
    // Energy and reserve keep their order of merit at token prices, from $0.0001 to $0.0351. With none, any dispatch would be as good as
    // any other, and the search would meet many more of the network's limits on its way.
    private const double LeastPrice = -100, MostPrice = 250, TokenShare = 1e-4;

    /// <summary>$ per hour for each MW of a unit that asks less. It exceeds any token price, so none is added that is not needed.</summary>
    private const double LeastCostPerMw = 0.04;

    public static MarketCase Of(MarketCase marketCase, MarketResult market) => new ReliabilityCase(marketCase, market).Build();

    /// <summary>$ per hour for no-load and minimum output. A unit that offers to pay for running is still not added without need.</summary>
    private static double CostOnline(Resource offer, int t) => Math.Clamp(
        offer.Commitment!.NoLoadCost[t] + new EnergyCurve(offer, t).Between(0, Math.Max(0, offer.MinMw[t])),
        Math.Min(CaseLimits.Price, LeastCostPerMw * Math.Max(1, offer.MaxMw[t] - Math.Min(0, offer.MinMw[t]))),
        CaseLimits.Price);

    private MarketCase Build()
    {
        var mitigated = market.Mitigated?.ToLookup(entry => entry.Resource, entry => entry.Period - 1);

        // What an added unit asks is paid by make-whole alone, so failing the conduct test is impact enough.
        Resource Tested(Resource sent) =>
            MitigatedOffers.Test(marketCase, sent, t => !AwardOf(sent, t).Online || mitigated?[sent.Id].Contains(t) == true)?.Offer ?? sent;
        return marketCase with
        {
            Rules = marketCase.Rules.Under(AuctionDesign.CoOptimised) with
            {
                Pricing = PricingMethod.Marginal,
                DesignateAllReserve = false,
                Mitigation = null,
                ReliabilityCommitment = null,
            },
            Loads = [.. marketCase.Loads.Select(load => load with { Mw = load.ForecastMw ?? Each(t => market.Periods[t].MwOf(load, t)) })],
            LoadTotals = [],
            DcLines = [.. marketCase.DcLines.Select(line => line with { Price = 0, ReversePrice = null })],
            Resources = [.. marketCase.Resources.Select(each => each.Virtual ? each with { MaxMw = 0, Energy = [] } : Plant(Tested(each)))],
            Settlement = null,
        };
    }

    private Resource Plant(Resource offer)
    {
        var isDemand = offer.Kind == ResourceKind.Demand;
        offer = offer.HourlyBlock && !isDemand ? AtItsAward(offer) : offer;
        return offer with
        {
            // A demand takes what it bought, and wants no more.
            SelfScheduleMw = isDemand ? Each(t => Math.Clamp(AwardOf(offer, t).EnergyMw, 0, offer.MaxMw[t])) : offer.SelfScheduleMw,
            Energy = [.. offer.Energy.Select(step => new EnergyStep { UpToMw = step.UpToMw, Price = isDemand ? 0 : Token(step.Price) })],
            Reserves = offer.Reserves.ToDictionary(each => each.Key, each => each.Value with
            {
                Price = Token(each.Value.Price),
                Steps = [.. each.Value.Steps.Select(step => step with { Price = Token(step.Price) })],
            }),
            Storage = offer.Storage is { } storage ? storage with { ChargePrice = 0, TargetMwh = null, TargetPrice = null } : null,
            Commitment = offer.Commitment is not { } unit ? null : unit with
            {
                NoLoadCost = isDemand ? 0 : Each(t => CostOnline(offer, t)),
                FixedOnline = [.. market.Periods.Select((_, t) =>
                    AwardOf(offer, t).Online ? true : isDemand ? false : unit.FixedOnline?[t])],
            },
        };
    }

    /// <summary>Real time cannot move an hourly block, so the pass must not count on more of it, or on less.</summary>
    private Resource AtItsAward(Resource block)
    {
        var mw = Each(t => AwardOf(block, t).EnergyMw);
        return block with
        {
            MinMw = mw,
            MaxMw = mw,
            SelfScheduleMw = Each(t => Math.Max(0, mw[t])),
            RampMwPerMinute = null,
            RampDownMwPerMinute = null,
            MaxEnergyMwh = null,
        };
    }

    private Series Token(Series price) => Each(t => TokenShare * (1 + Math.Clamp(price[t], LeastPrice, MostPrice) - LeastPrice));

    private Series Each(Func<int, double> figure) => Series.From(marketCase.Periods, figure);

    private Award AwardOf(Resource resource, int t) => market.Periods[t].Resources[resource.Id];
}

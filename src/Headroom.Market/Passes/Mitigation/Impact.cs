namespace Headroom.Market.Passes;

/// <summary>The impact test of one resource that failed the conduct test.</summary>
/// <param name="asOffered">The clearing on the offers as they were sent.</param>
/// <param name="atReferences">The clearing with references in place of whatever failed.</param>
internal sealed class Impact(MarketCase marketCase, Resource sent, Conduct conduct, MarketResult asOffered, MarketResult atReferences)
{
    /// <summary>What a solver's rounding can add to a price.</summary>
    private const double PriceRounding = 1e-6;

    private const double OneCent = 0.01;

    /// <summary>Of the periods in which it failed, those in which it is mitigated.</summary>
    public IEnumerable<MitigatedOffer> Mitigated()
    {
        var paid = MakeWhole(sent, asOffered);
        var fair = MakeWhole(conduct.Offer, atReferences);
        var throughout = paid > (fair * (1 + conduct.Thresholds.MakeWholeShare)) + OneCent;
        MitigatedOffer?[] byPrice = [.. Enumerable.Range(0, marketCase.Periods).Select(ByPrice)];
        foreach (var t in Enumerable.Range(0, marketCase.Periods).Where(t => conduct.FailuresIn(t).Count > 0))
        {
            var entry = new MitigatedOffer(sent.Id, t + 1);
            if (byPrice[t] is { } raised)
            {
                yield return raised;
            }
            else if (throughout)
            {
                var cause = MitigationCause.MakeWhole;
                yield return entry with { Cause = cause, AsOffered = Math.Round(paid, 2), AtReferences = Math.Round(fair, 2) };
            }
            else if (WithheldStretch(t).Any(other => byPrice[other] is not null))
            {
                yield return entry with { Cause = MitigationCause.Commitment };
            }
        }
    }

    private MitigatedOffer? ByPrice(int t)
    {
        double Price(MarketResult result, string? product) =>
            product is null ? result.Periods[t].PriceAt(sent.Bus).Lmp : AwardIn(result, t).Reserves[product].Price;

        return conduct.FailuresIn(t).Select(failure => failure.Product).Prepend(null).Distinct()
            .Select(product => new MitigatedOffer(sent.Id, t + 1)
            {
                Product = product,
                AsOffered = Price(asOffered, product),
                AtReferences = Price(atReferences, product),
            })
            .FirstOrDefault(price => price.AsOffered > conduct.Thresholds.PriceLimit(price.AtReferences!.Value) + PriceRounding);
    }

    /// <summary>
    /// The unbroken periods around one in which only its offer kept it offline. A start is for all of them, so dear figures in the rest
    /// would otherwise keep it off in the one that matters, or be paid by make-whole.
    /// </summary>
    private IEnumerable<int> WithheldStretch(int t)
    {
        bool IsWithheld(int period) => AwardIn(atReferences, period).Online && !AwardIn(asOffered, period).Online;
        return Enumerable.Range(0, t + 1).Reverse().TakeWhile(IsWithheld)
            .Concat(Enumerable.Range(t, marketCase.Periods - t).TakeWhile(IsWithheld));
    }

    /// <summary>Offered cost less revenue over the run, if positive, in the periods in which it does not commit itself.</summary>
    private double MakeWhole(Resource offer, MarketResult result)
    {
        if (offer.Commitment is not { } unit)
        {
            return 0;
        }

        var hours = marketCase.PeriodMinutes / 60;
        var offlineHours = Math.Max(0, -offer.InitialHours());
        var shortfall = 0.0;
        for (var t = 0; t < marketCase.Periods; t++)
        {
            var award = AwardIn(result, t);
            if (!OwnerTime.IsSelfCommitted(marketCase, offer, award, t))
            {
                shortfall += hours * LossPerHour(offer, award, result.Periods[t].PriceAt(offer.Bus).Lmp, t);
                shortfall += award.Online && offlineHours > 0 ? unit.StartupCostAfter(offlineHours, t) : 0;
            }

            offlineHours = award.Online ? 0 : offlineHours + hours;
        }

        return Math.Max(0, shortfall);
    }

    private static double LossPerHour(Resource offer, Award award, double lmp, int t)
    {
        var curve = new EnergyCurve(offer, t);
        var running = award.Online ? curve.Cost(award.EnergyMw) + offer.Commitment!.NoLoadCost[t] : 0;
        var reserves = award.Reserves.Sum(held =>
        {
            var soldMw = held.Value.Mw - held.Value.SelfProvidedMw;
            return soldMw * (offer.Reserves[held.Key].MeanPrice(soldMw, award.EnergyMw, t) - held.Value.Price);
        });
        return running - (curve.Sign * award.EnergyMw * lmp) + reserves;
    }

    private Award AwardIn(MarketResult result, int t) => result.Periods[t].Resources[sent.Id];
}

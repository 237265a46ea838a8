namespace Headroom.Operations;

/// <summary>Compares a unit's offer with the terms on which it was committed. Both lie on one run's periods.</summary>
internal static class OfferComparison
{
    private const double RoundingMw = 1e-6;
    private const double RoundingDollars = 1e-6;

    /// <summary>Whether the offer can move the unit from where the terms would have put it, at a loss.</summary>
    public static bool IsWorse(Run run, Resource offer, Resource terms, int period) =>
        Leeway(run, offer, period).Zip(Leeway(run, terms, period)).Any(limit => limit.First < limit.Second - RoundingMw)
        || IsDearer(new EnergyCurve(offer, period), new EnergyCurve(terms, period));

    /// <summary>Self-provision takes room from energy.</summary>
    public static bool SelfProvidesMore(Resource offer, Resource terms, int period) =>
        SelfProvidedMw(offer, period) > SelfProvidedMw(terms, period) + RoundingMw;

    /// <summary>Whether they agree in all that the bill or a later run reads from terms.</summary>
    public static bool AreAlike(Run run, Resource offer, Resource terms) => Figures(run, offer).SequenceEqual(Figures(run, terms));

    /// <summary>Each limit, signed so that more leaves the market freer.</summary>
    private static double[] Leeway(Run run, Resource offer, int t) =>
    [
        -offer.Least(t),
        offer.MaxMw[t],
        offer.RampUp(t),
        offer.RampDown(t),
        offer.StartupLimitMw(t, run.PeriodMinutes),
        offer.ShutdownLimitMw(t, run.PeriodMinutes),
        offer.MaxEnergyMwh ?? double.PositiveInfinity,
        offer.ReservesUseRamp ? 0 : 1,
    ];

    private static double SelfProvidedMw(Resource offer, int period) =>
        offer.Reserves.Values.Sum(reserve => reserve.SelfProvidedMw[period]);

    private static bool IsDearer(EnergyCurve offer, EnergyCurve terms)
    {
        var endMw = Math.Min(offer.EndMw, terms.EndMw);
        var breaks =
            offer.EndsMw.Union(terms.EndsMw).Where(mw => mw <= endMw).Append(Math.Max(offer.StartMw, terms.StartMw)).Order().ToList();

        // For a demand, a lower bid is a higher cost.
        return breaks.Zip(breaks.Skip(1))
            .Any(step => offer.Between(step.First, step.Second) > terms.Between(step.First, step.Second) + RoundingDollars);
    }

    private static IEnumerable<double> Figures(Run run, Resource offer)
    {
        var commitment = offer.Commitment ?? new Commitment();
        IEnumerable<Series> series =
        [
            commitment.MinUpHours, commitment.MinDownHours, commitment.StartMinutes ?? double.PositiveInfinity,
            commitment.StartupCost, commitment.NoLoadCost,
            .. commitment.StartupTiers.SelectMany(tier => new[] { tier.OfflineHours, tier.Cost }),
            .. offer.Energy.SelectMany(step => new[] { step.UpToMw, step.Price, step.EndPrice ?? step.Price }),
            .. offer.Reserves.OrderBy(reserve => reserve.Key, StringComparer.Ordinal)
                .SelectMany(reserve => reserve.Value.Steps.Select(step => step.Price).Prepend(reserve.Value.Price)),
        ];
        return Enumerable.Range(0, run.Periods).SelectMany(t => series.Select(figure => figure[t]).Concat(Leeway(run, offer, t)));
    }
}

namespace Headroom.Operations;

/// <summary>The offer on which a unit was committed, as it applies from then on.</summary>
/// <param name="Seen">What the committing run saw.</param>
/// <param name="Onward">What holds for time that it did not choose: the cheapest period in which it had the unit online.</param>
internal sealed record WonTerms(Timed<Resource> Seen, bool LookedAhead, Lazy<Resource> Onward)
{
    /// <summary>Null unless the operator has the unit online at the instant.</summary>
    public static WonTerms? At(IEnumerable<Timed<ResourceSchedule>> schedules, DateTimeOffset instant)
    {
        if (ScheduledCommitment.Committing(schedules, instant) is not { Value.Commitment: { Terms: { } terms } commitment } schedule
            || commitment.OwnerTime[schedule.PeriodAt(instant)])
        {
            return null;
        }

        var period = schedule.PeriodAt(instant);
        var lookedAhead = schedule.Value.Timeframe != Timeframe.DayAhead;
        var soFar = Enumerable.Range(0, period + 1).Reverse().TakeWhile(t => schedule.Value.Hours[t] > 0 && !commitment.OwnerTime[t]);
        var ahead = Enumerable.Range(period + 1, lookedAhead ? commitment.Periods - period - 1 : 0);
        var seen = schedule.With(terms) with { End = schedule.Start.AddMinutes(commitment.Periods * schedule.PeriodMinutes) };
        return new WonTerms(seen, lookedAhead, new(() => InPeriod(seen, soFar.Concat(ahead).MinBy(t => Dearness(terms, t)))));
    }

    /// <summary>The terms of a commitment that a run itself makes.</summary>
    public static WonTerms Of(Timed<Resource> offer, int period) => new(offer, LookedAhead: true, new(() => InPeriod(offer, period)));

    /// <summary>One period of an offer, to hold for all time.</summary>
    public static Resource InPeriod(Timed<Resource> offer, int period)
    {
        var start = offer.Start.AddMinutes(period * offer.PeriodMinutes);
        var single = new Run(Timeframe.RealTime, start, Periods: 1, offer.PeriodMinutes, BindingPeriods: 1, start, default);
        return OfferInRun.Of(single, [offer with { End = DateTimeOffset.MaxValue }])!;
    }

    /// <summary>
    /// For time after the commitment. Day-ahead never weighed the hours in which it left the unit offline, so its offer for those is not
    /// taken.
    /// </summary>
    public Timed<Resource> After(DateTimeOffset instant) =>
        LookedAhead && Seen.Covers(instant) ? Seen : new(Onward.Value, instant, DateTimeOffset.MaxValue);

    private static double Dearness(Resource offer, int period)
    {
        var curve = new EnergyCurve(offer, period);
        var noLoad = offer.Commitment?.NoLoadCost[period] ?? 0;
        return noLoad + ((curve.Between(0, offer.MinMw[period]) + curve.Between(0, offer.MaxMw[period])) / 2);
    }
}

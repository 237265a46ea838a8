namespace Headroom.Operations;

/// <summary>The offer on which a unit was committed, as it applies from then on.</summary>
/// <param name="Seen">What the committing run saw.</param>
/// <param name="Onward">What holds for time that it did not choose: its latest limits, at the prices of its cheapest period.</param>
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
        var lookedAhead = schedule.Value is { Timeframe: not Timeframe.DayAhead, Session: null };
        var soFar = Enumerable.Range(0, period + 1).Reverse().TakeWhile(t => schedule.Value.Hours[t] > 0 && !commitment.OwnerTime[t]);
        var ahead = Enumerable.Range(period + 1, lookedAhead ? commitment.Periods - period - 1 : 0);
        var seen = schedule.With(terms) with { End = schedule.Start.AddMinutes(commitment.Periods * schedule.PeriodMinutes) };
        return new WonTerms(seen, lookedAhead, new(() => Cheapest(seen, period, soFar.Concat(ahead))));
    }

    /// <summary>Those that a schedule ended on. Its owner has taken the unit offline since, so they bring no minimum up time.</summary>
    public static WonTerms Resumed(Timed<ResourceSchedule> schedule)
    {
        var terms = InPeriod(schedule.With(schedule.Value.Commitment!.Terms!), schedule.PeriodAt(schedule.End.AddTicks(-1)));
        return Of(schedule.With(terms with { Commitment = (terms.Commitment ?? new Commitment()) with { MinUpHours = 0 } }), period: 0);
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
        LookedAhead && Seen.Covers(instant) ? Seen : From(instant);

    /// <summary><see cref="Onward"/>, from an instant on.</summary>
    public Timed<Resource> From(DateTimeOffset instant) => new(Onward.Value, instant, DateTimeOffset.MaxValue);

    /// <summary>Otherwise a unit could win with cheap periods, and end on a dear one that then lasts for its minimum up time.</summary>
    private static Resource Cheapest(Timed<Resource> offer, int latest, IEnumerable<int> periods)
    {
        var limits = InPeriod(offer, latest);
        return periods.Select(period => Repriced(limits, InPeriod(offer, period))).MinBy(Dearness)!;
    }

    /// <summary>A curve that stops short of the maximum goes on at its last price.</summary>
    private static Resource Repriced(Resource limits, Resource prices) => prices.Energy is not [.., var last] ? limits : limits with
    {
        Energy = last.UpToMw[0] >= limits.MaxMw[0]
            ? prices.Energy
            : [.. prices.Energy, new EnergyStep { UpToMw = limits.MaxMw, Price = last.EndPrice ?? last.Price }],
        Reserves = prices.Reserves,
        Commitment = limits.Commitment is { } commitment ? commitment with { NoLoadCost = prices.Commitment?.NoLoadCost ?? 0 } : null,
    };

    /// <summary>The mean of its hourly costs at its minimum and at its maximum.</summary>
    private static double Dearness(Resource offer)
    {
        var curve = new EnergyCurve(offer, 0);
        return (offer.Commitment?.NoLoadCost[0] ?? 0) + ((curve.Between(0, offer.MinMw[0]) + curve.Between(0, offer.MaxMw[0])) / 2);
    }
}

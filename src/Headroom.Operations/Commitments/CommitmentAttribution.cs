namespace Headroom.Operations;

/// <summary>
/// Works out, as a run is sealed, who keeps a unit online in each period and on what terms. docs/make-whole.md says what the bill makes
/// of that.
/// </summary>
/// <param name="offer">Its owner's offer, less its outages.</param>
/// <param name="entered">The same as it enters the case: from where it stands, and fixed where the run is not free.</param>
/// <param name="isHeld">Whether staff keep it online at any time between two instants.</param>
internal sealed class CommitmentAttribution(
    Run run, Rulebook rulebook, ResourceHandover handover, Resource offer, Resource entered,
    Func<DateTimeOffset, DateTimeOffset, bool> isHeld)
{
    private const double RoundingHours = 1e-6;
    private const double RoundingMw = 1e-6;

    /// <summary>For a unit whose ramp is next to nothing.</summary>
    private const double LongestRampMinutes = 24 * 60;

    private readonly List<Timed<ResourceSchedule>> known = [.. handover.Schedules.Where(one => one.Value.Timeframe <= run.Timeframe)];
    private readonly List<Timed<ResourceSchedule>> plan = ResourceSchedule.Before(run, handover.Schedules);

    private bool IsDayAhead => run.Timeframe == Timeframe.DayAhead;

    private DateTimeOffset JustBefore => run.Start.AddTicks(-1);

    /// <param name="actual">Where telemetry, or else its schedules, put it as the run starts.</param>
    /// <returns>Null where there is nothing to record.</returns>
    public (CommitmentRecord Record, DateTimeOffset? AtRiskUntil)? Attribute(InitialConditions? actual)
    {
        if (offer.Commitment is null && !known.Exists(schedule => schedule.Value.Commitment?.Terms is not null))
        {
            return null;
        }

        var scheduled = InitialConditions.Scheduled(known, run.Start);

        // A unit that its owner took offline in committed time is still at risk as it ramps back.
        var earlierRisk = scheduled?.Hours > 0 || WonTerms.At(plan, run.Start) is not null
            ? known.Where(schedule => schedule.Covers(JustBefore)).Max(schedule => schedule.Value.Commitment?.AtRiskUntil)
            : null;
        var periods = Periods(scheduled, wasAtRisk: earlierRisk >= run.Start).ToList();
        var terms = Terms(periods, restartHours: HoursCommitted(scheduled) - Math.Max(0, scheduled?.Hours ?? 0));
        var isOffCourse = IsOffCourse(scheduled, actual);
        var departs = periods.Select((period, t) => period.Terms is not null && (isOffCourse || Departs(terms, period.Reason, t))).ToList();
        var atRisk = periods.Select((period, t) => departs[t] || (period.Terms is not null && run.StartOf(t) < earlierRisk)).ToList();
        var lastDeparture = departs.LastIndexOf(true, run.BindingPeriods - 1);
        var record = new CommitmentRecord
        {
            Reasons = periods.TrueForAll(period => period.Reason == CommitmentReason.Market) ? null : periods.ConvertAll(one => one.Reason),
            Terms = OfferComparison.AreAlike(run, entered, terms) ? null : terms,
            AtRisk = atRisk.Contains(true) ? atRisk : null,
        };
        var until = new[] { earlierRisk, lastDeparture < 0 ? null : RecoveredBy(terms, lastDeparture) }.Max();
        return record == new CommitmentRecord() && !(until > run.Start) ? null : (record, until > run.Start ? until : null);
    }

    /// <summary>Follows the unit through the run, carrying the terms for as long as it stays online for the operator.</summary>
    private IEnumerable<Period> Periods(InitialConditions? scheduled, bool wasAtRisk)
    {
        var won = scheduled?.Hours > 0 ? WonTerms.At(known, JustBefore) : TermsOfHold();

        // Where it is on the operator's account: an output that its owner may have brought about is not the operator's to ramp down.
        var hours = HoursCommitted(scheduled);
        var mw = wasAtRisk ? double.NegativeInfinity : scheduled?.Mw ?? 0;
        var ownPeriods = PeriodsBeforeItCanStop();
        for (var t = 0; t < run.Periods; t++)
        {
            var start = run.StartOf(t);
            var planned = WonTerms.At(plan, start);
            Period period;
            if (IsHeldOff(t, scheduled))
            {
                period = new(CommitmentReason.HeldOff, planned?.Seen ?? won?.From(start));
            }
            else if (planned is not null)
            {
                won = planned;
                period = new(CommitmentReason.Operator, planned.Seen);
            }
            else if (isHeld(start, run.StartOf(t + 1)))
            {
                period = new(CommitmentReason.Operator, won?.After(start));
                won ??= IsDayAhead ? null : WonTerms.Of(run.Throughout(offer), t);
            }
            else if (won is not null && !WasDropped(start) && CannotStop(won.Onward.Value, start, hours, mw))
            {
                period = new(CommitmentReason.Operator, won.After(start));
            }
            else if (t < ownPeriods || IsKeptOnline(t))
            {
                won = null;
                period = new(CommitmentReason.Owner, null);
            }
            else
            {
                won = IsDayAhead ? null : won;
                period = new(CommitmentReason.Market, won is null ? null : TermsWhileFree(won, start));
            }

            yield return period;
            hours += hours > 0 || won is not null ? run.PeriodMinutes / 60 : 0;
            mw -= won is null ? 0 : won.Seen.Value.RampDown(0) * run.PeriodMinutes;
            var isRaisedByStaff = entered.MinMw[t] > offer.MinMw[t];
            mw = isRaisedByStaff ? entered.MinMw[t] : mw;
        }
    }

    /// <summary>A unit cannot win new terms by going offline for a moment while staff hold it.</summary>
    private WonTerms? TermsOfHold()
    {
        var held = known.Where(schedule => schedule.Value is { Timeframe: not Timeframe.DayAhead, Commitment.Terms: not null }
            && schedule.End <= run.Start && isHeld(schedule.End.AddTicks(-1), schedule.End));
        return isHeld(JustBefore, run.Start) && held.MaxBy(schedule => schedule.End) is { } latest ? WonTerms.Resumed(latest) : null;
    }

    /// <summary>Counted from the start that the operator chose. A restart since then does not renew the minimum up time.</summary>
    private double HoursCommitted(InitialConditions? scheduled) =>
        scheduled?.Hours > 0 && ScheduledCommitment.Committing(known, JustBefore) is { } committing
            ? Math.Max(scheduled.Hours, InitialConditions.Scheduled([committing], run.Start)!.Hours)
            : 0;

    /// <summary>A slower market would have kept it online on its terms, but for what its owner did.</summary>
    private bool WasDropped(DateTimeOffset instant) =>
        plan.Exists(schedule => schedule.Covers(instant) && instant < schedule.Value.Commitment?.AtRiskUntil);

    private bool IsHeldOff(int t, InitialConditions? scheduled)
    {
        var state = entered.Commitment?.FixedOnline?[t];
        var isOut = handover.Outages.Any(outage => outage.MaxMw == 0 && outage.Overlaps(run.StartOf(t), run.StartOf(t + 1)));
        var hasTripped = t == 0 && scheduled?.Hours > 0 && entered.InitialHours() < 0;
        return state != true && entered.Commitment is not null && (isOut || hasTripped || offer.Commitment!.FixedOnline?[t] == false);
    }

    private bool IsKeptOnline(int t) =>
        entered.Commitment is not { } commitment
        || commitment.FixedOnline?[t] == true || commitment.MustRun || entered.SelfScheduleMw[t] > 0;

    /// <summary>By its own limits, from its initial state, whoever set those.</summary>
    private int PeriodsBeforeItCanStop()
    {
        var hours = entered.InitialHours();
        var mw = entered.InitialMw ?? double.NegativeInfinity;
        for (var t = 0; t < run.Periods; t++)
        {
            var canStop = hours >= (entered.Commitment?.MinUpHours ?? 0) - RoundingHours
                && mw <= entered.ShutdownLimitMw(Math.Max(0, t - 1), run.PeriodMinutes) + RoundingMw;
            if (hours < 0 || canStop || entered.Commitment?.FixedOnline?[t] == false)
            {
                return t;
            }

            hours += run.PeriodMinutes / 60;
            mw = Math.Max(entered.Least(t), mw - (entered.RampDown(t) * run.PeriodMinutes));
        }

        return run.Periods;
    }

    /// <summary>By the limits of the offer that won.</summary>
    private bool CannotStop(Resource terms, DateTimeOffset start, double hours, double mw)
    {
        var commitment = terms.Commitment ?? new Commitment();
        if (hours < commitment.MinUpHours - RoundingHours || mw > terms.ShutdownLimitMw(0, run.PeriodMinutes) + RoundingMw)
        {
            return true;
        }

        // A later market leaves a slow unit as it is where no plan says otherwise, and keeps any unit that it could not restart in time.
        var isSlow = !(commitment.StartMinutes <= RunRules.StartWithinMinutes(rulebook, run));
        var downUntil = start.AddHours(Math.Min(commitment.MinDownHours, (DateTimeOffset.MaxValue - start).TotalHours / 2));
        var isDueAgain = (downUntil > start && isHeld(start, downUntil))
            || plan.SelectMany(PeriodStarts).Any(next => start < next && next < downUntil && WonTerms.At(plan, next) is not null);
        return !IsDayAhead && ((isSlow && !plan.Exists(schedule => schedule.Covers(start))) || isDueAgain);
    }

    private static IEnumerable<DateTimeOffset> PeriodStarts(Timed<ResourceSchedule> schedule) =>
        Enumerable.Range(0, schedule.PeriodAt(schedule.End)).Select(t => schedule.Start.AddMinutes(t * schedule.PeriodMinutes));

    /// <summary>A day-ahead offer cannot be sent again, so its later hours are no re-offer.</summary>
    private Timed<Resource> TermsWhileFree(WonTerms won, DateTimeOffset start)
    {
        var inForce = handover.Offers.FirstOrDefault(source => source.Covers(start));
        var isDayAheads = plan.Exists(schedule =>
            schedule.Value.Timeframe == Timeframe.DayAhead && schedule.Start == inForce?.Start && schedule.End == inForce.End);
        return isDayAheads && !(won.LookedAhead && won.Seen.Covers(start)) ? inForce! : won.After(start);
    }

    /// <summary>The terms of each period, or else the offer, as one resource.</summary>
    /// <param name="restartHours">How much later than its commitment began it last started.</param>
    private Resource Terms(List<Period> periods, double restartHours)
    {
        // Each source gives way to the next as its period ends. The last stays open, so that none passes for an offer to this very run.
        var sources = periods.Select((period, t) =>
            (period.Terms ?? run.Throughout(offer)) with { End = t + 1 < run.Periods ? run.StartOf(t + 1) : DateTimeOffset.MaxValue });
        var terms = periods.Exists(period => period.Terms is not null) ? OfferInRun.Of(run, [.. sources])! : offer;
        var commitment = terms.Commitment ?? offer.Commitment ?? new Commitment();

        // Day-ahead commits afresh once it is free. A later run that sees a start coming takes its cost as sunk, and may bring it forward.
        if (IsDayAhead && offer.Commitment is { } own && periods.Exists(period => period.Terms is null))
        {
            commitment = own with { NoLoadCost = commitment.NoLoadCost };
        }
        else if (periods[0].Terms is null && periods.FindIndex(period => period.Terms is not null) is > 0 and var due
            && WonTerms.InPeriod(periods[due].Terms!, periods[due].Terms!.PeriodAt(run.StartOf(due))).Commitment is { } planned)
        {
            commitment = commitment with { StartupCost = planned.StartupCost, StartupTiers = planned.StartupTiers };
        }

        return terms with
        {
            Id = offer.Id,
            Bus = offer.Bus,
            Coordinator = offer.Coordinator,
            InitialMw = entered.InitialMw,
            Commitment = commitment with
            {
                FixedOnline = null,
                MustRun = false,
                InitialHours = entered.Commitment?.InitialHours,
                MinUpHours = Math.Max(0, commitment.MinUpHours - restartHours),
            },
        };
    }

    private bool Departs(Resource terms, CommitmentReason reason, int t) =>
        reason == CommitmentReason.HeldOff
        || OfferComparison.IsWorse(run, offer, terms, t)
        || (!BalancingInRun.AppliesTo(run, rulebook) && OfferComparison.SelfProvidesMore(offer, terms, t))
        || (reason == CommitmentReason.Market && offer.Commitment?.NoLoadCost[t] > terms.Commitment!.NoLoadCost[t]);

    /// <summary>
    /// A unit that lags by less than the tolerance in every period may never move at all, so half a period's ramp is enough.
    /// </summary>
    private bool IsOffCourse(InitialConditions? scheduled, InitialConditions? actual)
    {
        var rules = rulebook.Settlement;
        var toleranceMw = Math.Min(
            Math.Max(rules.ToleranceMw, rules.ToleranceShare * offer.MaxMw[0]),
            Math.Min(offer.RampUp(0), offer.RampDown(0)) * run.PeriodMinutes / 2);
        if (scheduled is null)
        {
            var assumed = WonTerms.At(plan, run.Start)?.Seen.Value;
            return Math.Abs((entered.InitialMw - (assumed?.InitialHours() < 0 ? 0 : assumed?.InitialMw)) ?? 0) > toleranceMw;
        }

        return actual is not null && ((actual.Hours > 0) != (scheduled.Hours > 0) || Math.Abs(actual.Mw - scheduled.Mw) > toleranceMw);
    }

    /// <summary>When it can have ramped across its whole range after a period.</summary>
    private DateTimeOffset? RecoveredBy(Resource terms, int t)
    {
        var rangeMw = Math.Max(terms.MaxMw[t], offer.MaxMw[t]) - Math.Min(terms.MinMw[t], offer.MinMw[t]);
        var rate = Math.Min(terms.RampRate(t, raising: true), terms.RampRate(t, raising: false));
        return run.StartOf(t + 1).AddMinutes(rangeMw < rate * LongestRampMinutes ? rangeMw / rate : LongestRampMinutes);
    }

    /// <param name="Terms">Null where no earlier commitment bears on it.</param>
    private sealed record Period(CommitmentReason Reason, Timed<Resource>? Terms);
}

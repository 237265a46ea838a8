namespace Headroom.Operations;

/// <summary>A resource as it enters a run: its offer, within what it is certified and able to do, from where it stands.</summary>
/// <param name="CarriedMw">Product → reserve sold earlier that it keeps.</param>
/// <param name="ExpectedMw">Its output as far as it is known before the run.</param>
internal sealed record ResourceInRun(
    Registration Registration, Resource Resource, IReadOnlyDictionary<string, Series> CarriedMw, Series ExpectedMw)
{
    /// <summary>Its telemetry took the place of its offered maximum.</summary>
    public bool HeldToTelemetry { get; init; }

    /// <summary>Who keeps it online, and on what terms. Null where the market is free to commit it on its offer.</summary>
    public (CommitmentRecord Record, DateTimeOffset? AtRiskUntil)? Commitment { get; init; }

    /// <summary>Null if it takes no part.</summary>
    public static ResourceInRun? Of(
        Run run, Rulebook rulebook, ResourceHandover handover, OperatorInputs control, List<SealingNote> notes)
    {
        var registration = handover.Registration;
        if ((registration.Virtual && run.Timeframe != Timeframe.DayAhead) || OfferInRun.Of(run, handover.Offers) is not { } offer)
        {
            return null;
        }

        var plan = ResourceSchedule.Before(run, handover.Schedules);
        var certified = Certified(run, rulebook, registration, registration.Stamp(HourlyBlocks.WithoutReserves(offer)), notes);
        var resource = Derated(run, ReserveDuties.Apply(run, rulebook, registration, certified, control.Contracts), handover.Outages);
        var forecastMw = IntermittentLimit.Forecast(run, resource.Id, control.Forecasts);
        var readMw = forecastMw is null
            ? IntermittentLimit.Telemetered(run, rulebook.Settlement, handover, resource, control.Reading)
            : null;
        if ((forecastMw ?? readMw) is { } availableMw)
        {
            resource = resource.Capped(run.Periods, t => availableMw[t]);
        }

        resource = SessionEnergyLimit.Apply(run, rulebook, resource, handover.Offers, plan);
        var offered = resource;
        var initial = InitialConditions.Of(run, resource, handover.Schedules, control.Reading);
        if (initial is not null)
        {
            resource = Starting(run, resource, initial);
        }

        if (resource.Commitment is not null)
        {
            var neededSince = run.Timeframe == Timeframe.RealTime ? ResourceSchedule.NeededBy(handover.Schedules, run.Start) : null;
            resource = new CommitmentPlan(run, rulebook, plan, handover.Outages, control.Holds) { NeededSince = neededSince }.Apply(
                resource);
        }

        resource = HourlyBlocks.Hold(run, HourlyBlocks.UnlessOnDuty(resource, notes), plan);
        resource = DispatchOrders.Apply(run, resource, [.. control.Holds.OfType<ManualDispatch>()], handover.Outages);
        bool IsHeld(DateTimeOffset start, DateTimeOffset end) => control.Holds.Any(hold => hold.Overlaps(start, end));
        var commitment = new CommitmentAttribution(run, rulebook, handover, offered, resource, IsHeld).Attribute(initial);
        resource = resource.Storage is null ? resource : StoragePlan.Apply(run, resource, plan);
        var carried = RunRules.KeepsEarlierReserve(run) ? Kept(run, resource, plan) : [];
        var planned = Planned(run, plan, schedule => schedule.Mw);
        var expected = Series.From(run.Periods, t => Math.Max(planned[t], resource.Least(t)));
        return new ResourceInRun(registration, Keeping(run, resource, carried), carried, expected)
        {
            HeldToTelemetry = readMw is not null,
            Commitment = commitment,
        };
    }

    /// <summary>An offer that was checked when it was sent may have outlived a certification, or a product.</summary>
    private static Resource Certified(Run run, Rulebook rulebook, Registration registration, Resource offer, List<SealingNote> notes)
    {
        var reserves = new Dictionary<string, ReserveOffer>();
        foreach (var (product, reserve) in offer.Reserves)
        {
            var traded = rulebook.Products.Any(listed => listed.Id == product);
            var most = Series.From(run.Periods, t => traded ? registration.CertifiedMw(product, run.StartOf(t + 1)) : 0);
            var exceeds = Enumerable.Range(0, run.Periods).Any(t => reserve.ForSaleMw(t) + reserve.SelfProvidedMw[t] > most[t]);
            if (exceeds)
            {
                var text = $"The offer of '{product}' from '{offer.Id}' is cut to what it is now certified for.";
                notes.Add(new SealingNote(AlertKinds.SubmissionCut, offer.Id, offer.Coordinator, text));
            }

            if (traded)
            {
                reserves[product] = !exceeds ? reserve : reserve.Within(run.Periods, t => most[t] - reserve.SelfProvidedMw[t]) with
                {
                    SelfProvidedMw = Series.From(run.Periods, t => Math.Min(reserve.SelfProvidedMw[t], most[t])),
                };
            }
        }

        return offer with { Reserves = reserves };
    }

    private static Resource Derated(Run run, Resource resource, IReadOnlyList<ResourceOutage> outages) =>
        !outages.Any(outage => outage.Overlaps(run.Start, run.End())) ? resource
            : resource.Capped(run.Periods, t => ResourceOutage.LimitMw(outages, run, t));

    /// <summary>A derate, or a return from one, takes effect at once: the ramp is not held against it.</summary>
    private static Resource Starting(Run run, Resource resource, InitialConditions from)
    {
        var least = resource.Storage is { } storage ? -storage.MaxChargeMw[0] : resource.Least(0);
        var floor = Math.Max(least - (resource.RampUp(0) * run.PeriodMinutes), Math.Min(0, least));
        var mw = Math.Max(floor, Math.Min(from.Mw, resource.MaxMw[0] + (resource.RampDown(0) * run.PeriodMinutes)));
        return resource with
        {
            InitialMw = resource.Virtual ? null : from.Hours < 0 && resource.Commitment is not null ? 0 : mw,
            Commitment = resource.Commitment is { } unit ? unit with { InitialHours = from.Hours } : null,
            Storage = resource.Storage is { } held ? held with { InitialMwh = from.StoredMwh ?? held.InitialMwh } : null,
        };
    }

    /// <summary>
    /// What it sold before and still offers. Offering less buys the rest back, and what is tied to output is cleared afresh.
    /// </summary>
    private static Dictionary<string, Series> Kept(Run run, Resource resource, List<Timed<ResourceSchedule>> plan)
    {
        var kept = (from reserve in resource.Reserves
                    let sold = Planned(run, plan, schedule => schedule.SoldMw.GetValueOrDefault(reserve.Key))
                    let mw = Series.From(run.Periods, t => Math.Clamp(sold[t], 0, reserve.Value.UntiedMw(t)))
                    where mw != 0
                    select (reserve.Key, mw)).ToDictionary();

        // A unit that may be started is granted only what fits above its minimum. Offline it can hold more, and that part stays on offer:
        // were it cut instead, the unit would have to buy it back, or be started to replace it.
        double Share(int t) => resource.Commitment is { } unit && unit.FixedOnline?[t] is null
            && kept.Values.Sum(mw => mw[t]) is > 0 and var total
            ? Math.Clamp((resource.MaxMw[t] - resource.MinMw[t] - resource.Reserves.Values.Sum(one => one.SelfProvidedMw[t])) / total, 0, 1)
            : 1;
        return kept.ToDictionary(one => one.Key, one => Series.From(run.Periods, t => one.Value[t] * Share(t)));
    }

    /// <summary>The engine accepts self-provision ahead of every offer, which is just how a standing sale is to be treated.</summary>
    private static Resource Keeping(Run run, Resource resource, Dictionary<string, Series> carried) => resource with
    {
        Reserves = resource.Reserves.ToDictionary(one => one.Key, one =>
            !carried.TryGetValue(one.Key, out var kept) ? one.Value : one.Value.WithoutCheapest(run.Periods, kept) with
            {
                SelfProvidedMw = Series.From(run.Periods, t => one.Value.SelfProvidedMw[t] + kept[t]),
            }),
    };

    private static Series Planned(Run run, List<Timed<ResourceSchedule>> plan, Func<ResourceSchedule, Series> figure) =>
        Series.From(run.Periods, t =>
        InitialConditions.ScheduleAt(plan, run.StartOf(t)) is { } schedule ? figure(schedule.Value)[schedule.PeriodAt(run.StartOf(t))] : 0);
}

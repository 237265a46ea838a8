namespace Headroom.Operations;

/// <summary>Offers for a generator, at its reference, whatever it must offer and did not. Only an outage excuses it.</summary>
internal static class DutyToOffer
{
    public static bool Binds(Run run, MarketRegister register, Registration registration) =>
        register.RulebookOn(run.Day).Offers.DutyToOffer
        && registration is { Kind: ResourceKind.Generator, Virtual: false }
        && register.References?.GetValueOrDefault(registration.Id)?.MaxMw is not null;

    /// <param name="handover">With its outages, and perhaps with no offer.</param>
    public static ResourceHandover Apply(Run run, MarketRegister register, ResourceHandover handover, List<SealingNote> notes)
    {
        var registration = handover.Registration;
        if (!Binds(run, register, registration))
        {
            return handover;
        }

        var reference = MitigationInRun.ReferenceOf(run, register, registration.Id)!;
        var mustMw = reference.MaxMw!.Value;
        var dueMw = Series.From(
            run.Periods, t => Math.Min(Math.Min(mustMw[t], registration.CapacityMw), ResourceOutage.LimitMw(handover.Outages, run, t)));
        var sent = handover.Offers.Count == 0 ? null : OfferInRun.Of(run, handover.Offers);
        if (dueMw == 0 || (sent is not null && Enumerable.Range(0, run.Periods).All(t => dueMw[t] == 0 || Offers(sent, dueMw[t], t))))
        {
            return handover;
        }

        var text = $"'{registration.Id}' did not offer all that it must, so the rest is offered for it. Report an outage if it cannot run.";
        notes.Add(new SealingNote(AlertKinds.DutyToOffer, registration.Id, registration.Coordinator, text));
        var offer = Completed(run, sent ?? OfReference(run, registration, reference, dueMw), reference, dueMw);
        return handover with { Offers = [run.Throughout(offer)] };
    }

    /// <summary>An hourly block, or a limit on its energy or its starts, withholds as surely as a lower maximum does.</summary>
    private static bool Offers(Resource offer, double mw, int t) =>
        offer.MaxMw[t] >= mw && offer.Commitment?.FixedOnline?[t] != false
        && offer is { HourlyBlock: false, MaxEnergyMwh: null, Commitment: null or { MaxStarts: null } };

    private static Resource OfReference(Run run, Registration registration, ReferenceOffer reference, Series dueMw) => new()
    {
        Id = registration.Id,
        Bus = registration.Bus,
        Coordinator = registration.Coordinator,
        MinMw = Series.From(run.Periods, t => Math.Min(reference.MinMw?[t] ?? 0, dueMw[t])),
        MaxMw = dueMw,
        RampMwPerMinute = reference.RampMwPerMinute,
        Reserves = reference.Reserves.Where(one => one.Value.Mw is not null).ToDictionary(
            one => one.Key, one => new ReserveOffer { Mw = one.Value.Mw!.Value, Price = one.Value.Price }),
        Commitment = reference.Commitment?.Offered(),
    };

    private static Resource Completed(Run run, Resource offer, ReferenceOffer reference, Series dueMw)
    {
        static double LastPrice(IReadOnlyList<EnergyStep> steps, int t) => (steps[^1].EndPrice ?? steps[^1].Price)[t];

        var steps = offer.Energy.Count > 0 ? offer.Energy : reference.Energy;
        var maxMw = Series.From(run.Periods, t => dueMw[t] > 0 ? Math.Max(offer.MaxMw[t], dueMw[t]) : offer.MaxMw[t]);
        var rest = new EnergyStep
        {
            UpToMw = Series.From(run.Periods, t => Math.Max(steps[^1].UpToMw[t], maxMw[t])),
            Price = Series.From(run.Periods, t => Math.Max(LastPrice(steps, t), LastPrice(reference.Energy, t))),
        };
        return offer with
        {
            MaxMw = maxMw,
            HourlyBlock = false,
            MaxEnergyMwh = null,
            Energy = [.. steps, rest],
            Commitment = offer.Commitment is not { } unit ? null : unit with
            {
                MaxStarts = null,
                FixedOnline = unit.FixedOnline?.Select((state, t) => state == false && dueMw[t] > 0 ? null : state).ToList(),
            },
        };
    }
}

namespace Headroom.Operations;

/// <summary>Lays one or more offers on a run's periods, as when real time looks from one day's offer into the next.</summary>
public static class OfferInRun
{
    /// <summary>Null if no offer covers the run's start.</summary>
    public static Resource? Of(Run run, IReadOnlyList<Timed<Resource>> offers)
    {
        if (offers[0] == run.Throughout(offers[0].Value))
        {
            return offers[0].Value;
        }

        if (PeriodValues.Of(run, offers) is not { First: var first } periods)
        {
            return null;
        }

        var mayDraw = periods.Of(offer => offer.MinMw) is var leastMw && Enumerable.Range(0, run.Periods).Any(t => leastMw[t] < 0);
        return first with
        {
            MinMw = periods.Of(offer => offer.MinMw),
            MaxMw = periods.Of(offer => offer.MaxMw),
            RampMwPerMinute = periods.Limit(offer => offer.RampMwPerMinute),
            RampDownMwPerMinute = periods.Optional(offer => offer.RampDownMwPerMinute, offer => offer.RampMwPerMinute ?? CaseLimits.Mw),
            InitialMw = run.Timeframe == Timeframe.DayAhead ? first.InitialMw : null,
            SelfScheduleMw = periods.Of(offer => offer.SelfScheduleMw),
            Energy = [.. Enumerable.Range(0, periods.Values.Max(offer => offer.Energy.Count)).Select(index => Step(periods, index))],
            Reserves = periods.Values.SelectMany(offer => offer.Reserves.Keys).Distinct().ToDictionary(
                product => product,
                product => Reserve(periods.Part(offer => offer.Reserves.GetValueOrDefault(product) ?? new ReserveOffer()), mayDraw)),
            Commitment = first.Commitment is null ? null : Unit(periods.Part(offer => offer.Commitment ?? new Commitment())),
            Storage = first.Storage is null ? null : Storage(periods.Part(offer => offer.Storage!)),
        };
    }

    /// <summary>An offer with fewer steps than another is padded with steps of no width.</summary>
    private static EnergyStep Step(PeriodValues<Resource> offers, int index)
    {
        var steps = offers.Part(offer => offer.Energy switch
        {
            var own when index < own.Count => own[index],
            [.., var last] => last with { Price = last.EndPrice ?? last.Price },
            _ => new EnergyStep { UpToMw = offer.MaxMw, Price = 0 },
        });
        return new EnergyStep
        {
            UpToMw = steps.Of(step => step.UpToMw),
            Price = steps.Of(step => step.Price),
            EndPrice = steps.Optional(step => step.EndPrice, step => step.Price),
        };
    }

    /// <param name="mayDraw">Some offer in the run lets its output be negative, so no reserve can be tied to it.</param>
    private static ReserveOffer Reserve(PeriodValues<ReserveOffer> offers, bool mayDraw) => offers.First with
    {
        Mw = offers.Of(offer => offer.Mw),
        Price = offers.Of(offer => offer.Price),
        SelfProvidedMw = offers.Of(offer => offer.SelfProvidedMw),
        Steps = [.. ReserveSteps(offers, tied: false), .. mayDraw ? [] : ReserveSteps(offers, tied: true)],
        EnergyPrice = offers.First.EnergyPrice is { } price ? offers.Of(offer => offer.EnergyPrice ?? price) : default(Series?),
    };

    /// <summary>
    /// Steps that are tied to output are matched only with their like. An offer with fewer is padded with steps of no width.
    /// </summary>
    private static IEnumerable<ReserveStep> ReserveSteps(PeriodValues<ReserveOffer> offers, bool tied)
    {
        var lists = offers.Part(offer => offer.Steps.Where(step => step.OutputShare is not null == tied).ToList());
        return
            from index in Enumerable.Range(0, lists.Values.Max(list => list.Count))
            let steps = lists.Part(list => list.ElementAtOrDefault(index) ?? new ReserveStep { Mw = 0, Price = 0 })
            select new ReserveStep
            {
                Mw = steps.Of(step => step.Mw),
                Price = steps.Of(step => step.Price),
                OutputShare = steps.Optional(step => step.OutputShare, _ => 0),
            };
    }

    /// <summary>Start-up costs and limits are those of the offer that applies when the run starts.</summary>
    private static Commitment Unit(PeriodValues<Commitment> units)
    {
        var first = units.First;
        var states = units.List((unit, period) => unit.FixedOnline is { } own ? own[Math.Min(period, own.Count - 1)] : null);
        Series Own(Series series) => units.Of(_ => series);
        Series? OwnIfAny(Series? series) => series is { } given ? Own(given) : default(Series?);
        return first with
        {
            StartupCost = Own(first.StartupCost),
            StartupTiers = [.. first.StartupTiers.Select(tier => tier with { Cost = Own(tier.Cost) })],
            NoLoadCost = units.Of(unit => unit.NoLoadCost),
            StartupRampMw = OwnIfAny(first.StartupRampMw),
            ShutdownRampMw = OwnIfAny(first.ShutdownRampMw),
            StartupMaxMw = OwnIfAny(first.StartupMaxMw),
            ShutdownMaxMw = OwnIfAny(first.ShutdownMaxMw),
            FixedOnline = states.All(state => state is null) ? null : states,
        };
    }

    private static EnergyStore Storage(PeriodValues<EnergyStore> storages) => storages.First with
    {
        MaxMwh = storages.Of(storage => storage.MaxMwh),
        MinMwh = storages.Of(storage => storage.MinMwh),
        MaxChargeMw = storages.Of(storage => storage.MaxChargeMw),
        MinChargeMw = storages.Of(storage => storage.MinChargeMw),
        ChargePrice = storages.Of(storage => storage.ChargePrice),
        ChargeEfficiency = storages.Of(storage => storage.ChargeEfficiency),
        DischargeEfficiency = storages.Of(storage => storage.DischargeEfficiency),
        LossPerHour = storages.Of(storage => storage.LossPerHour),
        InflowMw = storages.Of(storage => storage.InflowMw),
    };
}

namespace Headroom.Simulation;

/// <summary>A change to a resource's offers.</summary>
public sealed record ResourceChange
{
    public bool Out { get; init; }

    /// <summary>On every MW and MWh, and on what it costs to start and keep running: as if there were so many of it.</summary>
    public double SizeFactor { get; init; } = 1;

    /// <summary>On its energy prices and its start-up and no-load costs, but not on its reserve prices.</summary>
    public double PriceFactor { get; init; } = 1;

    internal void Check(FieldChecks check)
    {
        check.Between("sizeFactor", SizeFactor, 1 / ScenarioChange.MostFactor, ScenarioChange.MostFactor);
        check.Between("priceFactor", PriceFactor, 0, ScenarioChange.MostFactor);
    }

    internal ResourceChange Then(ResourceChange? next) => next is null ? this : new()
    {
        Out = Out || next.Out,
        SizeFactor = SizeFactor * next.SizeFactor,
        PriceFactor = PriceFactor * next.PriceFactor,
    };

    internal Resource? Apply(Resource resource) => Out ? null : (SizeFactor, PriceFactor) == (1, 1) ? resource : resource with
    {
        MinMw = Sized(resource.MinMw),
        MaxMw = Sized(resource.MaxMw),
        RampMwPerMinute = Limit(resource.RampMwPerMinute),
        RampDownMwPerMinute = Limit(resource.RampDownMwPerMinute),
        InitialMw = resource.InitialMw * SizeFactor,
        SelfScheduleMw = Sized(resource.SelfScheduleMw),
        MaxEnergyMwh = resource.MaxEnergyMwh * SizeFactor,
        Energy = [.. resource.Energy.Select(Changed)],
        Reserves = resource.Reserves.ToDictionary(offer => offer.Key, offer => Changed(offer.Value)),
        Commitment = resource.Commitment is { } commitment ? Changed(commitment) : null,
        Storage = resource.Storage is { } storage ? Changed(storage) : null,
    };

    private Series Sized(Series mw) => mw.Times(SizeFactor);

    /// <summary>The largest figure that a case may hold stands for no limit, and stays so.</summary>
    private Series? Limit(Series? mw) => mw is { } given && given[0] * SizeFactor < CaseLimits.Mw ? Sized(given) : mw;

    private Series Cost(Series dollars) => dollars.Times(SizeFactor * PriceFactor);

    private EnergyStep Changed(EnergyStep step) =>
        step with { UpToMw = Sized(step.UpToMw), Price = step.Price.Times(PriceFactor), EndPrice = step.EndPrice?.Times(PriceFactor) };

    private ReserveOffer Changed(ReserveOffer offer) => offer with
    {
        Mw = Sized(offer.Mw),
        SelfProvidedMw = Sized(offer.SelfProvidedMw),
        EnergyPrice = offer.EnergyPrice?.Times(PriceFactor),
        Steps = [.. offer.Steps.Select(step => step with { Mw = Sized(step.Mw) })],
    };

    private Commitment Changed(Commitment commitment) => commitment with
    {
        StartupCost = Cost(commitment.StartupCost),
        StartupTiers = [.. commitment.StartupTiers.Select(tier => tier with { Cost = Cost(tier.Cost) })],
        NoLoadCost = Cost(commitment.NoLoadCost),
        StartupRampMw = Limit(commitment.StartupRampMw),
        ShutdownRampMw = Limit(commitment.ShutdownRampMw),
        StartupMaxMw = Limit(commitment.StartupMaxMw),
        ShutdownMaxMw = Limit(commitment.ShutdownMaxMw),
    };

    private EnergyStore Changed(EnergyStore storage) => storage with
    {
        MaxMwh = Sized(storage.MaxMwh),
        MinMwh = Sized(storage.MinMwh),
        InitialMwh = storage.InitialMwh * SizeFactor,
        FinalMinMwh = storage.FinalMinMwh * SizeFactor,
        FinalMaxMwh = storage.FinalMaxMwh * SizeFactor,
        TargetMwh = storage.TargetMwh * SizeFactor,
        MaxChargeMw = Sized(storage.MaxChargeMw),
        MinChargeMw = Sized(storage.MinChargeMw),
        ChargePrice = storage.ChargePrice.Times(PriceFactor),
        InflowMw = Sized(storage.InflowMw),
    };
}

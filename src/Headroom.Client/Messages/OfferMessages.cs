using Headroom.Market;

namespace Headroom.Client;

/// <summary>Turns a case's figures into the messages that carry them.</summary>
public static class OfferMessages
{
    public static V1.Series ToMessage(this Series series)
    {
        var message = new V1.Series();
        foreach (var figure in series)
        {
            message.Values.Add(figure);
        }

        return message;
    }

    /// <summary>A resource's offer. Its id, kind, bus and coordinator are no part of that: staff register them.</summary>
    public static V1.Offer ToOffer(this Resource resource) => new()
    {
        MinMw = UnlessZero(resource.MinMw),
        MaxMw = resource.MaxMw.ToMessage(),
        RampMwPerMinute = resource.RampMwPerMinute?.ToMessage(),
        RampDownMwPerMinute = resource.RampDownMwPerMinute?.ToMessage(),
        ReservesUseRamp = resource.ReservesUseRamp,
        SelfScheduleMw = UnlessZero(resource.SelfScheduleMw),
        Energy = { resource.Energy.Select(Step) },
        Reserves = { resource.Reserves.ToDictionary(reserve => reserve.Key, reserve => Reserve(reserve.Value)) },
        Commitment = resource.Commitment is { } unit ? Unit(unit) : null,
        Storage = resource.Storage is { } store ? Store(store) : null,
        InitialMw = resource.InitialMw,
        MaxEnergyMwh = resource.MaxEnergyMwh,
        HourlyBlock = resource.HourlyBlock,
    };

    private static V1.Series? UnlessZero(Series series) => series == 0 ? null : series.ToMessage();

    private static V1.EnergyStep Step(EnergyStep step) =>
        new() { UpToMw = step.UpToMw.ToMessage(), Price = step.Price.ToMessage(), EndPrice = step.EndPrice?.ToMessage() };

    private static V1.ReserveOffer Reserve(ReserveOffer reserve) => new()
    {
        Mw = UnlessZero(reserve.Mw),
        Price = UnlessZero(reserve.Price),
        SelfProvidedMw = UnlessZero(reserve.SelfProvidedMw),
        EnergyPrice = reserve.EnergyPrice?.ToMessage(),
        Steps = { reserve.Steps.Select(Step) },
    };

    private static V1.ReserveStep Step(ReserveStep step) => new()
    {
        Mw = step.Mw.ToMessage(),
        Price = step.Price.ToMessage(),
        OutputShare = step.OutputShare?.ToMessage(),
    };

    private static V1.Commitment Unit(Commitment unit) => new()
    {
        StartupCost = UnlessZero(unit.StartupCost),
        StartupTiers =
            { unit.StartupTiers.Select(tier => new V1.StartupTier { OfflineHours = tier.OfflineHours, Cost = tier.Cost.ToMessage() }) },
        NoLoadCost = UnlessZero(unit.NoLoadCost),
        MinUpHours = unit.MinUpHours,
        MinDownHours = unit.MinDownHours,
        StartupRampMw = unit.StartupRampMw?.ToMessage(),
        ShutdownRampMw = unit.ShutdownRampMw?.ToMessage(),
        StartupMaxMw = unit.StartupMaxMw?.ToMessage(),
        ShutdownMaxMw = unit.ShutdownMaxMw?.ToMessage(),
        MustRun = unit.MustRun,
        FixedOnline = { unit.FixedOnline?.Select(Status) ?? [] },
        InitialHours = unit.InitialHours,
        StartMinutes = unit.StartMinutes,
        MaxStarts = unit.MaxStarts,
    };

    private static V1.UnitStatus Status(bool? online) =>
        online switch { true => V1.UnitStatus.Online, false => V1.UnitStatus.Offline, null => V1.UnitStatus.Unspecified };

    private static V1.Storage Store(EnergyStore store) => new()
    {
        MaxMwh = store.MaxMwh.ToMessage(),
        MinMwh = UnlessZero(store.MinMwh),
        InitialMwh = store.InitialMwh,
        MaxChargeMw = UnlessZero(store.MaxChargeMw),
        MinChargeMw = UnlessZero(store.MinChargeMw),
        ChargePrice = UnlessZero(store.ChargePrice),
        ChargeEfficiency = store.ChargeEfficiency.ToMessage(),
        DischargeEfficiency = store.DischargeEfficiency.ToMessage(),
        LossPerHour = UnlessZero(store.LossPerHour),
        InflowMw = UnlessZero(store.InflowMw),
        ReserveMinutes = store.ReserveMinutes,
        FinalMinMwh = store.FinalMinMwh,
        FinalMaxMwh = store.FinalMaxMwh,
    };
}

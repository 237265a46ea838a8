using Headroom.Grains;
using Headroom.Market;

namespace Headroom.Server;

/// <summary>
/// Reads an offer's message. It refuses only what a record could not hold; the rules of an offer are the grain's to check.
/// </summary>
internal static class OfferReader
{
    /// <summary>An empty list stays one, so that it is refused for its length.</summary>
    public static Series Read(V1.Series? series) => Optional(series) ?? 0;

    public static Resource Read(FieldChecks check, string resource, V1.Offer? offer)
    {
        check.Require(offer is not null, "", "is required.");
        return offer is null ? SubmissionIntake.Blank(resource) : SubmissionIntake.Blank(resource) with
        {
            MinMw = Read(offer.MinMw),
            MaxMw = Required(check, "maxMw", offer.MaxMw),
            RampMwPerMinute = Optional(offer.RampMwPerMinute),
            RampDownMwPerMinute = Optional(offer.RampDownMwPerMinute),
            ReservesUseRamp = offer.ReservesUseRamp,
            InitialMw = offer.InitialMw,
            MaxEnergyMwh = offer.MaxEnergyMwh,
            HourlyBlock = offer.HourlyBlock,
            SelfScheduleMw = Read(offer.SelfScheduleMw),
            Energy = [.. offer.Energy.Select((step, index) => Step(check.At($"energy[{index}]"), step))],
            Reserves = offer.Reserves.InKeyOrder(reserve => reserve)
                .ToDictionary(reserve => reserve.Key, reserve => Reserve(check.At($"reserves.{reserve.Key}"), reserve.Value)),
            Commitment = offer.Commitment is { } unit ? Unit(check.At("commitment"), unit) : null,
            Storage = offer.Storage is { } store ? Store(check.At("storage"), store) : null,
        };
    }

    private static Series? Optional(V1.Series? series) =>
        series is null ? default(Series?) : series.Values is [var constant] ? constant : Series.Of([.. series.Values]);

    private static Series Required(FieldChecks check, string field, V1.Series? series)
    {
        check.Require(series is not null, field, "is required.");
        return Read(series);
    }

    private static EnergyStep Step(FieldChecks check, V1.EnergyStep step) => new()
    {
        UpToMw = Required(check, "upToMw", step.UpToMw),
        Price = Required(check, "price", step.Price),
        EndPrice = Optional(step.EndPrice),
    };

    private static ReserveOffer Reserve(FieldChecks check, V1.ReserveOffer reserve) => new()
    {
        Mw = Read(reserve.Mw),
        Price = Read(reserve.Price),
        SelfProvidedMw = Read(reserve.SelfProvidedMw),
        EnergyPrice = Optional(reserve.EnergyPrice),
        Steps = [.. reserve.Steps.Select((step, index) => Step(check.At($"steps[{index}]"), step))],
    };

    private static ReserveStep Step(FieldChecks check, V1.ReserveStep step) => new()
    {
        Mw = Required(check, "mw", step.Mw),
        Price = Required(check, "price", step.Price),
        OutputShare = Optional(step.OutputShare),
    };

    private static Commitment Unit(FieldChecks check, V1.Commitment unit) => new()
    {
        InitialHours = unit.InitialHours,
        StartupCost = Read(unit.StartupCost),
        StartupTiers =
        [
            .. unit.StartupTiers.Select((tier, index) =>
                new StartupTier { OfflineHours = tier.OfflineHours, Cost = Required(check, $"startupTiers[{index}].cost", tier.Cost) }),
        ],
        NoLoadCost = Read(unit.NoLoadCost),
        MinUpHours = unit.MinUpHours,
        MinDownHours = unit.MinDownHours,
        StartMinutes = unit.StartMinutes,
        StartupRampMw = Optional(unit.StartupRampMw),
        ShutdownRampMw = Optional(unit.ShutdownRampMw),
        StartupMaxMw = Optional(unit.StartupMaxMw),
        ShutdownMaxMw = Optional(unit.ShutdownMaxMw),
        MaxStarts = unit.MaxStarts,
        MustRun = unit.MustRun,
        FixedOnline = unit.FixedOnline.Count == 0 ? null : [.. unit.FixedOnline.Select(status => Status(check, status))],
    };

    private static bool? Status(FieldChecks check, V1.UnitStatus status)
    {
        check.Member("fixedOnline", status);
        return status == V1.UnitStatus.Unspecified ? null : status == V1.UnitStatus.Online;
    }

    private static EnergyStore Store(FieldChecks check, V1.Storage message)
    {
        var store = new EnergyStore { MaxMwh = Required(check, "maxMwh", message.MaxMwh) };
        return store with
        {
            MinMwh = Read(message.MinMwh),
            InitialMwh = message.InitialMwh,
            FinalMinMwh = message.FinalMinMwh,
            FinalMaxMwh = message.FinalMaxMwh,
            MaxChargeMw = Read(message.MaxChargeMw),
            MinChargeMw = Read(message.MinChargeMw),
            ChargePrice = Read(message.ChargePrice),
            ChargeEfficiency = Optional(message.ChargeEfficiency) ?? store.ChargeEfficiency,
            DischargeEfficiency = Optional(message.DischargeEfficiency) ?? store.DischargeEfficiency,
            LossPerHour = Read(message.LossPerHour),
            InflowMw = Read(message.InflowMw),
            ReserveMinutes = message.ReserveMinutes ?? store.ReserveMinutes,
        };
    }
}

namespace Headroom.Market;

internal static class StorageChecks
{
    public static void Check(FieldChecks check, Resource resource)
    {
        if (resource.Kind != ResourceKind.Storage)
        {
            check.Require(resource.Storage is null, "storage", "applies only to a resource whose kind is 'storage'.");
            return;
        }

        check.Require(resource.Commitment is null, "commitment", "must be left out: a store is always online.");
        check.Require(resource.MaxEnergyMwh is null, "maxEnergyMwh", "must be left out: a store's level limits its energy.");
        check.Zero("selfScheduleMw", resource.SelfScheduleMw, "a store has no self-schedule");
        if (resource.Storage is { } store)
        {
            Store(check.At("storage"), store);
        }
        else
        {
            check.Refuse("storage", "is missing. A resource whose kind is 'storage' needs at least storage.maxMwh.");
        }
    }

    private static void Store(FieldChecks check, EnergyStore store)
    {
        check.Mwh("maxMwh", store.MaxMwh);
        check.Mwh("minMwh", store.MinMwh);
        check.AtMost("minMwh", store.MinMwh, "maxMwh", store.MaxMwh);
        check.Mwh("initialMwh", store.InitialMwh);
        check.Mwh("finalMinMwh", store.FinalMinMwh);
        check.Mwh("finalMaxMwh", store.FinalMaxMwh);
        check.Mwh("targetMwh", store.TargetMwh);
        check.Cost("targetPrice", store.TargetPrice);
        check.Require(store.TargetMwh is null || store.TargetPrice is not null, "targetPrice", "is missing. A target needs a price.");
        check.Require(store.TargetPrice is null || store.TargetMwh is not null, "targetMwh", "is missing. A price needs a target.");
        check.AtMost("finalMinMwh", store.FinalMinMwh, "finalMaxMwh", store.FinalMaxMwh);
        if (check.Fits(store.MaxMwh) && check.Fits(store.MinMwh))
        {
            var last = check.Periods - 1;
            check.AtMost("initialMwh", store.InitialMwh, "maxMwh", Enumerable.Range(0, check.Periods).Max(t => store.MaxMwh[t]));
            check.AtMost("finalMinMwh", store.FinalMinMwh, "the last period's maxMwh", store.MaxMwh[last]);
            check.AtMost("minMwh", store.MinMwh[last], "finalMaxMwh", store.FinalMaxMwh);
        }

        check.Mw("maxChargeMw", store.MaxChargeMw);
        check.Mw("minChargeMw", store.MinChargeMw);
        check.AtMost("minChargeMw", store.MinChargeMw, "maxChargeMw", store.MaxChargeMw);
        check.Price("chargePrice", store.ChargePrice);
        check.Between("chargeEfficiency", store.ChargeEfficiency, 0.01, 1);
        check.Between("dischargeEfficiency", store.DischargeEfficiency, 0.01, 1);
        check.Between("lossPerHour", store.LossPerHour, 0, 1);
        check.Mw("inflowMw", store.InflowMw);
        check.Between("reserveMinutes", store.ReserveMinutes, 0, 1e6);
    }
}

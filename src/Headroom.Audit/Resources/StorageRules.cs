using Headroom.Market;

namespace Headroom.Audit.Resources;

/// <summary>
/// A battery's level follows from its awards and backs its reserves, and it would not rather charge, discharge or keep more.
/// </summary>
internal sealed class StorageRules(AuditContext audit, ResourceSchedule schedule, EnergyStore storage)
{
    public void Check()
    {
        // Period → $ that one more MWh in the battery would add to the cost: minus what stored energy is worth.
        double[] levelPrices = [.. Enumerable.Range(0, audit.Case.Periods).Select(CheckLevel)];
        foreach (var (t, price) in levelPrices.Index())
        {
            var kept = t + 1 < levelPrices.Length ? Retained(t + 1) * levelPrices[t + 1] : 0;
            var worth = price - kept + CheckReserves(t);
            var cost = StorageTarget.MarginalCost(schedule, t);
            audit.Findings.ExpectBest(schedule.Id, t, "storedMwh", Level(t), LevelBounds(t), cost, worth);
            CheckPower(t, price);
        }
    }

    private double Level(int t) => t < 0 ? storage.InitialMwh : schedule.Awards[t].StoredMwh!.Value;

    private double Discharge(int t) => Math.Max(0, schedule.Awards[t].EnergyMw);

    private double Charge(int t) => Math.Max(0, -schedule.Awards[t].EnergyMw);

    private double Retained(int t) => Math.Pow(1 - storage.LossPerHour[t], audit.Hours);

    private ClosedRange LevelBounds(int t) => t + 1 < audit.Case.Periods
        ? new ClosedRange(storage.MinMwh[t], storage.MaxMwh[t])
        : new ClosedRange(
            Math.Max(storage.MinMwh[t], storage.FinalMinMwh ?? storage.MinMwh[t]),
            Math.Min(storage.MaxMwh[t], storage.FinalMaxMwh ?? storage.MaxMwh[t]));

    /// <summary>Inflow is not published, so it is whatever the level leaves unexplained, and its bounds become the row's.</summary>
    private double CheckLevel(int t)
    {
        var stored = storage.ChargeEfficiency[t] * Charge(t) - Discharge(t) / storage.DischargeEfficiency[t];
        var inflow = Level(t) - Retained(t) * Level(t - 1) - audit.Hours * stored;
        var key = new RowKey(ConstraintKind.StoredEnergy, schedule.Id, t);
        var bounds = new ClosedRange(0, audit.Hours * storage.InflowMw[t]);
        return audit.Rows.Check(key, inflow, bounds, audit.Case.Penalties.ResourceLimit[t], inMwh: true).Price;
    }

    /// <returns>What the two rows pay per MWh of level.</returns>
    private double CheckReserves(int t)
    {
        var drawn = storage.ReserveMinutes / 60 / storage.DischargeEfficiency[t];
        var filled = storage.ReserveMinutes / 60 * storage.ChargeEfficiency[t];

        // Each reserve award is published rounded, and a long time to sustain it multiplies that.
        var roundingMw = schedule.Holdings.Length * Tolerance.RoundingMw;
        var floor = ClosedRange.AtLeast(storage.MinMwh[t]);
        var ceiling = ClosedRange.AtMost(storage.MaxMwh[t]);
        var lowest = floor.TowardsEnd(Level(t) - drawn * schedule.ReservesMw(t, true), drawn * roundingMw);
        var highest = ceiling.TowardsEnd(Level(t) + filled * schedule.ReservesMw(t, false), filled * roundingMw);
        var up = audit.Rows.Check(new RowKey(ConstraintKind.StoredReserveUp, schedule.Id, t), lowest, floor);
        var down = audit.Rows.Check(new RowKey(ConstraintKind.StoredReserveDown, schedule.Id, t), highest, ceiling);
        schedule.LimitReserves(t, true, up, -drawn / audit.Hours);
        schedule.LimitReserves(t, false, down, filled / audit.Hours);
        return up.Price + down.Price;
    }

    private void CheckPower(int t, double levelPrice)
    {
        var mode = schedule.Awards[t].Mode;
        var (least, most) = EnergyAwards.Bounds(schedule, t);
        var worth = EnergyAwards.Worth(audit, schedule, t);
        var minDischarge = schedule.Resource.MinMw[t];
        var minCharge = storage.MinChargeMw[t];
        var discharge = mode is StorageMode.Idle or StorageMode.Charging
            ? new ClosedRange(Math.Max(0, least), 0)
            : new ClosedRange(Math.Max(least, mode is null ? 0 : minDischarge), most);
        var charge = mode is StorageMode.Idle or StorageMode.Discharging
            ? ClosedRange.Exactly(0)
            : new ClosedRange(mode is null ? 0 : minCharge, Math.Max(0, -least));

        var cost = new OfferCurve(schedule.Resource, t).MarginalCost(Discharge(t));
        audit.Findings.ExpectBest(
            schedule.Id, t, "discharge", Discharge(t), discharge, cost, worth + levelPrice / storage.DischargeEfficiency[t]);
        audit.Findings.ExpectBest(
            schedule.Id, t, "charge", Charge(t), charge, ClosedRange.Exactly(-storage.ChargePrice[t]),
            -worth - levelPrice * storage.ChargeEfficiency[t]);
        if (mode is null && Discharge(t) + Charge(t) > Tolerance.Mw)
        {
            var (field, minimum) = Discharge(t) > 0 ? ("discharge", minDischarge) : ("charge", minCharge);
            audit.Findings.ExpectWithin(schedule.Id, t, field, Discharge(t) + Charge(t), ClosedRange.AtLeast(minimum));
        }
    }
}

using Headroom.Market;

namespace Headroom.Clearing;

/// <param name="Level">The state of charge at the end of the period, in MWh.</param>
/// <param name="Charging">In a search, 1 where it may charge.</param>
internal sealed record StorageVariables(Term Charge, Term Discharge, Term Level, Term Charging, Term Discharging);

/// <summary>A storage resource's state of charge follows from what goes in and out, and backs the reserves that it holds.</summary>
internal static class StateOfCharge
{
    public static ConstraintFamily Family { get; } = new(unit => unit.Resource.Storage is not null, Add);

    private static void Add(UnitVariables v)
    {
        var unit = v.Unit;
        var storage = unit.Resource.Storage!;
        var program = v.Program;
        v.Storage = new StorageVariables[unit.Periods];
        for (var t = 0; t < unit.Periods; t++)
        {
            // p = discharge − charge
            var charge = Term.Of(program.AddColumn(0, storage.MaxChargeMw[t], -storage.ChargePrice[t]));
            var discharge = EnergyOffers.Priced(v, t, 0);
            v.Output[t] = Term.Of(program.AddColumn(unit.Min[t], unit.Max[t]));
            program.Exactly(Sum.Of(v.Output[t]).Minus(discharge).Plus(charge), 0);
            v.Model.Deliver(t, unit.Bus, v.Output[t]);
            v.Model.Share(charge, 0, storage.MaxChargeMw[t]);

            var last = t == unit.Periods - 1;
            var leastMwh = Math.Max(storage.MinMwh[t], (last ? storage.FinalMinMwh : null) ?? double.NegativeInfinity);
            var mostMwh = Math.Min(storage.MaxMwh[t], (last ? storage.FinalMaxMwh : null) ?? double.PositiveInfinity);
            var level = Term.Of(program.AddColumn(leastMwh, mostMwh));
            var (charging, discharging) = v.Model.IsSearch ? AddModes(v, storage, t, charge, discharge) : default;
            v.Storage[t] = new StorageVariables(charge, discharge, level, charging, discharging);
            AddLevel(v, storage, t);
            AddReserves(v, storage, t);
        }
    }

    private static (Term Charging, Term Discharging) AddModes(UnitVariables v, EnergyStore storage, int t, Term charge, Term discharge)
    {
        // least·mode ≤ MW ≤ most·mode
        Term Mode(Term mw, double least, double most)
        {
            var mode = most > 0 ? Term.Of(v.Program.AddBinary()) : default;
            v.Program.AtMost(Sum.Of(mw).Minus(mode, most), 0);
            v.Program.AtLeast(Sum.Of(mw).Minus(mode, least), 0);
            return mode;
        }

        // Its capacity bounds one period's MW too. Without that, the relaxation of a small battery charges and discharges at once at full
        // power, and the search has to try every sequence of modes.
        var hours = v.Unit.Hours;
        var roomMwh = v.Unit.Elastic ? double.PositiveInfinity : storage.MaxMwh[t];
        var heldMwh = v.Unit.Elastic ? double.PositiveInfinity : t > 0 ? storage.MaxMwh[t - 1] : storage.InitialMwh;
        var mostCharge = Math.Min(storage.MaxChargeMw[t], roomMwh / hours / storage.ChargeEfficiency[t]);
        var mostDischarge = Math.Min(v.Unit.Max[t], ((heldMwh / hours) + storage.InflowMw[t]) * storage.DischargeEfficiency[t]);
        var charging = Mode(charge, storage.MinChargeMw[t], mostCharge);
        var discharging = Mode(discharge, v.Unit.Resource.MinMw[t], mostDischarge);

        // charging + discharging ≤ 1
        v.Program.AtMost(Sum.Of([charging, discharging]), 1);
        return (charging, discharging);
    }

    // e[t] = (1 − loss)^h·e[t−1] + h·(ηc·charge − discharge ÷ ηd + inflow)
    private static void AddLevel(UnitVariables v, EnergyStore storage, int t)
    {
        var hours = v.Unit.Hours;
        var now = v.Storage[t];
        var levelBefore = t > 0 ? v.Storage[t - 1].Level : Term.Fixed(storage.InitialMwh);
        var row = Sum.Of(now.Level)
            .Minus(levelBefore, Math.Pow(1 - storage.LossPerHour[t], hours))
            .Minus(now.Charge, hours * storage.ChargeEfficiency[t])
            .Plus(now.Discharge, hours / storage.DischargeEfficiency[t]);
        if (storage.InflowMw[t] > 0)
        {
            // Nothing is spilled that could as well be kept.
            var inflow = Term.Of(v.Program.AddColumn(0, storage.InflowMw[t]));
            v.Model.Share(inflow, storage.InflowMw[t], storage.InflowMw[t]);
            row.Minus(inflow, hours);
        }

        if (v.Unit.Elastic)
        {
            var key = new RowKey(ConstraintKind.StoredEnergy, v.Unit.Id, t);
            var penalty = v.Model.Problem.Case.Penalties.ResourceLimit[t];
            row.Plus(v.Model.AddPenalty(key, penalty)).Minus(v.Model.AddPenalty(key, penalty));
        }

        v.Publish(ConstraintKind.StoredEnergy, t, v.Program.Exactly(row, 0));
    }

    private static void AddReserves(UnitVariables v, EnergyStore storage, int t)
    {
        OutputLimits.AddReserveRoom(v, t);
        var level = v.Storage[t].Level;
        var sustainHours = storage.ReserveMinutes / 60;
        if (v.Reserves(t, raising: true) is { Count: > 0 } raise)
        {
            // e − sustain·raise ÷ ηd ≥ minMwh
            var row = v.Program.AtLeast(Sum.Of(level).Plus(raise, -sustainHours / storage.DischargeEfficiency[t]), storage.MinMwh[t]);
            v.Publish(ConstraintKind.StoredReserveUp, t, row);
        }

        if (v.Reserves(t, raising: false) is { Count: > 0 } lower)
        {
            // e + sustain·lower·ηc ≤ maxMwh
            var row = v.Program.AtMost(Sum.Of(level).Plus(lower, sustainHours * storage.ChargeEfficiency[t]), storage.MaxMwh[t]);
            v.Publish(ConstraintKind.StoredReserveDown, t, row);
        }
    }
}

namespace Headroom.Operations;

/// <summary>How much of each contract for forward reserve stood ready, period by period of a day's day-ahead market.</summary>
internal static class ForwardReadiness
{
    /// <summary>Allows for hours that are sums of fractions.</summary>
    private const double HoursTolerance = 1e-6;

    public static IEnumerable<ForwardReserve> On(
        MarketRegister register, DateOnly day, IEnumerable<Contract> contracts, IReadOnlyList<SettledRun> runs) =>
        from contract in contracts
        where contract.Kind == ContractKind.ForwardReserve && contract.FirstDay <= day && day <= contract.LastDay
        from dayAhead in runs
        where dayAhead.Sealed.Run.Timeframe == Timeframe.DayAhead && dayAhead.Sealed.Case.Products.Any(one => one.Id == contract.Product)
        from reserve in Periods(register, day, contract, dayAhead, runs)
        select reserve;

    private static IEnumerable<ForwardReserve> Periods(
        MarketRegister register, DateOnly day, Contract contract, SettledRun dayAhead, IReadOnlyList<SettledRun> runs)
    {
        var run = dayAhead.Sealed.Run;
        var unit = dayAhead.Sealed.Case.Resources.FirstOrDefault(resource => resource.Id == contract.Resource);
        var bus = unit?.Bus ?? register.Resources.First(resource => resource.Id == contract.Resource).Bus;
        var tradingDay = register.Rulebooks[0].Day(day);
        var dayPrice = (double)contract.MonthlyPrice / DateTime.DaysInMonth(day.Year, day.Month);
        foreach (var t in Enumerable.Range(0, run.BindingPeriods).Where(t => register.DayOf(run.StartOf(t)) == day))
        {
            var readyMw = unit?.Coordinator == contract.Coordinator ? ReadyMw(contract, unit, dayAhead, t, runs) : 0;
            yield return new ForwardReserve
            {
                Contract = contract.Id,
                Coordinator = contract.Coordinator,
                Resource = contract.Resource,
                Bus = bus,
                Product = contract.Product!,
                Start = run.StartOf(t),
                Mw = contract.Mw,
                ShortMw = Math.Round(Math.Clamp(contract.Mw - readyMw, 0, contract.Mw), 6),
                Price = dayPrice / (tradingDay.End - tradingDay.Start).TotalHours / contract.Mw,
            };
        }
    }

    /// <summary>What it offered, as far as its day-ahead schedule lets it respond, and no later run finds it with less capacity.</summary>
    private static double ReadyMw(Contract contract, Resource unit, SettledRun dayAhead, int t, IReadOnlyList<SettledRun> runs)
    {
        var run = dayAhead.Sealed.Run;
        var products = dayAhead.Sealed.Case.Products;
        var product = products.First(one => one.Id == contract.Product);
        var awards = dayAhead.Result.Result.Periods.Select(period => period.Resources[unit.Id]).ToList();
        var award = awards[t];
        var selfProvidedMw = products.Where(one => one.Direction == product.Direction)
            .Sum(one => award.Reserves.GetValueOrDefault(one.Id)?.SelfProvidedMw ?? 0);

        var raises = product.Direction == (unit.Kind == ResourceKind.Demand ? ReserveDirection.Down : ReserveDirection.Up);
        var restedHours = -ResourceSchedule.Of(run, unit, awards).Hours[t] - (run.PeriodMinutes / 60);
        var responseMw = !award.Online ? OfflineMw(unit, product, t, restedHours)
            : product.LimitedByRamp ? (raises ? unit.RampUp(t) : unit.RampDown(t)) * product.ResponseMinutes
            : double.PositiveInfinity;
        double RoomMw(Resource? offer, int period) => offer is null ? 0
            : raises ? offer.MaxMw[period] - award.EnergyMw
            : award.EnergyMw - (-offer.Storage?.MaxChargeMw[period] ?? offer.MinMw[period]);
        var laterRoomsMw =
            from later in runs.Select(one => one.Sealed)
            where later.Run.Timeframe != Timeframe.DayAhead && later.Run.Start < run.StartOf(t + 1)
            from period in Enumerable.Range(0, later.Run.BindingPeriods)
            where later.Run.StartOf(period) < run.StartOf(t + 1) && run.StartOf(t) < later.Run.StartOf(period + 1)
            select RoomMw(later.Case.Resources.FirstOrDefault(resource => resource.Id == unit.Id), period);

        var ableMw = laterRoomsMw.Append(RoomMw(unit, t)).Append(responseMw).Append(StoredMw(unit, award, raises, t)).Min();
        return Math.Min(ableMw - selfProvidedMw, unit.Reserves.GetValueOrDefault(product.Id)?.UntiedMw(t) ?? 0);
    }

    private static double OfflineMw(Resource unit, Product product, int t, double restedHours)
    {
        var canStart = unit is { Kind: ResourceKind.Generator, Commitment: { } terms }
            && terms.StartMinutes <= product.ResponseMinutes && restedHours >= terms.MinDownHours - HoursTolerance;
        return canStart && product is { Online: false, Direction: ReserveDirection.Up }
            ? unit.MinMw[t] + (unit.RampUp(t) * (product.ResponseMinutes - unit.Commitment!.StartMinutes!.Value))
            : 0;
    }

    /// <summary>What a battery's state of charge can sustain.</summary>
    private static double StoredMw(Resource unit, Award award, bool raises, int t)
    {
        if (unit.Storage is not { ReserveMinutes: > 0 } storage || award.StoredMwh is not { } level)
        {
            return double.PositiveInfinity;
        }

        var mwh = raises
            ? (level - storage.MinMwh[t]) * storage.DischargeEfficiency[t]
            : (storage.MaxMwh[t] - level) / storage.ChargeEfficiency[t];
        return mwh * 60 / storage.ReserveMinutes;
    }
}

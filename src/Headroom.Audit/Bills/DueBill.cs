using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Bills;

/// <summary>Works out every line that is due, from docs/bill.md and docs/settlement.md and with none of Headroom.Settlement.</summary>
internal static class DueBill
{
    /// <summary>Less than half a cent waits for the next interval, so an interval can hand on as much as it takes over.</summary>
    private const double CarriedOver = 2 * DueLines.HalfACent;

    private static readonly string[] EnergyPool =
    [
        Charges.Energy, Charges.InstructedEnergy, Charges.UninstructedEnergy, Charges.EnergyTrade, Charges.OptionExercise,
        Charges.ReserveCongestion, Charges.Contingency, Charges.DeviationPenalty, Accounts.Congestion, Accounts.Losses,
    ];

    public static DueLines OfDay(DayRecord day)
    {
        var due = new DueLines();
        var intervals = MeterInterval.AllOf(day, TimeSpan.FromMinutes(day.Rules.MeterMinutes));
        var isSafeguarded = intervals.SelectMany(interval => interval.Periods).Any(period => period.Case.Settlement is not null);
        var meters = Meter.AllOf(day, intervals, isSafeguarded);
        var causation = new Lazy<CausedNeeds>(() => new CausedNeeds(day, meters, intervals));
        var makeWhole = new MakeWholeLines();
        var demand = new Dictionary<string, double>();
        var isUncleared = intervals.TrueForAll(interval => interval.Periods.Count == 0);
        foreach (var interval in intervals.Where(interval => isSafeguarded || isUncleared || interval.Periods.Count > 0))
        {
            var bill = new IntervalBill(day, interval, due) { IsSafeguarded = isSafeguarded };

            // On a day that no run cleared, a reading has no price until staff enter one.
            bool HasPrice(Meter meter) => !isUncleared || DeviationLines.EnteredPrice(bill, meter.OwnerAt(bill.When.Start).Bus) is not null;
            Array.ForEach(Array.FindAll(meters, HasPrice), bill.Read);

            var energyBefore = due.Total(EnergyPool);
            MarketEnergyLines.Add(bill);
            MarketReserveLines.Add(bill);
            TradeLines.Add(bill);
            DeviationLines.Add(bill, intervals);
            DeviationPenaltyLines.Add(bill);
            OptionLines.Add(bill);
            AddNeutrality(bill, leftOver: energyBefore - due.Total(EnergyPool));
            RightLines.Add(bill);
            NoPayLines.Add(bill);
            ObligationLines.Add(bill, SettlementStage.Meter, (pool, bearers) => ObligationShares.Of(bill, pool, bearers, causation));
            ForwardReserveLines.Add(bill);
            MustRunLines.Add(bill);
            VoltageLines.Add(bill);
            makeWhole.TakeIn(bill);
            AddDemand(demand, bill);
        }

        var whole = new TimeRange(day.Start, day.End);
        if (day.Voltage is not null)
        {
            due.Share(LineKey.For("", Charges.VoltageRecovery, SettlementStage.Day, whole), due.Total(Charges.VoltageSupport), demand);
        }

        due.Share(LineKey.For("", Charges.ContractRecovery, SettlementStage.Day, whole), due.Total(Charges.Contract), demand);
        makeWhole.Add(due, day.Rules, whole, demand);
        return due;
    }

    /// <summary>One run by itself, period by period and on scheduled demand.</summary>
    /// <param name="day">Exactly the time of its one run.</param>
    /// <returns>With the lines, each period's user rates.</returns>
    public static (DueLines Due, List<DueRates> UserRates) OfRun(DayRecord day)
    {
        var due = new DueLines();
        var userRates = new List<DueRates>();
        var makeWhole = new MakeWholeLines();
        var demand = new Dictionary<string, double>();
        foreach (var interval in MeterInterval.AllOf(day, TimeSpan.FromMinutes(day.Runs[0].Case.PeriodMinutes)))
        {
            var bill = new IntervalBill(day, interval, due) { IsSafeguarded = day.Runs[0].Case.Settlement is not null };
            foreach (var scheduled in interval.Periods[0].Energy.Values)
            {
                bill.AddDemand(scheduled, scheduled.ServedMw);
            }

            var energyBefore = due.Total(EnergyPool);
            MarketEnergyLines.Add(bill);
            MarketReserveLines.Add(bill);
            due.AddLump(LineKey.ForAccount(Accounts.Neutrality, SettlementStage.DayAhead, bill.When), energyBefore - due.Total(EnergyPool));
            var rates = ObligationLines.Add(
                bill, SettlementStage.DayAhead, (pool, bearers) => ObligationShares.ProRata(pool.HeldMw, bearers));
            userRates.Add(new DueRates(rates, bill.RegionUserRates));
            makeWhole.TakeIn(bill);
            AddDemand(demand, bill);
        }

        makeWhole.Add(due, day.Rules, new TimeRange(day.Start, day.End), demand);
        return (due, userRates);
    }

    /// <summary>A day that is one day-ahead run and nothing else.</summary>
    public static DayRecord DayOf(MarketCase marketCase, MarketResult result, DateTimeOffset start, SettlementRules? rules) => new()
    {
        Start = start,
        End = start.AddTicks(TimeSpan.FromMinutes(marketCase.PeriodMinutes).Ticks * marketCase.Periods),
        Rules = rules ?? marketCase.Settlement?.Rules ?? new SettlementRules(),
        Runs = [new ClearedRun(Timeframe.DayAhead, start, marketCase, result)],
    };

    private static void AddDemand(Dictionary<string, double> demand, IntervalBill bill)
    {
        foreach (var (coordinator, mwh) in bill.Demand)
        {
            demand.Accrue(coordinator, mwh);
        }
    }

    /// <summary>What energy leaves over passes through the neutrality account and back to demand, unless it is uplift.</summary>
    private static void AddNeutrality(IntervalBill bill, double leftOver)
    {
        var charge = bill.Rules.Imbalances == ImbalancePricing.Uplift ? Charges.BalancingUplift : Charges.Neutrality;
        if (charge == Charges.Neutrality && bill.Demand.Values.Sum() >= DueLines.NoMwh)
        {
            var account = LineKey.ForAccount(Accounts.Neutrality, SettlementStage.Meter, bill.When);
            bill.Due.AddLump(account, leftOver, CarriedOver);
            bill.Due.AddLump(account with { Detail = LineDetails.Returned }, -leftOver, CarriedOver);
        }

        bill.Due.Share(LineKey.For("", charge, SettlementStage.Meter, bill.When), -leftOver, bill.Demand, CarriedOver);
    }
}

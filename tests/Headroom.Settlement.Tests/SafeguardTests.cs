using Headroom.Market;
using static Headroom.Settlement.Tests.Scene;

namespace Headroom.Settlement.Tests;

/// <summary>The rules that docs/bill.md marks †, and what a bill makes of days that are out of the ordinary.</summary>
public class SafeguardTests
{
    private static readonly Scene Plain = new Scene(30).With("gen", 100).Loads(60, 40).Recorded();

    // gen is scheduled at 100 MW. Real time asks 60 MW more at $900 and at $50, and 30 MW less at −$100 and at $10, for 10 minutes each.
    [Theory]
    [InlineData(110, 0)] // It follows.
    [InlineData(104, -5400)] // 6 MWh short, at $900.
    [InlineData(95, -9250)] // 10 at $900, and 5 at $50.
    [InlineData(117, -480)] // 5 MWh over at −$100, and 2 at $10.
    [InlineData(100, -9950)] // It never moves: all four go back.
    public void Energy_that_was_not_delivered_goes_back_at_the_price_that_it_was_paid(double meteredMwh, decimal amount)
    {
        var lines = DailyBill.Lines(BothWays(Plain) with { Meters = [Meter("gen", meteredMwh)] });

        Assert.Equal(9950m, lines.Total("Gen", "instructedEnergy"));
        Assert.Equal(amount, lines.Total("Gen", "uninstructedEnergy"));
    }

    // The ex-post price is (900 × 10 + 50 × 10 − 100 × 5 + 10 × 5) ÷ 30.
    [Fact]
    public void A_merit_order_and_a_day_sealed_without_the_record_keep_the_ex_post_price() => Assert.All(
        [
            Plain.Changed(market => market with { Settlement = null }),
            Plain.Changed(market => market with { Balancing = new() { Positions = new Dictionary<string, BalancingPosition>() } }),
        ],
        scene => Assert.Equal(
            -1810m, DailyBill.Lines(BothWays(scene) with { Meters = [Meter("gen", 104)] }).Total("Gen", "uninstructedEnergy")));

    [Fact]
    public void Finer_readings_show_which_instruction_was_ignored()
    {
        double[] mw = [160, 100, 70, 70, 100, 100];
        var readings = mw.Select((one, i) => new MeterReading("gen", false, At(10 * i), At(10 * (i + 1)), one / 6));

        Assert.Equal(-500m, DailyBill.Lines(BothWays(Plain) with { Meters = [.. readings] }).Total("Gen", "uninstructedEnergy"));
    }

    [Fact]
    public void A_demand_that_is_told_to_drop_and_does_not_keeps_nothing()
    {
        var pump = Unit("pump") with { Kind = ResourceKind.Demand };
        var day = Day(Plain.With(pump, 60).DayAhead(), (Plain with { Lmp = 900 }).With(pump, 0).RealTime(0, 10));

        var lines = DailyBill.Lines(day with { Meters = [Meter("pump", 60)] });

        Assert.Equal((9000m, -9000m), (lines.Total("Pump", "instructedEnergy"), lines.Total("Pump", "uninstructedEnergy")));
    }

    [Theory]
    [InlineData(-15, 40, -1800)]
    [InlineData(30, 40, -1800)]
    [InlineData(-16, 40, 0)]
    public void A_missing_reading_is_estimated_from_telemetry_while_that_is_fresh(int minute, double mw, decimal amount) => Assert.Equal(
        amount, DailyBill.Lines(
            Day(Plain.DayAhead()) with { Telemetry = [new("gen", At(minute), mw)] }).Total("Gen", "uninstructedEnergy"));

    [Fact]
    public void At_the_final_deadline_a_producer_with_no_reading_has_produced_nothing()
    {
        var lines = DailyBill.Lines(Day(Plain.DayAhead()) with { MetersFinal = true, Telemetry = [new("gen", At(30), 100)] });

        Assert.Equal((0, 0), (lines.Total("Gen"), lines.Total("Town", "uninstructedEnergy")));
    }

    [Fact]
    public void A_reading_replaces_every_earlier_one_that_it_overlaps()
    {
        MeterReading[] readings =
        [
            .. Enumerable.Range(0, 3600).Reverse().Select(s => new MeterReading("gen", false, At(s / 60.0), At((s + 1) / 60.0), 0.01)),
            new("gen", false, At(10), At(40), 7), new("gen", false, At(35), At(60), 9),
        ];

        // 6 MWh in the first 10 minutes, 25 minutes at the schedule, and the last reading.
        Assert.Equal(-1300m, DailyBill.Lines(Day(Plain.DayAhead()) with { Meters = readings }).Total("Gen", "uninstructedEnergy"));
    }

    [Fact]
    public void An_hour_that_no_run_cleared_is_billed_at_an_entered_price_or_the_days_mean()
    {
        var day = Day(Run(Timeframe.DayAhead, 0, 60, Plain, Plain with { Lmp = 50 })) with
        {
            Meters = [Meter("gen", 10, hour: 5), Meter("town", 10, hour: 5), Meter("gen", 1, hour: 6), Meter("town", 1, hour: 6)],
            PriceCorrections = [new(Timeframe.RealTime, At(360), At(420), 75)],
        };

        var lines = DailyBill.Lines(day);

        Assert.Equal((475m, -475m), (lines.Total("Gen", "uninstructedEnergy"), lines.Total("Town", "uninstructedEnergy")));
    }

    // Real time ran for a quarter of the hour at $50, and staff entered $90 for the rest.
    [Fact]
    public void An_administered_price_takes_its_share_of_the_hour()
    {
        var day = Day(Plain.DayAhead(), new Scene(50).With("gen", 110).Loads(70, 40).RealTime(0, 15)) with
        {
            Meters = [Meter("town", 61)],
            PriceCorrections = [new(Timeframe.RealTime, At(15), At(120), 90)],
        };

        Assert.Equal(-80m, DailyBill.Lines(day).Total("Town", "uninstructedEnergy"));
    }

    [Fact]
    public void A_load_in_no_run_and_a_trade_at_a_bus_since_removed_take_the_price_of_energy()
    {
        var lines = DailyBill.Lines(Day(Plain.DayAhead()) with
        {
            IdleLoads = [new() { Id = "farm", Bus = "new", Coordinator = "Farm", Mw = 0 }],
            Meters = [new("farm", true, At(0), At(60), 2)],
            Trades = [new("deal", "Gen", "Town", At(0), At(60), 10) { Bus = "gone" }],
        });

        Assert.Equal((-60m, 300m), (lines.Total("Farm", "uninstructedEnergy"), lines.Total("Town", "energyTrade")));
    }

    [Theory]
    [InlineData(510, 60, 6000)]
    [InlineData(0, 90, 9000)]
    [InlineData(1410, 60, 1500)]
    [InlineData(-30, 60, 4500)]
    public void Periods_that_do_not_fit_the_meter_intervals_are_billed_in_pieces(int minute, double minutes, decimal energy)
    {
        var realTime = new Scene(60).With("gen", 110).Loads(70, 40).RealTime(Math.Max(0, minute) + 20, 7);

        var lines = DailyBill.Lines(Day(Run(Timeframe.DayAhead, minute, minutes, Plain, Plain), realTime));

        Assert.Equal((energy, 70m), (lines.Total("Gen", "energy"), lines.Total("Gen", "instructedEnergy")));
        Assert.Equal(0, lines.Sum(line => line.Amount));
    }

    [Fact]
    public void Each_period_goes_to_the_owner_in_its_own_case()
    {
        var sold = new Scene(40).With(Unit("gen") with { Coordinator = "Buyer" }, 100).Loads(60, 40)
            .Changed(market => market with { Loads = [market.Loads[0], market.Loads[1] with { Coordinator = "Buyer" }] });
        var day = Day(Plain.DayAhead(), sold.RealTime(30, 30)) with { Meters = [Meter("gen", 100), Meter("town", 60), Meter("mill", 40)] };

        var lines = DailyBill.Lines(day);

        // For the second half hour the old owners give their schedules back, the load at the mean of $30 and $40.
        Assert.Equal((-2000m, 2000m), (lines.Total("Gen", "instructedEnergy"), lines.Total("Buyer", "instructedEnergy")));
        Assert.Equal((700m, -700m), (lines.Total("Mill", "uninstructedEnergy"), lines.Total("Buyer", "uninstructedEnergy")));
    }

    [Fact]
    public void A_run_is_settled_by_the_rules_that_its_case_records()
    {
        var unpaid = new CaseSettlement { Rules = new() { EnergyOnlyProducts = ["spin"] } };

        var result = Plain.Holding("gen", 20, 5).Changed(market => market with { Settlement = unpaid }).Settled();

        Assert.Equal(0, result.Statements["Gen"]["reserve"]);
    }

    private static DateTimeOffset At(double minute) => Midnight.AddSeconds(Math.Round(60 * minute));

    private static DayRecord BothWays(Scene scheduled)
    {
        (double Price, double Mw)[] intervals = [(900, 160), (50, 160), (-100, 70), (10, 70)];
        return Day([
            scheduled.DayAhead(),
            .. intervals.Select((one, i) =>
                (new Scene(one.Price).With("gen", one.Mw) with { Case = scheduled.Case }).RealTime(10 * i, 10)),
        ]);
    }
}

using Google.Protobuf.WellKnownTypes;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

/// <summary>How one run follows from those before it.</summary>
public sealed class TradingDayTests
{
    private static readonly Registration Store =
        new() { Id = "battery", Kind = ResourceKind.Storage, Bus = "A", Coordinator = "north", CapacityMw = 200 };

    [Fact]
    public async Task After_downtime_every_run_clears_in_order_and_can_be_cleared_again_from_its_export()
    {
        await using var market = await StartAsync(days: 2);
        await market.StandAsync();
        await market.South.DemandAsync(DayAhead, Enumerable.Range(0, 24).Select(hour => 80.0 + (3 * hour)).ToArray());

        await market.AdvanceToAsync(Hour(26));

        var reports = await market.Staff.ListRunsAsync(Day);
        Assert.Equal(
            [1, 24, 48],
            reports.Where(report => report.State == RunState.Settled).CountBy(report => report.Run.Timeframe).Select(runs => runs.Value));
        var gates = (await market.North.EventsAsync()).Select(one => one.Awards?.Run ?? one.Dispatch?.Run).OfType<V1.Run>()
            .Where(run => run.TradingDay == "2030-01-10").Select(run => run.GateTime).ToList();
        Assert.Equal(73, gates.Count);
        Assert.Equal(gates.Order(), gates);
        foreach (var report in reports)
        {
            var again =
                MarketClearing.Clear(InputFile.Read(new MemoryStream(await market.Staff.ExportCaseAsync(report.Run.Id))).Case, new());
            Assert.Equal((await market.FirstPeriodAsync(report.Run.Id)).Buses, again.Periods[0].Buses);
        }
    }

    [Fact]
    public async Task Hour_ahead_buys_only_the_change_and_a_supplier_buys_back_what_it_withdraws()
    {
        await using var market = await StartAsync();
        await market.StandAsync();
        await market.AdvanceToAsync(Hour(-1));

        // Hour 1: spin is now on offer at $1, but all that is needed was bought day-ahead. Hour 2: cheap keeps only 5 of its 15 MW.
        await market.South.OfferAsync(HourAhead(1), "dear", Offer(50, 1));
        await market.North.OfferAsync(HourAhead(2), "cheap", Offer(20, 2, spinMw: 5));
        await market.AdvanceToAsync(Hour(24));

        Assert.Equal(0, (await market.FirstPeriodAsync(HourAhead(1))).Resources["dear"].Reserves["spin"].Mw);
        Assert.Equal(new ReserveAward(10, 6), (await market.FirstPeriodAsync(HourAhead(2))).Resources["dear"].Reserves["spin"]);
        await market.BillAsync();
        var lines = (await market.Server.Get<Storage.LedgerStore>().ReadDayAsync(Id, Day)).SelectMany(posting => posting.Lines);
        Assert.Equal(
            [("north", Hour(2), -60m), ("south", Hour(2), 60m)],
            lines.Where(line => line is { Stage: SettlementStage.HourAhead, Charge: Charges.Reserve })
                .Select(line => (line.Party.Id, line.Start, line.Amount)).Order());
    }

    [Fact]
    public async Task A_unit_that_is_due_to_stop_ramps_down_in_time()
    {
        await using var market = await StartAsync();
        await market.StandAsync();
        var slow = Offer(50);
        (slow.MinMw, slow.RampMwPerMinute, slow.InitialMw, slow.Commitment) = (10, 1, 50, new() { InitialHours = 5, NoLoadCost = 100 });
        await market.South.OfferAsync(DayAhead, "dear", slow);
        await market.South.DemandAsync(DayAhead, Enumerable.Range(0, 24).Select(hour => hour < 2 ? 150.0 : 80).ToArray());
        await market.AdvanceToAsync(Hour(-2));

        // Real time would rather keep it high: nothing else can serve this load.
        await market.Staff.OrderAsync(new Forecast
        {
            Id = "warm",
            Start = Hour(0),
            End = Hour(2),
            RegionsMw = new Dictionary<string, Series> { [Region.System] = 180 },
            Reason = "A warm night",
        });
        await market.AdvanceToAsync(Hour(2));

        var instructed =
            (await market.South.EventsAsync()).Where(one => one.Dispatch is not null).Select(one => one.Dispatch.Instructions[0].Target);
        Assert.Equal(
            [(true, 80), (true, 80), (true, 60), (true, 30), (false, 0)],
            instructed.Select(target => (target.Online, Math.Round(target.EnergyMw, 6))));
    }

    [Fact]
    public async Task Time_online_and_stored_energy_carry_across_midnight()
    {
        await using var market = await StartAsync(days: 2);
        await market.StandAsync();
        await market.Staff.AddResourcesAsync(Store);
        var (unit, battery) = (Offer(50), Offer(900));
        (unit.MinMw, unit.Commitment) = (10, new() { InitialHours = -9, MinUpHours = 5, NoLoadCost = 100 });
        battery.Storage = new() { MaxMwh = 100, InitialMwh = 10, FinalMinMwh = 70, MaxChargeMw = 20 };
        await market.South.OfferAsync(Run.Standing, "dear", unit);
        await market.North.OfferAsync(Run.Standing, "battery", battery);
        await market.South.DemandAsync(Run.Standing, 50);
        await market.South.DemandAsync(DayAhead, Enumerable.Range(0, 24).Select(hour => hour < 22 ? 50.0 : 150).ToArray());

        await market.AdvanceToAsync(Hour(10));

        // Started at 22:00, it owes three more hours.
        var periods = (await market.Staff.GetResultAsync(Run.IdOf(Timeframe.DayAhead, Hour(24)))).Periods;
        Assert.Equal([true, true, true, false], periods.Take(4).Select(period => period.Resources["dear"].Online));
        Assert.All(periods, period => Assert.Equal(0, period.Resources[Store.Id].EnergyMw, 4));
        Assert.All(periods, period => Assert.Equal(70, period.Resources[Store.Id].StoredMwh!.Value, 4));
    }

    [Fact]
    public void Five_minute_intervals_add_up_to_whole_hours_online()
    {
        var run = new Run(Timeframe.RealTime, Midnight, Periods: 1, PeriodMinutes: 5, BindingPeriods: 1, Midnight, Day);
        double After(double hours) => ResourceSchedule.Of(
            run, SubmissionIntake.Blank("unit") with { Commitment = new() { InitialHours = hours } },
            [new() { Online = true, EnergyMw = 1 }]).Hours[0];

        Assert.Equal(8, Enumerable.Range(0, 96).Aggregate(-1.0, (hours, _) => After(hours)));
    }

    [Fact]
    public async Task A_store_buys_back_the_reserve_that_it_no_longer_has_the_energy_for()
    {
        await using var market = await StartAsync();
        await market.StandAsync();
        await market.Staff.AddResourcesAsync(Store with { Certifications = new Dictionary<string, Certification> { ["spin"] = new(60) } });
        V1.Offer Sunlit(double inflowMw) => new(Offer(900, spinPrice: 1)) { Storage = new() { MaxMwh = 100, InflowMw = inflowMw } };
        await market.North.OfferAsync(DayAhead, Store.Id, Sunlit(20));
        await market.AdvanceToAsync(Hour(-2));

        await market.North.OfferAsync(HourAhead(0), Store.Id, Sunlit(6));
        await market.AdvanceToAsync(Hour(-1));

        var result = await market.Staff.GetResultAsync(HourAhead(0));
        Assert.Empty(result.Violations);
        Assert.Equal(15, (await market.FirstPeriodAsync(DayAhead)).Resources[Store.Id].Reserves["spin"].Mw, 6);
        Assert.Equal(6, result.Periods[0].Resources[Store.Id].Reserves["spin"].Mw, 6);
    }

    [Fact]
    public async Task Real_time_starts_from_telemetry_and_respects_a_derate()
    {
        await using var market = await StartAsync();
        await market.StandAsync();
        var slow = Offer(20, 2);
        slow.RampMwPerMinute = 2;
        await market.North.OfferAsync(Run.Standing, "cheap", slow);
        await market.AdvanceToAsync(Hour(1).AddMinutes(-10));

        await market.North.Operations.ReportTelemetryAsync(new()
        {
            Readings =
                { new V1.Telemetry { ResourceId = "cheap", ReadTime = Hour(1).AddMinutes(-10).ToTimestamp(), Online = true, Mw = 5 } },
        });
        var derate = new V1.Outage { OutageId = "pump", StartTime = Hour(2).ToTimestamp(), EndTime = Hour(3).ToTimestamp(), MaxMw = 70 };
        await market.North.Operations.SetOutageAsync(new() { ResourceId = "cheap", Outage = derate });
        await market.AdvanceToAsync(Hour(2));

        // From 5 MW it has 10 minutes before the interval and 30 within it, at 2 MW a minute.
        Assert.Equal(85, (await market.FirstPeriodAsync(RealTime(1))).Resources["cheap"].EnergyMw, 6);
        Assert.Equal(70, (await market.FirstPeriodAsync(RealTime(2))).Resources["cheap"].EnergyMw, 6);
        Assert.Equal([derate], (await market.North.Operations.ListOutagesAsync(new() { ResourceId = "cheap" })).Outages);
    }

    [Fact]
    public async Task Staff_orders_bind_the_runs_that_follow()
    {
        await using var market = await StartAsync();
        await market.StandAsync();
        var idle = Offer(99);
        (idle.MinMw, idle.Commitment) = (10, new() { InitialHours = -9 });
        await market.North.OfferAsync(Run.Standing, "spare", idle);
        await market.AdvanceToAsync(Hour(0));

        await market.Staff.OrderAsync(
            new LineOutage { Id = "ice", Branch = "AB", LimitMw = 40, Start = Hour(1), End = Hour(2), Reason = "Ice" });
        await market.Staff.OrderAsync(
            new UnitHold { Id = "volts", Resource = "spare", Start = Hour(2), End = Hour(3), Reason = "Voltage" });
        await market.AdvanceToAsync(Hour(3));

        Assert.Equal(40, (await market.FirstPeriodAsync(RealTime(1))).Branches["AB"].FlowMw, 6);
        Assert.Equal(10, (await market.FirstPeriodAsync(RealTime(2.5))).Resources["spare"].EnergyMw, 6);
        Assert.False((await market.FirstPeriodAsync(RealTime(3))).Resources["spare"].Online);
    }

    [Fact]
    public async Task A_contingency_event_deploys_the_reserve_that_was_held()
    {
        await using var market = await StartAsync();
        await market.North.OfferAsync(Run.Standing, "cheap", Offer(20));
        await market.South.OfferAsync(Run.Standing, "dear", Offer(50, 6));
        await market.South.DemandAsync(Run.Standing, 150);
        await market.AdvanceToAsync(Hour(0.5));

        var trip = new V1.Outage { OutageId = "trip", StartTime = Hour(1).ToTimestamp(), EndTime = Hour(2).ToTimestamp() };
        await market.North.Operations.SetOutageAsync(new() { ResourceId = "cheap", Outage = trip });
        await market.Staff.OrderAsync(new ContingencyEvent { Id = "trip", Mw = 100, Start = Hour(1), End = Hour(2), Reason = "A trip" });
        await market.AdvanceToAsync(Hour(1));

        var called = (await market.South.EventsAsync()).Last(one => one.Dispatch is not null).Dispatch.Instructions[0];
        Assert.Equal((150, 0, 15), (Math.Round(called.Target.EnergyMw, 6), called.Target.Reserves["spin"].Mw, called.DeployedReserveMw));
    }
}

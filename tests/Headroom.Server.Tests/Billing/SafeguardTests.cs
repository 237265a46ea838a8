using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.BillCalls;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

/// <summary>What the bill's safeguards need of the grains and the store. Their rules are tested in memory.</summary>
public class SafeguardTests
{
    [Fact]
    public async Task A_reading_after_the_invoice_waits_for_staff_and_an_impossible_one_is_refused()
    {
        await using var market = await PlayAsync(DayAheadOnly);
        await market.BillAsync();
        await market.AdvanceToAsync(new(2030, 2, 1, 0, 0, 0, TimeSpan.Zero));
        await market.Staff.PostAsync("months/2030-01/close", new { Reason = "Early" });
        async Task<decimal> BilledAsync() => (await market.BillAsync()).Statements["north"].GetValueOrDefault("uninstructedEnergy");
        Task DecideAsync(LateMeters late, string verb) => market.Staff.PostAsync($"late-meters/{late.Id}/{verb}?reason=Checked", new { });

        await market.North.UploadAsync(Row("cheap", 3, 4, 100_000)).InvalidAsync("row 2, mwh", "250 MWh");
        await market.North.UploadAsync(Row("cheap", 30, 31, 100)).InvalidAsync("row 2, start", "no run has cleared");
        await market.North.UploadAsync(Row("cheap", 3, 4, 110));
        await market.North.UploadAsync(Row("cheap", 4, 5, 200));
        var waiting = await market.Staff.GetAsync<LateMeters[]>("late-meters");

        Assert.Equal([110, 200], waiting.Select(late => late.Readings.Single().Mwh));
        Assert.Equal(0, await BilledAsync());
        Assert.Contains(
            await market.North.EventsAsync(), entry => entry.Notice?.Text.Contains(waiting[0].Id, StringComparison.Ordinal) == true);

        await DecideAsync(waiting[0], "accept");
        await DecideAsync(waiting[1], "reject");
        await Assert.ThrowsAsync<RefusalException>(() => DecideAsync(waiting[1], "accept"));

        Assert.Equal(10 * 20, await BilledAsync());
        Assert.Equal(
            [LateMetersState.Accepted, LateMetersState.Rejected],
            (await market.Staff.GetAsync<LateMeters[]>($"late-meters?day={DayText}")).Select(late => late.State));
    }

    [Fact]
    public async Task Telemetry_stands_in_for_a_missing_reading_after_a_restart()
    {
        await using var market = await PlayAsync(DayAheadOnly);
        var reading = new V1.Telemetry { ResourceId = "cheap", Online = true, Mw = 60, ReadTime = Timestamp(23.5) };
        await market.North.Operations.ReportTelemetryAsync(new() { Readings = { reading } });
        await market.RestartAsync();

        Assert.Equal(-40 * 20, (await market.BillAsync()).Statements["north"]["uninstructedEnergy"]);
    }

    // Staff hold it for the day's last hour. At $80 beside a price of $20, each hour at its minimum loses $1,800.
    [Fact]
    public async Task The_terms_that_won_outlast_a_restart_and_midnight()
    {
        await using var market = await StartAsync(days: 2, rulebook: DayAheadOnly);
        await market.StandAsync();
        var offer = Offer(80);
        offer.MinMw = 30;
        offer.Commitment = new() { InitialHours = -10, MinUpHours = 3 };
        await market.North.OfferAsync(Run.Standing, "spare", offer);
        await market.Staff.OrderAsync(new UnitHold { Id = "h", Resource = "spare", Start = Hour(23), End = Hour(24), Reason = "Voltage" });
        offer.Commitment.FixedOnline.AddRange(
            Enumerable.Range(0, 24).Select(hour => hour < 23 ? V1.UnitStatus.Offline : V1.UnitStatus.Unspecified));
        await market.North.OfferAsync(DayAhead, "spare", offer);
        await market.AdvanceToAsync(Hour(0));
        await market.RestartAsync();
        offer.Commitment = new() { MinUpHours = 25, NoLoadCost = 5000 };
        await market.North.OfferAsync(Run.Standing, "spare", offer);
        await market.AdvanceToAsync(Hour(24));

        var result = await market.Staff.GetResultAsync(Run.IdOf(Timeframe.DayAhead, Hour(24)));

        Assert.True(result.Periods[23].Resources["spare"].Online);
        Assert.Equal(2 * 1800, result.Statements["north"]["makeWhole"]);
    }

    private static Google.Protobuf.WellKnownTypes.Timestamp Timestamp(double hour) =>
        Google.Protobuf.WellKnownTypes.Timestamp.FromDateTimeOffset(Hour(hour));
}

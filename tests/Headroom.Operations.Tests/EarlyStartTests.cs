using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>A market that is created at 20:50, after the next day's gate, and starts at once.</summary>
public class EarlyStartTests
{
    private static readonly Rulebook Rulebook = Rules() with { HourAhead = null };
    private static readonly DateTimeOffset Midnight = Rulebook.Day(Day).End;

    private readonly InMemoryMarket market = new(Rulebook, new() { StartNow = true }, Midnight.AddMinutes(-190));

    public EarlyStartTests()
    {
        market.PutNetwork(Always(new Network { Buses = [Bus] }));
        market.PutCoordinators(new() { Id = BaseOwner }, new() { Id = Retailer, Loads = [new(Town, Bus)] });
        market.PutResources(new Registration { Id = Base, Bus = Bus, Coordinator = BaseOwner, CapacityMw = 500 });
        market.SubmitOffer(Run.Standing, BaseOffer(500));
        market.SubmitDemand(Retailer, Run.Standing, new DemandSchedule(new Dictionary<string, Series> { [Town] = 200 }));
    }

    [Fact]
    public void Real_time_begins_at_the_next_gate_and_its_hours_are_billed()
    {
        market.AdvanceTo(Midnight);
        market.SubmitMeters(BaseOwner, new MeterReading(Base, false, Midnight.AddHours(-3), Midnight, 600));
        market.SubmitMeters(Retailer, new MeterReading(Town, true, Midnight.AddHours(-3), Midnight, 600));
        market.AdvanceTo(Midnight.AddHours(3));

        Assert.Equal(Day.AddDays(2), market.Register.Settings!.FirstDay);
        Assert.Equal(Midnight.AddHours(-3), market.Reports.Values.Min(report => report.Run.Start));
        var paid = Ledger.ByCoordinator(market.ReadBooks(Day).SelectMany(posting => posting.Lines));
        Assert.Equal((18_000, -18_000), (paid[BaseOwner].Values.Sum(), paid[Retailer].Values.Sum()));
    }

    [Fact]
    public void Staff_cannot_clear_the_same_time_again()
    {
        var run = new Run(Timeframe.RealTime, Midnight.AddHours(5), 1, 30, 1, Midnight.AddHours(4), Day.AddDays(1));

        Assert.Equal("start", Assert.Single(Assert.Throws<InputException>(() => market.OpenRun(run)).Problems).Field);
    }
}

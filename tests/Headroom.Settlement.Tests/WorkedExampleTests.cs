using Headroom.Market;
using static Headroom.Settlement.Tests.Scene;

namespace Headroom.Settlement.Tests;

/// <summary>The examples of docs/bill.md, whose tables are the expected lines.</summary>
public class WorkedExampleTests
{
    private static readonly DayRecord ThreeMarkets = Day(
        new Scene(30).With("gen", 100).Loads(60, 40).DayAhead(),
        new Scene(32).With("gen", 110).Loads(70, 40).HourAhead(),
        new Scene(40).With("gen", 120).Loads(80, 40).RealTime(0, 30),
        new Scene(50).With("gen", 140).Loads(100, 40).RealTime(30, 30)) with
    {
        Meters = [Meter("gen", 128), Meter("town", 90), Meter("mill", 35)],
    };

    [Fact]
    public void Three_markets_and_the_meters() => AssertTable("Three markets and the meters", DailyBill.Lines(ThreeMarkets), whole: true);

    [Fact]
    public void Instructions_that_are_ignored()
    {
        var dayAhead = new Scene(30).With("gen", 0).With("base", 200).Load("town", 200).Recorded();
        var spike = new Scene(900).With("gen", 100).With("base", 200).Load("town", 300).Recorded();

        var lines = DailyBill.Lines(Day(dayAhead.DayAhead(), spike.RealTime(0, 5)) with { Meters = [Meter("gen", 0)] });

        AssertTable("Instructions that are ignored", lines.Where(line => line.Party.Id == "Gen").ToList(), whole: true);
    }

    [Fact]
    public void A_resettlement()
    {
        var date = new DateOnly(2026, 6, 1);
        var first = Posting.Next(date, [], DailyBill.Lines(ThreeMarkets), "meters")!;
        var corrected = ThreeMarkets with { Meters = [.. ThreeMarkets.Meters, Meter("mill", 38)] };

        var second = Posting.Next(date, [first], DailyBill.Lines(corrected), "corrected meter")!;

        Assert.Equal(2, second.Version);
        AssertTable("A resettlement", second.Lines, whole: true);
    }

    [Fact]
    public void A_virtual_bid_and_a_trade() => AssertTable("A virtual bid and a trade", Day(
        new Scene(30).With("gen", 90).With(Unit("virtual") with { Virtual = true, Coordinator = "Trader" }, 10).Loads(60, 40).DayAhead(),
        new Scene(32).With("gen", 100).Loads(60, 40).HourAhead()) with
    {
        Trades = [new Trade("deal", "Gen", "Town", Midnight, Midnight.AddHours(1), 50) { Bus = "hub" }],
    });

    [Fact]
    public void Congestion_and_losses()
    {
        var scene = new Scene(40) { OtherBuses = { ["west"] = new(28, 40, -10, -2) } }
            .With(Unit("gen") with { Bus = "west" }, 100).Holding("gen", 10, 6, congestion: 4).Loads(60, 37.5)
            .Changed(market => market with { Losses = new() { Factors = new Dictionary<string, Series> { ["west"] = 0.05 } } });

        AssertTable("Congestion and losses", Day(scene.DayAhead()));
    }

    [Fact]
    public void A_buy_back() => AssertTable("A buy-back", Day(
        new Scene(30).With("gen", 100).Holding("gen", 20, 5).Loads(60, 40).DayAhead(),
        new Scene(30).With("gen", 100).Holding("gen", 12, 9).With("hydro", 0).Holding("hydro", 8, 9).Loads(60, 40).HourAhead()));

    [Fact]
    public void A_no_pay() => AssertTable(
        "A no-pay",
        Day(new Scene(30).With("gen", 180).Holding("gen", 20, 5).Loads(108, 72).DayAhead()) with
        {
            Meters = [Meter("gen", 195), Meter("town", 117), Meter("mill", 78)],
        });

    [Fact]
    public void An_option_that_is_called() => AssertTable("An option that is called", OptionExerciseTests.Called(0.5));

    [Fact]
    public void A_start_that_does_not_pay()
    {
        var unit = Unit("gen") with { Commitment = new() { InitialHours = -5, StartupCost = 500, NoLoadCost = 100 } };
        var hour = new Scene(18).With(unit, 100).Loads(60, 40);

        AssertTable("A start that does not pay", Day(Run(Timeframe.DayAhead, 0, 60, hour, hour with { Lmp = 25 })));
    }

    [Fact]
    public void A_must_run_call() => AssertTable("A must-run call", Day(new Scene(30).With("gen", 100).Loads(60, 40).DayAhead()) with
    {
        MustRunCalls = [new MustRunCall("harbour", "gen", Midnight, Midnight.AddHours(1), 45)],
    });

    private static void AssertTable(string heading, DayRecord day) => AssertTable(heading, DailyBill.Lines(day), whole: false);

    private static void AssertTable(string heading, IReadOnlyList<LedgerLine> lines, bool whole) =>
        BillTable.AssertLists("bill.md", heading, lines, whole);
}

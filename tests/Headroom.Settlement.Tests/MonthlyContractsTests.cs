using Headroom.Market;
using static Headroom.Settlement.Tests.Scene;

namespace Headroom.Settlement.Tests;

public class MonthlyContractsTests
{
    private static readonly DateOnly June = new(2026, 6, 1);

    private static readonly Contract BlackStart = new()
    {
        Id = "restart",
        Kind = ContractKind.BlackStart,
        Resource = "dam",
        Coordinator = "Hydro",
        FirstDay = new(2026, 1, 1),
        LastDay = new(2028, 12, 31),
        MonthlyPrice = 9_000,
    };

    private static readonly Dictionary<string, double> Demand = new() { ["Town"] = 2_000, ["Mill"] = 1_000 };

    [Theory]
    [InlineData("2026-03-01", "2024-01-01", "2021-01-01", 9000)]
    [InlineData("2025-12-10", "2024-01-01", "2021-01-01", 3000)]
    [InlineData("2026-03-01", "2023-06-20", "2021-01-01", 6000)]
    [InlineData("2026-03-01", "2024-01-01", "2020-06-15", 4500)]
    [InlineData("2026-06-26", "2024-01-01", "2021-01-01", 1500)]
    public void Black_start_is_paid_only_for_days_on_which_all_three_tests_are_current(string start, string line, string load, decimal paid)
    {
        var lines = Month(BlackStart, Tests(start, line, load));

        Assert.Equal((paid, -paid * 2 / 3, -paid / 3), (lines.Total("Hydro"), lines.Total("Town"), lines.Total("Mill")));
    }

    [Fact]
    public void A_failed_test_stops_payment_until_one_is_passed()
    {
        ContractTest[] retests =
            [new("dam", ContractTestKind.Start, new(2026, 6, 11), false), new("dam", ContractTestKind.Start, new(2026, 6, 21), true)];

        Assert.Equal(6000m, Month(BlackStart, [.. Tests("2026-03-01", "2024-01-01", "2021-01-01"), .. retests]).Total("Hydro"));
    }

    [Fact]
    public void A_must_run_contract_needs_no_test_and_a_part_month_is_paid_by_the_day()
    {
        var lines = Month(BlackStart with { Kind = ContractKind.MustRun, LastDay = new(2026, 6, 10), MonthlyPrice = 1_000 }, []);

        Assert.Equal((333.33m, 0), (lines.Total("Hydro"), lines.Sum(line => line.Amount)));
    }

    [Fact]
    public void The_month_and_its_last_day_share_a_ledger_without_reversing_each_other()
    {
        var last = new DateOnly(2026, 6, 30);
        var day = DailyBill.Lines(Day(new Scene(30).With("gen", 100).Loads(60, 40).DayAhead()));
        var month =
            MonthlyContracts.Lines(Rulebooks.Shipped(), June, [BlackStart with { Kind = ContractKind.MustRun }], [], Ledger.DemandMwh(day));
        List<Posting> posted = [Posting.Next(last, [], day, "meters")!];

        posted.Add(Posting.NextMonthly(last, posted, month, "contracts")!);

        Assert.Equal((2, -5400m), (posted[1].Version, posted[1].Lines.Total("Town")));
        Assert.Null(Posting.Next(last, posted, day, "again"));
        Assert.Null(Posting.NextMonthly(last, posted, month, "again"));
    }

    [Fact]
    public void A_correction_after_its_month_was_invoiced_goes_on_the_next_invoice()
    {
        var (july, august) = (June.AddMonths(1), June.AddMonths(2));
        var june = Assert.Single(InvoicedMonth.Next([], [new(June, 1), new(july, 1)], july.AddDays(-1), july.AddDays(5), _ => new()));
        PostingId[] posted = [new(June, 1), new(June, 2), new(july, 1), new(august, 1)];

        Assert.Empty(InvoicedMonth.Next([june], posted, july.AddDays(-1), july.AddDays(9), _ => new()));
        var next = Assert.Single(InvoicedMonth.Next([june], posted, august.AddDays(-1), august.AddDays(5), _ => new()));

        Assert.Equal((new DateOnly(2026, 7, 20), july), (june.Due, next.Month));
        Assert.Equal(posted[1..3], next.Postings);
        Assert.Equal(-60m, next.For("Town", [new(June, 1, "energy", -1800m), new(June, 2, "uninstructedEnergy", -60m)]).Total);
    }

    private static ContractTest[] Tests(params string[] days) =>
        [.. days.Select((day, i) => new ContractTest("dam", (ContractTestKind)i, DateOnly.ParseExact(day, "O"), Passed: true))];

    private static IReadOnlyList<LedgerLine> Month(Contract contract, ContractTest[] tests) =>
        MonthlyContracts.Lines(Rulebooks.Shipped(), June, [contract], tests, Demand);
}

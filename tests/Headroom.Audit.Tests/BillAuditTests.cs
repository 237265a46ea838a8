using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Tests;

public sealed class BillAuditTests
{
    private const int Days = 240;

    /// <summary>The charge, stage and detail of each kind of line, rounding aside.</summary>
    private static readonly string[] Kinds =
    [
        "energy DayAhead", "energy HourAhead", "energy RealTime", "energy DayAhead unserved", "instructedEnergy RealTime",
        "instructedEnergy RealTime unserved", "uninstructedEnergy Meter", "uninstructedEnergy Meter notDelivered", "energyTrade DayAhead",
        "energyTrade RealTime", "optionExercise Meter", "neutrality Meter", "reserve DayAhead", "reserve HourAhead buyBack",
        "reserve RealTime", "reserveCongestion HourAhead", "noPay Meter notHeldFree", "noPay Meter notDelivered", "noPay Meter failedTest",
        "reserveObligation Meter", "makeWhole Day offeredCost", "makeWhole Day marketRevenue", "makeWhole Day ownersRisk", "uplift Day",
        "noPay Meter notFollowed", "voltageSupport Meter beyondBand", "voltageSupport Meter notDelivered", "voltageSupport Meter lostSales",
        "voltageRecovery Day",
        "contract Meter", "contract Meter marketRevenue", "contractRecovery Day", "account congestion DayAhead",
        "account congestion RealTime reserve", "account losses HourAhead", "account neutrality Meter", "account neutrality Meter returned",
    ];

    private static readonly Lazy<(DayRecord Day, IReadOnlyList<LedgerLine> Lines)[]> Bills =
        new(() => [.. Enumerable.Range(1, 40).Select(RandomDay.Of).Concat(Enumerable.Range(1, 5).Select(RandomControl.Day))
            .Select(day => (day, DailyBill.Lines(day)))]);

    public static TheoryData<string> KindsOfLine => [.. Kinds];

    [Fact]
    public void The_bill_of_every_random_day_passes() => ForSeeds(day => BillAudit.Check(day, DailyBill.Lines(day)));

    [Fact]
    public void So_does_one_with_regulation_scores_and_voltage_support() => Assert.All(
        Markets.Seeds(Days / 4).Select(RandomControl.Day), day => Assert.Empty(BillAudit.Check(day, DailyBill.Lines(day))));

    [Fact]
    public void The_posting_of_every_random_day_ahead_run_passes() => ForSeeds(day =>
    {
        var (_, start, marketCase, result) = day.Runs[0];
        var lines = DayAheadSettlement.Lines(marketCase, result, start, day.Rules);
        return BillAudit.CheckDayAhead(marketCase, result, start, lines, day.Rules);
    });

    /// <summary>
    /// Each change is balanced by one on a rounding line, so the books still sum to 0 and only the line's own rule can tell.
    /// </summary>
    [Theory]
    [MemberData(nameof(KindsOfLine))]
    public void A_line_that_is_wrong_missing_repeated_or_billed_to_another_is_named(string kind)
    {
        bool IsOfKind(LedgerLine line) => KindOf(line) == kind && Math.Abs(line.Amount) >= 1;
        var (day, lines) = Bills.Value.First(bill => bill.Lines.Any(IsOfKind));
        var right = lines.First(IsOfKind);
        LedgerLine[][] replacements =
        [
            [Priced(right with { Price = right.Price + (0.03m / right.Quantity) })],
            [Priced(right with { Quantity = right.Quantity * 1.05m })],
            [right with { Amount = right.Amount + 0.01m }],
            [right with { Party = new Party("stranger") }],
            [right with { Start = right.Start.AddMinutes(-1) }],
            [right, right],
            [],
        ];

        Assert.All(replacements, wrong =>
        {
            var balance = Rounding(day, right, right.Amount - wrong.Sum(line => line.Amount));
            var findings = BillAudit.Check(day, [.. lines.Where(line => !ReferenceEquals(line, right)), .. wrong, balance]);
            Assert.Contains(findings, finding => finding.Subject == right.Party.Id && finding.Message.Contains($"{right.Start:HH:mm}Z to"));
        });
    }

    [Fact]
    public void Money_cannot_hide_in_rounding_lines()
    {
        var (day, lines) = Bills.Value[0];
        var gainer = lines.First(line => line.Party.Id == "gas");
        var loser = lines.First(line => line.Party.Id == "town");

        var moved = BillAudit.Check(day, [.. lines, Rounding(day, gainer, 0.02m), Rounding(day, loser, -0.02m)]);
        var added = BillAudit.Check(day, [.. lines, Rounding(day, gainer, 0.01m)]);

        Assert.Equal(["gas", "town"], moved.Select(finding => finding.Subject).Order());
        Assert.Contains("settlement: bill: its lines sum to 0.01, not to 0.", added.Select(finding => finding.ToString()));
    }

    /// <summary>A bill that is consistent in itself, but was made from another record or by other rules.</summary>
    [Fact]
    public void A_bill_that_overlooks_any_part_of_its_record_fails()
    {
        static DayRecord Ruled(DayRecord day, Func<SettlementRules, SettlementRules> change) => day with { Rules = change(day.Rules) };
        static DayRecord Recorded(DayRecord day, Func<CommitmentRecord, CommitmentRecord> change) => WithSettlement(
            day, terms => terms with { Commitments = terms.Commitments.ToDictionary(each => each.Key, each => change(each.Value)) });
        Func<DayRecord, DayRecord>[] oversights =
        [
            day => day with { Meters = [] },
            day => day with { Telemetry = [] },
            day => day with { MetersFinal = false },
            day => day with { Trades = [.. day.Trades.Where(trade => trade.Bus is null)] },
            day => day with { Trades = [.. day.Trades.Where(trade => trade.Product is null)] },
            day => day with { ReserveChecks = [] },
            day => day with { PriceCorrections = [] },
            day => day with { MustRunCalls = [] },
            day => day with { SystemLoad = [] },
            day => Ruled(day, rules => rules with { Allocations = new Dictionary<string, CostAllocation>() }),
            day => Ruled(day, rules => rules with { EnergyOnlyProducts = [] }),
            day => Ruled(day, rules => rules with { AutomaticProducts = [] }),
            day => Ruled(day, rules => rules with { SpikeMw = 1e6 }),
            day => WithSettlement(day, _ => null),
            day => Recorded(day, record => record with { Reasons = null }),
            day => Recorded(day, record => record with { Terms = null }),
            day => Recorded(day, record => record with { AtRisk = null }),
        ];

        Assert.All(oversights, overlook =>
            Assert.Contains(Bills.Value, bill => BillAudit.Check(bill.Day, DailyBill.Lines(overlook(bill.Day))).Count > 0));
    }

    [Fact]
    public void A_result_is_held_to_the_settlement_rules_and_the_owners_time_that_its_case_records()
    {
        var plain = Markets.Example("commitment");
        var unit = plain.Resources.First(
            each => each.Commitment is not null && Markets.Audited(plain).Statements[each.Coordinator]["makeWhole"] > 0);
        var owners = new CommitmentRecord { Reasons = [.. Enumerable.Repeat(CommitmentReason.Owner, plain.Periods)] };
        CaseSettlement[] records =
        [
            new() { Rules = new() { MakeWhole = false } },
            new() { Commitments = new Dictionary<string, CommitmentRecord> { [unit.Id] = owners } },
        ];

        Assert.All(records, record =>
        {
            var recorded = plain with { Settlement = record };
            Assert.Equal(0, Markets.Audited(recorded).Statements[unit.Coordinator]["makeWhole"]);
            Assert.Contains(ResultAudit.Check(recorded, Markets.Audited(plain)), finding => finding.Message.StartsWith("makeWhole is"));
        });
    }

    [Fact]
    public void A_record_that_cannot_be_billed_is_a_finding()
    {
        var (day, lines) = Bills.Value[0];
        var run = day.Runs[0];
        string Finding(params ClearedRun[] runs) => BillAudit.Check(day with { Runs = runs }, lines)[0].Message;

        Assert.StartsWith("two runs of one market both clear", Finding(run, run));
        Assert.Contains("binding periods do not lie within", Finding(run with { BindingPeriods = 99 }));
        Assert.Contains("and the result has 0", Finding(run with { Result = run.Result with { Periods = [] } }));
    }

    private static DayRecord WithSettlement(DayRecord day, Func<CaseSettlement, CaseSettlement?> change) => day with
    {
        Runs = [.. day.Runs.Select(run =>
            run.Case.Settlement is { } terms ? run with { Case = run.Case with { Settlement = change(terms) } } : run)],
    };

    private static string KindOf(LedgerLine line) =>
        $"{(line.Party.IsAccount ? "account" : "")} {line.Charge} {line.Stage} {line.Detail}".Trim();

    private static LedgerLine Priced(LedgerLine line) =>
        line with { Amount = decimal.Round(line.Quantity * line.Price, 2, MidpointRounding.AwayFromZero) };

    private static LedgerLine Rounding(DayRecord day, LedgerLine like, decimal amount) => new()
    {
        Party = like.Party,
        Charge = like.Charge,
        Stage = SettlementStage.Day,
        Start = day.Start,
        End = day.End,
        Detail = LineDetails.Rounding,
        Quantity = Math.Sign(amount),
        Price = Math.Abs(amount),
        Amount = amount,
    };

    private static void ForSeeds(Func<DayRecord, IReadOnlyList<Finding>> audit)
    {
        var failures = Markets.Seeds(Days).Select(seed => (Seed: seed, Findings: audit(RandomDay.Of(seed))))
            .Where(day => day.Findings.Count > 0)
            .Select(day => $"seed {day.Seed}: {day.Findings[0]}")
            .ToList();
        Assert.True(failures.Count == 0, $"{failures.Count} days fail.\n{string.Join('\n', failures.Take(30))}");
    }
}

using Headroom.Audit;
using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Clearing.Tests;

public class MonthEndTests
{
    private static readonly MonthRecord July = new()
    {
        Start = new(2026, 7, 1, 0, 0, 0, TimeSpan.Zero),
        End = new(2026, 8, 1, 0, 0, 0, TimeSpan.Zero),
        DemandMwh = new Dictionary<string, double> { ["town"] = 2_000, ["mill"] = 1_000 },
        Balances = new Dictionary<string, decimal> { [Accounts.Congestion] = 700, [Accounts.Losses] = 100 },
        Purchases = [new("bought", "mill", 60, 5), new("sold", "town", -20, 5)],
        FeePerMwh = 0.78,
    };

    [Fact]
    public void Rent_losses_and_auction_revenue_go_back_to_demand()
    {
        var lines = MonthEnd.Lines(July);

        // 700 + 100 + 300 − 100 = $1,000, of which the town has two thirds.
        var statements = Ledger.ByCoordinator(lines);
        string[] charges = [Charges.RightPurchase, Charges.SurplusReturn, Charges.OperatorFee];
        Assert.Equal([100m, 666.67m, -1_560m], charges.Select(charge => statements["town"][charge]));
        Assert.Equal([-300m, 333.33m, -780m], charges.Select(charge => statements["mill"][charge]));
        Assert.Equal(2_340m, Ledger.ByAccount(lines)[Accounts.Fee]);
    }

    [Fact]
    public void A_month_with_no_demand_keeps_its_surplus()
    {
        var month = July with { DemandMwh = new Dictionary<string, double>() };

        var lines = MonthEnd.Lines(month);

        Assert.Empty(BillAudit.CheckMonth(month, lines));
        Assert.Equal(200m, Assert.Single(lines, line => line.Party.IsAccount).Amount);
    }

    [Fact]
    public void The_audit_finds_a_line_that_is_missing_or_a_cent_that_is_moved()
    {
        var lines = MonthEnd.Lines(July);
        LedgerLine Cent(Party party, string charge, int sign) =>
            lines[0] with { Party = party, Charge = charge, Subject = "", Quantity = sign, Price = 0.01m, Amount = sign * 0.01m };
        LedgerLine[] skimmed = [Cent(new("mill"), Charges.SurplusReturn, -1), Cent(Party.Account(Accounts.Fee), Accounts.Fee, 1)];

        Assert.All(lines, line => Assert.NotEmpty(BillAudit.CheckMonth(July, lines.Where(other => other != line))));
        Assert.Equal(["mill", Accounts.Fee], BillAudit.CheckMonth(July, [.. lines, .. skimmed]).Select(finding => finding.Subject));
    }

    [Fact]
    public void After_any_month_the_operator_holds_exactly_its_fee()
    {
        foreach (var seed in RandomRights.Seeds(300))
        {
            var dice = new Dice(seed, coarse: false);
            double Size() => dice.Number(0.01, 10) * dice.Pick(1e-3, 1, 1e4, 1e7);
            string[] accounts = [.. Accounts.All, "another"];
            var month = July with
            {
                DemandMwh = dice.Several(1, 30, i => ($"load{i}", Size())).ToDictionary(),
                Balances = dice.Some(accounts, 0, 4).ToDictionary(id => id, _ => decimal.Round((decimal)Size(), 2) * dice.Pick(1, 1, -1)),
                Purchases = dice.Several(0, 9, i => new RightPurchase($"right{i}", $"load{i}", dice.Number(-1e4, 1e4), Size() / 1e5)),
                FeePerMwh = dice.Pick(0, 0.78, 1.0 / 3),
            };

            var lines = MonthEnd.Lines(month);

            var held = Ledger.ByAccount(lines)
                .ToDictionary(each => each.Key, each => each.Value + month.Balances.GetValueOrDefault(each.Key));
            var fee = month.DemandMwh.Values.Sum() * Math.Round(month.FeePerMwh, 9);
            Assert.Empty(BillAudit.CheckMonth(month, lines));
            Assert.All(held.Where(account => account.Key != Accounts.Fee), account => Assert.Equal(0, account.Value));
            Assert.Equal(fee, (double)held.GetValueOrDefault(Accounts.Fee), tolerance: 0.0051 * month.DemandMwh.Count);
            Assert.Equal(0, lines.Sum(line => line.Amount));
        }
    }
}

using Headroom.Audit;
using static Headroom.Operations.Tests.CreditMarket;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

public sealed class AccountEntryTests
{
    private static readonly string[] Everyone = [BaseOwner, XOwner, Retailer];

    [Fact]
    public void ADefaultTakesCollateralFirstAndEachBearerCanRecomputeItsShare()
    {
        var one = WithVirtual();
        one.LoseOnTheVirtualBid();
        one.Enter(XOwner, EntryKind.Collateral, 994_300);
        Assert.StartsWith("Suspend", Refused(() => one.Enter(XOwner, EntryKind.Default, 2_994_300)));
        one.Enter(XOwner, EntryKind.Suspension);
        Assert.Equal("'x-co' owes only $2,994,300.00.", Refused(() => one.Enter(XOwner, EntryKind.Default, 2_994_300.01m)));
        var before = Everyone.Select(id => one.Market.ReadCredit(id).Owed).ToList();
        var entry = one.Enter(XOwner, EntryKind.Default, 2_994_300);

        Assert.Equal(0, one.Market.ReadCredit(XOwner).Owed);
        foreach (var bearer in new[] { BaseOwner, Retailer })
        {
            var statements = one.Market.Feed(bearer).Select(sent => sent.Statement).OfType<StatementSummary>().ToList();
            var gross = statements[..^1].SelectMany(statement => statement.Charges).GroupBy(charge => charge.Key)
                .Sum(versions => Math.Abs(versions.Sum(charge => charge.Value)));
            var seen = Assert.Single(one.Market.AccountBook.SeenBy(bearer));
            Assert.Equal(("", 2_000_000), (seen.Coordinator, seen.Shared));
            Assert.All(seen.Lines, line => Assert.Equal(bearer, line.Party.Id));
            Assert.InRange(statements[^1].Charges[Charges.DefaultShare] + (2_000_000 * gross / seen.Basis!.Value), -0.01m, 0.01m);
        }

        one.Enter(XOwner, EntryKind.Reversal, target: entry.Entry.Id);
        Assert.Equal(before, Everyone.Select(id => one.Market.ReadCredit(id).Owed));
        Assert.Equal(994_300, one.Market.ReadCredit(XOwner).Account.Collateral);
    }

    [Fact]
    public void SharesAreExactToTheCentAndTheAuditFindsOneThatIsNot()
    {
        var one = Billed();
        var entry = one.Enter(XOwner, EntryKind.Adjustment, 0.03m);
        var shares = entry.Lines.Where(line => line.Party.Id != XOwner).ToList();
        Assert.Equal([-0.02m, -0.01m], shares.GroupBy(line => line.Party).Select(own => own.Sum(line => line.Amount)));

        Dictionary<string, IReadOnlyList<ChargeTotal>> Charged(decimal retailer) => new()
        {
            [BaseOwner] = [new(Day, 1, Charges.Energy, 144_000)],
            [Retailer] = [new(Day, 1, Charges.Energy, retailer)],
        };
        Assert.Empty(BillAudit.CheckShares(0.03m, Charged(-144_000), shares));
        Assert.NotEmpty(BillAudit.CheckShares(0.03m, Charged(-1_440_000), shares));
        Assert.NotEmpty(BillAudit.CheckShares(0.04m, Charged(-144_000), shares));
    }

    [Fact]
    public void AnEntryIsMadeOnceAndUndoneOnce()
    {
        var one = Billed();
        var payment = Entry("wire-7", EntryKind.Payment, 44_000);
        Assert.Same(one.Market.Enter(Retailer, payment), one.Market.Enter(Retailer, payment));
        Assert.Equal(Refusal.Conflict, Assert.Throws<RefusalException>(() => one.Market.Enter(Retailer, payment with { Amount = 4 })).Kind);
        Assert.Equal(100_000, one.Market.ReadCredit(Retailer).Owed);

        var reversal = one.Enter(Retailer, EntryKind.Reversal, target: "wire-7");
        Assert.Equal(144_000, one.Market.ReadCredit(Retailer).Owed);
        Refused(() => one.Enter(Retailer, EntryKind.Reversal, target: "wire-7"));
        Refused(() => one.Enter(Retailer, EntryKind.Reversal, target: reversal.Entry.Id));

        one.Enter(Retailer, EntryKind.Limit, 5);
        one.Enter(Retailer, EntryKind.Reversal, target: one.Enter(Retailer, EntryKind.Limit, 5_000_000).Entry.Id);
        Assert.Equal(5, one.Market.ReadCredit(Retailer).Account.Limit);
    }

    [Fact]
    public void NoMoneyLeavesThatIsNotOwedOrIsStillNeeded()
    {
        var one = Billed();
        Assert.StartsWith("'base-co' is owed only $144,000.00.", Refused(() => one.Enter(BaseOwner, EntryKind.Payment, -144_000.01m)));

        // Its standing offer of 12,000 MWh counts for $300,000, of which what it is owed secures $100,000.
        one.Enter(BaseOwner, EntryKind.Limit, 200_000);
        Refused(() => one.Enter(BaseOwner, EntryKind.Payment, -44_000.01m));
        one.Enter(BaseOwner, EntryKind.Payment, -44_000);

        one.ScheduleLoad(0);
        one.Enter(Retailer, EntryKind.Limit, 0);
        one.Enter(Retailer, EntryKind.Collateral, 150_000);
        Refused(() => one.Enter(Retailer, EntryKind.Collateral, -6_000.01m));
        Refused(() => one.Enter(Retailer, EntryKind.Collateral, -200_000));
        one.Enter(Retailer, EntryKind.Collateral, -6_000);
    }

    [Theory]
    [InlineData(EntryKind.Payment, null, "amount")]
    [InlineData(EntryKind.Payment, 0.001, "amount")]
    [InlineData(EntryKind.Limit, -1.0, "amount")]
    [InlineData(EntryKind.Limit, 1e13, "amount")]
    [InlineData(EntryKind.Suspension, 1.0, "amount")]
    [InlineData(EntryKind.Reversal, null, "target")]
    public void AnEntryThatIsNotWellFormedNamesItsField(EntryKind kind, double? amount, string field)
    {
        var one = new OneBusMarket();
        Assert.Equal(field, Assert.Single(Assert.Throws<InputException>(() => one.Enter(XOwner, kind, (decimal?)amount)).Problems).Field);
        Assert.Empty(one.Market.AccountBook.Entries);
    }

    [Fact]
    public void AnUpheldDisputeMovesMoneyThatNoLaterBillTakesBack()
    {
        var one = Billed();
        var dispute = Entry("e2", EntryKind.Dispute) with { Day = Day, Version = 1, Line = 1 };
        Assert.Throws<InputException>(() => one.Market.Enter(XOwner, dispute));
        Assert.Equal(-6_000, one.Market.Enter(Retailer, dispute).Disputed!.Amount);
        Assert.Contains(one.Market.Alerts, alert => alert.Kind == AlertKinds.Dispute);

        var answer = Entry("e2", EntryKind.Answer, 500) with { Target = "e2", Counterparty = BaseOwner };
        Assert.Equal(Day, one.Market.Enter(Retailer, answer).Day);
        Assert.Empty(one.Market.AccountBook.OpenDisputes());
        Refused(() => one.Market.Enter(Retailer, answer with { Id = "again" }));
        Assert.Equal(500, one.Bill(Retailer)[Charges.Adjustment]);
        Assert.Equal(-500, one.Bill(BaseOwner)[Charges.Adjustment]);

        one.Enter(Retailer, EntryKind.Reversal, target: "e2");
        Assert.Single(one.Market.AccountBook.OpenDisputes());
        Assert.Equal(0, one.Bill(Retailer)[Charges.Adjustment]);
    }

    [Fact]
    public void WeeklyInvoicesEndOnSundaysAndWithTheMonthAndFallOverdue()
    {
        var rules = Rules(realTimeMinutes: 60);
        var one = Billed(rules with { Settlement = rules.Settlement with { InvoicePeriod = InvoicePeriod.Week, PaymentDays = 3 } });
        one.Market.AdvanceTo(one.At(24 * 5));
        one.Market.IssueInvoices(through: new(2026, 7, 19));
        one.Enter(Retailer, EntryKind.Payment, 100_000);
        Assert.Equal((44_000, 0), (one.Market.ReadCredit(Retailer).Unpaid, one.Market.ReadCredit(Retailer).Overdue));

        one.Market.AdvanceTo(one.At(24 * 15));
        one.Market.Enter(Retailer, Entry("late", EntryKind.Adjustment, -7) with { Counterparty = XOwner });
        one.Market.AdvanceTo(one.At(24 * 17));
        one.Market.IssueInvoices(through: new(2026, 7, 31));

        Assert.Equal(
            [(13, 19, new DateOnly(2026, 7, 22), -144_000m), (27, 31, new DateOnly(2026, 8, 3), -7)],
            one.Market.ReadInvoices(Retailer).Select(sent => (sent.Week!.FirstDay.Day, sent.Week.LastDay.Day, sent.Due, sent.Total)));
        Assert.Equal((44_007, 44_000), (one.Market.ReadCredit(Retailer).Unpaid, one.Market.ReadCredit(Retailer).Overdue));
    }

    /// <summary>The retailer owes the base unit's owner 4,800 MWh at $30.</summary>
    private static OneBusMarket Billed(Rulebook? rulebook = null)
    {
        var one = new OneBusMarket(rulebook ?? Rules(realTimeMinutes: 60));
        one.Bill();
        return one;
    }
}

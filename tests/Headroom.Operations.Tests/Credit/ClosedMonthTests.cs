using static Headroom.Operations.Tests.CongestedMarket;
using static Headroom.Operations.Tests.CreditMarket;

namespace Headroom.Operations.Tests;

public sealed class ClosedMonthTests
{
    /// <summary>South secures and pays some of its invoice, and defaults on the rest. The others then settle in full.</summary>
    [Fact]
    public void OnceEveryAccountIsSettledTheOperatorHoldsExactlyItsFee()
    {
        foreach (var dice in Enumerable.Range(0, 12).Select(seed => new Dice(seed, coarse: false)))
        {
            decimal Dollars() => dice.Whole(1, 3_000_000) / 100m;
            var feeCents = dice.Whole(0, 200);
            var world = new CongestedMarket(feePerMwh: feeCents / 100.0);
            var market = world.Market;
            world.Auction("peak", RightHours.OnPeak, (Trader, Bid("a", dice.Whole(50, 99), 25)), (North, Bid("a", 60, dice.Number(1, 20))));
            world.CloseJuly();

            var invoiced = market.ReadInvoices(South).Single().Items.Select(item => item.Charge);
            Assert.Superset(new HashSet<string> { Charges.SurplusReturn, Charges.OperatorFee }, invoiced.ToHashSet());
            Assert.Contains(market.ReadInvoices(Trader).Single().Items, item => item.Charge == Charges.RightPurchase);

            market.Enter(South, Entry("bond", EntryKind.Collateral, Dollars()));
            market.Enter(South, Entry("part", EntryKind.Payment, Dollars()));
            market.Enter(North, Entry("error", EntryKind.Adjustment, Dollars()));
            market.Enter(South, Entry("stop", EntryKind.Suspension));
            Assert.True(market.Enter(South, Entry("default", EntryKind.Default, market.ReadCredit(South).Owed)).Shared > 0);
            foreach (var id in new[] { North, Trader })
            {
                market.Enter(id, Entry("rest", EntryKind.Payment, market.ReadCredit(id).Owed));
            }

            var accounts = new[] { North, South, Trader }.Select(market.ReadCredit).ToList();
            Assert.All(accounts, credit => Assert.Equal((0, 0), (credit.Owed, credit.Account.Collateral)));
            Assert.Equal(150 * 24 * feeCents / 100m, accounts.Sum(credit => credit.Account.Paid));
        }
    }
}

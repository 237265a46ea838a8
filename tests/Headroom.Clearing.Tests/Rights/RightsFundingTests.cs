using Headroom.Audit;
using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Clearing.Tests;

/// <summary>Rights are auctioned on a random case's network, the case is cleared, and its day is billed.</summary>
public class RightsFundingTests
{
    private static readonly DateTimeOffset Start = new(2026, 7, 15, 0, 0, 0, TimeSpan.Zero);

    [Fact]
    public void Rights_are_fully_funded_on_an_unchanged_lossless_network_where_only_modelled_limits_bind()
    {
        var paid = 0m;
        foreach (var seed in RandomRights.Seeds(120))
        {
            var marketCase = AsAuctioned(RandomCase.Of(seed));
            var auction = RandomRights.Auction(marketCase, seed, withHeld: false);
            var result = RightsAuction.Clear(auction, cancellation: TestContext.Current.CancellationToken);
            if (result.Warnings.Any(warning => warning.Contains("is passed before", StringComparison.Ordinal)))
            {
                // Its phase shifts or an interface's minimum break a limit with no right at all, so no set of rights is feasible.
                continue;
            }

            var lines = Billed(Day(marketCase, auction.Bids.Select(bid => bid with { Mw = result.Rights[bid.Id].Mw })), seed);

            // An award is rounded to a watt, which at a penalty's price is some cents.
            var shortfall = lines.Where(line => line.Charge == Charges.RightShortfall).Sum(line => line.Quantity * line.Price);
            var claims = lines.Where(line => line is { Charge: Charges.Right, Amount: > 0 }).Sum(line => line.Amount);
            Assert.True(-shortfall <= claims * 1e-6m, $"Seed {seed} is short by {-shortfall} of {claims}.");
            paid += claims;
        }

        Assert.True(paid > 100_000);
    }

    [Fact]
    public void Rights_that_do_not_fit_never_take_more_than_the_rent_and_the_audit_follows_corrections()
    {
        var cut = 0;
        foreach (var seed in RandomRights.Seeds(80))
        {
            var marketCase = RandomCase.Of(seed);
            var dice = new Dice(seed, coarse: false);
            var day = Day(marketCase, RandomRights.Auction(marketCase, seed, withHeld: false).Bids);
            var correction = new PriceCorrection(Timeframe.DayAhead, day.Start, day.End, dice.Number(0, 90))
            {
                Bus = dice.Chance(0.8) ? dice.Pick(marketCase.Buses) : null,
            };

            var lines = Billed(day, seed);
            Billed(day with { PriceCorrections = [correction] }, seed);
            Billed(day with { Rights = [.. day.Rights.Select(right => right with { Mw = 1_000 * right.Mw })] }, seed);

            foreach (var period in lines.Where(line => line.Party == Party.Account(Accounts.Congestion)).GroupBy(line => line.Start))
            {
                var rent = period.Where(line => line.Detail is "" or Charges.Reserve).Sum(line => line.Amount);
                var toRights = -period.Where(line => line.Detail == Charges.Right).Sum(line => line.Amount);
                Assert.True(rent < 0 || toRights <= rent + 0.02m, $"Seed {seed} pays {toRights} from {rent}.");
            }

            cut += lines.Count(line => line.Charge == Charges.RightShortfall);
        }

        Assert.True(cut > 20);
    }

    private static MarketCase AsAuctioned(MarketCase marketCase) => marketCase with
    {
        Rules = new MarketRules { EveryOutage = marketCase.Rules.EveryOutage },
        Losses = null,
        DcLines = [],
        ZoneEvents = [],
        Constraints = [],
        Variables = [],
        Nodes = [.. marketCase.Nodes.Select(node => node.In(0))],
        Contingencies = [.. marketCase.Contingencies.Where(contingency => !contingency.LosesSupply())],
        Branches =
        [
            .. marketCase.Branches.Select(branch =>
                branch with { InService = null, LossSegments = null, ReverseLossSegments = null, NoLoadLossMw = null }),
        ],
    };

    private static DayRecord Day(MarketCase marketCase, IEnumerable<RightBid> held)
    {
        var end = Start.AddMinutes(marketCase.Periods * marketCase.PeriodMinutes);
        return new DayRecord
        {
            Start = Start,
            End = end,
            Runs = [new ClearedRun(Timeframe.DayAhead, Start, marketCase, MarketClearing.Clear(marketCase, new ClearingOptions()))],
            Rights = [.. held.Select(bid => new RightInForce(bid.Id, bid.Coordinator, bid.Source, bid.Sink, Start, end, bid.Mw))],
        };
    }

    private static IReadOnlyList<LedgerLine> Billed(DayRecord day, int seed)
    {
        var lines = DailyBill.Lines(day);
        var findings = BillAudit.Check(day, lines);
        Assert.True(findings.Count == 0, $"Seed {seed}: {string.Join('\n', findings)}");
        return lines;
    }
}

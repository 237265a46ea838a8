using Headroom.Audit;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Clearing.Tests;

/// <summary>
/// A triangle of equal branches, of which only AC has a limit, 100 MW. A right from A to C puts 2/3 of its MW on AC, and one from B to C
/// or from A to B 1/3.
/// </summary>
public class RightsAuctionTests
{
    private static readonly MarketCase Triangle = InputFile.Read(Path.Join(Paths.Examples, "rights", "network.json"), new()).Case;

    private static readonly RightBid Long = new("long", "acme", "A", "C", 200, 10);
    private static readonly RightBid Short = new("short", "city", "B", "C", 200, 4);
    private static readonly RightBid Back = new("back", "mill", "C", "A", 30, -6);

    [Fact]
    public void Counterflow_makes_room_and_is_paid_the_shadow_price()
    {
        var result = Cleared(Auction(Long, Short, Back));

        Assert.Equal([new(180, 10), new(0, 5), new(30, -10)], result.Rights.Values);
        Assert.Equal([new RightsLimit(ConstraintKind.Flow, "AC", 1, 15)], result.Limits);
        Assert.Equal((1_620, 1_500), (result.Value, result.Revenue));
    }

    [Fact]
    public void Awards_fit_after_every_outage()
    {
        // Without AB or BC, all of a right from A flows on AC. One from B does so only without BC.
        var secured = Triangle with { Rules = new() { EveryOutage = true } };
        var auction = RightsCase.On(secured) with { Bids = [Long, Short with { Price = 12 }] };

        var result = Cleared(auction);

        Assert.Equal([new(0, 12), new(100, 12)], result.Rights.Values);
        Assert.Equal("outage:BC", Assert.Single(result.Limits).Contingency);
    }

    [Fact]
    public void Awards_fit_beside_what_is_held_in_every_stretch()
    {
        HeldRight[] held = [new("july", "old", "A", "C", [90, 0]), new("august", "old", "B", "C", [0, 240])];

        Assert.Equal(30, Cleared(Auction(Long) with { Stretches = 2, Held = held }).Rights["long"].Mw);
    }

    [Fact]
    public void A_holder_sells_back_what_another_values_more()
    {
        var sale = new RightBid("sale", "old", "A", "C", 60, 7) { Sells = "mine" };
        var auction = Auction(Long, sale) with { Held = [new("mine", "old", "A", "C", 150)] };

        var result = Cleared(auction);

        Assert.Equal([new(60, 10), new(60, 10)], result.Rights.Values);
        Assert.Equal(0, result.Revenue);
        Assert.Equal(0, Cleared(auction with { Bids = [Long, sale with { Price = 11 }] }).Rights["sale"].Mw);
    }

    [Theory]
    [InlineData("old", "A", 151, "bids[sale].mw")]
    [InlineData("thief", "A", 10, "bids[sale].sells")]
    [InlineData("old", "B", 10, "bids[sale].sells")]
    public void Only_what_is_held_can_be_sold(string seller, string source, double mw, string field)
    {
        var sale = new RightBid("sale", seller, source, "C", mw, 7) { Sells = "mine" };
        var auction = Auction(sale) with { Held = [new("mine", "old", "A", "C", 150)] };

        var error = Assert.Throws<InputException>(() => RightsAuction.Clear(auction, cancellation: TestContext.Current.CancellationToken));

        Assert.Equal(field, Assert.Single(error.Problems).Field);
    }

    [Fact]
    public void A_limit_that_is_already_passed_takes_only_what_counterflow_frees()
    {
        var result = Cleared(Auction(Long, Back) with { Held = [new("old", "old", "A", "C", 300)] });

        Assert.Equal([new(30, 10), new(30, -10)], result.Rights.Values);
        Assert.Contains("A limit of AC is passed", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Equal_bids_share_pro_rata_on_one_path_or_on_paths_that_are_alike()
    {
        var onOnePath = Cleared(Auction(Long, Long with { Id = "twin", Mw = 100 }));
        var onTwo = Cleared(Auction(Short with { Mw = 400 }, new RightBid("other", "mill", "A", "B", 200, 4)));

        Assert.Equal([100, 50], onOnePath.Rights.Values.Select(award => award.Mw));
        Assert.Equal([200, 100], onTwo.Rights.Values.Select(award => Math.Round(award.Mw, 4)));
    }

    [Fact]
    public void A_bid_that_just_fills_a_limit_pays_what_it_displaces()
    {
        Assert.Equal([new(150, 8), new(0, 4)], Cleared(Auction(Long with { Mw = 150 }, Short)).Rights.Values);
        Assert.Equal(new(150, 0), Cleared(Auction(Long with { Mw = 150 })).Rights["long"]);
    }

    [Fact]
    public void A_right_to_a_node_spreads_by_its_weights()
    {
        // 1/4 × 1/3 + 3/4 × 2/3 = 7/12 of it flows on AC.
        var zone = new PricingNode { Id = "zone", Weights = new Dictionary<string, Series> { ["B"] = 1, ["C"] = 3 } };
        var auction = RightsCase.On(Triangle with { Nodes = [zone] }, limitShare: 0.7) with { Bids = [Long with { Sink = "zone" }] };

        Assert.Equal(new(120, 10), Cleared(auction).Rights["long"]);
    }

    [Fact]
    public void No_right_is_sold_across_islands_or_where_no_limit_bounds_it()
    {
        var spur = new Branch { Id = "CD", From = "C", To = "D", Reactance = 0.1 };
        var network = Triangle with { Buses = [.. Triangle.Buses, "D", "isle"], Branches = [.. Triangle.Branches, spur] };
        RightBid[] bids = [Long, Long with { Id = "across", Sink = "isle" }, Long with { Id = "alike", Source = "D" }];

        var result = Cleared(RightsCase.On(network) with { Bids = bids, MinShiftFactor = 0.01 });

        Assert.Equal([150, 0, 0], result.Rights.Values.Select(award => award.Mw));
        Assert.Equal([false, true, true], result.Rights.Values.Select(award => award.LeftOut is not null));
    }

    [Fact]
    public void The_audit_finds_each_way_in_which_a_result_can_be_wrong()
    {
        var auction = Auction(Long, Short, Back);
        var right = Cleared(auction);
        RightsResult With(string id, RightAward award) =>
            right with { Rights = new Dictionary<string, RightAward>(right.Rights) { [id] = award } };
        (RightsResult Result, FindingKind Kind)[] wrong =
        [
            (With("long", new(181, 10)), FindingKind.Limit),
            (With("long", new(170, 10)), FindingKind.Optimality),
            (With("long", new(180, 9)), FindingKind.Price),
            (With("back", new(31, -10)), FindingKind.Limit),
            (With("short", new(0, 0) { LeftOut = "unwelcome" }), FindingKind.Optimality),
            (With("ghost", new(0, 0)), FindingKind.Shape),
            (right with { Limits = [] }, FindingKind.Price),
            (right with { Limits = [.. right.Limits, new(ConstraintKind.Flow, "AB", 1, 1e-9)] }, FindingKind.Optimality),
            (right with { Limits = [.. right.Limits, new(ConstraintKind.Flow, "AC", 1, 1, "none")] }, FindingKind.Price),
            (right with { Revenue = 0 }, FindingKind.Cost),
        ];
        var secured = auction with { Network = auction.Network with { Rules = new() { EveryOutage = true } } };

        Assert.All(wrong, each => Assert.Contains(RightsAudit.Check(auction, each.Result), finding => finding.Kind == each.Kind));
        Assert.Contains(
            RightsAudit.Check(secured, right), finding => finding.Message.StartsWith("after outage:AB", StringComparison.Ordinal));
    }

    [Fact]
    public void An_explanation_adds_up_to_the_price()
    {
        var auction = Auction(Long, Short, Back);

        var answers = RightsExplainer.Explain(auction, Cleared(auction), "back");

        Assert.Equal("Why did back buy 30 of its 30 MW?", answers[0].Question);
        Assert.Equal(new(-10, "for relieving AC by 0.667 MW, at a shadow price of $15.00", "AC"), Assert.Single(answers[1].Terms));
    }

    [Fact]
    public void Random_auctions_pass_the_audit_with_either_solver_and_in_any_order()
    {
        var priced = 0;
        foreach (var seed in RandomRights.Seeds(150))
        {
            var auction = RandomRights.Auction(RandomCase.Of(seed), seed, withHeld: true);

            var result = Cleared(auction);
            var shuffled = Cleared(auction with { Bids = new Dice(seed, coarse: false).Shuffled(auction.Bids) });

            Assert.Equal(result.Rights.OrderBy(award => award.Key), shuffled.Rights.OrderBy(award => award.Key));
            Assert.Equal(result.Value, Cleared(auction, SolverKind.OrTools).Value, tolerance: 0.01);
            Assert.True(result.Revenue > -0.01, $"Seed {seed} pays out {result.Revenue}.");
            priced += result.Limits.Count;
        }

        Assert.True(priced > 100);
    }

    private static RightsCase Auction(params RightBid[] bids) => RightsCase.On(Triangle) with { Bids = bids };

    private static RightsResult Cleared(RightsCase auction, SolverKind solver = SolverKind.Highs)
    {
        var result = RightsAuction.Clear(auction, new ClearingOptions { Solver = solver });
        var findings = RightsAudit.Check(auction, result);
        Assert.True(findings.Count == 0, $"{auction.Network.Name}: {string.Join('\n', findings)}");
        return result;
    }
}

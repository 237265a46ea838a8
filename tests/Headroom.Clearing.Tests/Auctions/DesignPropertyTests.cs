using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Clearing.Tests;

/// <summary>What must hold of the designs on seeded random cases.</summary>
public class DesignPropertyTests
{
    private static readonly string[] Products = ["reg", "spin", "replacement"];

    public static TheoryData<string> Examples => [.. ExpectedResult.Cases()];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_passes_the_audit_under_every_design_and_none_beats_co_optimising(string name)
    {
        var market = InputFile.Read(ExpectedResult.CasePath(name)).Case;
        if (market.Contingencies.Any(contingency => contingency.Resources is { Count: > 0 }))
        {
            var refusal = Assert.Throws<InputException>(() => Under(AuctionDesign.Sequential, market));
            Assert.Contains("needs the 'co-optimised' design", refusal.Message, StringComparison.Ordinal);
            return;
        }

        var costs = Enum.GetValues<AuctionDesign>()
            .Select(design => Under(design, market with { Rules = new() { CallProbability = 0.3 } }).Cost).ToList();

        Assert.All(costs, cost => Assert.True(cost >= costs[0] - 0.01, $"{cost} is below the co-optimised {costs[0]}."));
        Assert.True(costs[(int)AuctionDesign.SmartBuyer] <= costs.Skip(1).Min() + 0.01, "The smart buyer has the least offered cost.");
        Under(AuctionDesign.Sequential, market with { Rules = new() { Energy = EnergyMarket.Balanced } });
    }

    [Fact]
    public void Smart_buyer_prices_never_reverse_unless_a_maximum_binds()
    {
        var (free, sequentialReversals) = (0, 0);
        for (var seed = 0; seed < 60; seed++)
        {
            var market = RandomCase(seed, sellers: 8, regions: true);
            var (smart, sequential) =
                (Under(AuctionDesign.SmartBuyer, market).Periods[0], Under(AuctionDesign.Sequential, market).Periods[0]);
            sequentialReversals += Reverses(sequential) ? 1 : 0;
            if (smart.Requirements.Values.All(requirement => requirement.Price >= 0))
            {
                free++;
                Assert.False(Reverses(smart), $"Seed {seed}");
            }
        }

        Assert.True(free > 20
            && sequentialReversals > 10, $"The cases are too tame: {free} without a binding maximum, {sequentialReversals} reversals.");
    }

    [Fact]
    public void The_rational_buyer_never_pays_more_than_the_other_two()
    {
        var cheaper = 0;
        for (var seed = 0; seed < 60; seed++)
        {
            var market = RandomCase(seed, sellers: 10, regions: seed % 2 == 0);
            var others = Math.Min(Outlay(Under(AuctionDesign.Sequential, market)), Outlay(Under(AuctionDesign.SmartBuyer, market)));
            var rational = Outlay(Under(AuctionDesign.RationalBuyer, market));

            Assert.True(rational <= others + 0.01, $"Seed {seed}: {rational} against {others}.");
            cheaper += rational < others - 0.01 ? 1 : 0;
        }

        Assert.True(cheaper > 10, $"It was cheaper in only {cheaper} cases.");
    }

    [Fact]
    public void The_rational_buyer_matches_brute_force()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var market = RandomCase(seed, sellers: 4, regions: false, mostMw: 4);

            Assert.Equal(LeastOutlay(market), Outlay(Under(AuctionDesign.RationalBuyer, market)), 0.001);
        }
    }

    [Theory]
    [InlineData(AuctionDesign.Sequential)]
    [InlineData(AuctionDesign.SmartBuyer)]
    [InlineData(AuctionDesign.RationalBuyer)]
    public void The_order_of_the_input_changes_no_award(AuctionDesign design)
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var market = RandomCase(seed, sellers: 10, regions: true);
            var reversed = market with { Resources = [.. market.Resources.Reverse()], Requirements = [.. market.Requirements.Reverse()] };
            var (first, second) = (Under(design, market).Periods[0], Under(design, reversed).Periods[0]);

            Assert.All(first.Resources, award => Assert.Equal(award.Value.Reserves, second.Resources[award.Key].Reserves));
        }
    }

    private static MarketResult Under(AuctionDesign design, MarketCase market) =>
        Audited.Clear(market with { Rules = market.Rules.Under(design) });

    private static bool Reverses(PeriodResult period) => period.Resources.Values.Any(award =>
        Products.Zip(Products.Skip(1)).Any(pair => award.Reserves[pair.Second].Price > award.Reserves[pair.First].Price + 1e-6));

    /// <summary>Payment plus shortages.</summary>
    private static double Outlay(MarketResult result) => result.Violations.Sum(violation => violation.Cost)
        + result.Periods[0].Resources.Values.SelectMany(award => award.Reserves.Values).Sum(award => award.Mw * award.Price);

    /// <summary>
    /// Tries every award in whole MW. The rows form two laminar families with whole bounds, so at any prices some optimum is whole.
    /// Awards that agree on each product's total and highest price are kept once.
    /// </summary>
    private static double LeastOutlay(MarketCase market)
    {
        HashSet<((double Mw, double Price) Reg, (double Mw, double Price) Spin, (double Mw, double Price) Last)> purchases = [default];
        foreach (var unit in market.Resources)
        {
            IEnumerable<int> Choices(int p) => Enumerable.Range(0, (int)unit.Reserves[Products[p]].Mw[0] + 1);
            (double, double) Add((double Mw, double Price) held, int p, int mw) =>
                mw == 0 ? held : (held.Mw + mw, Math.Max(held.Price, unit.Reserves[Products[p]].Price[0]));
            purchases =
            [
                .. from held in purchases
                   from a in Choices(0)
                   from b in Choices(1)
                   from c in Choices(2)
                   where a + b + c <= unit.MaxMw[0]
                   select (Add(held.Reg, 0, a), Add(held.Spin, 1, b), Add(held.Last, 2, c)),
            ];
        }

        return purchases.Min(held =>
        {
            (double Mw, double Price)[] products = [held.Reg, held.Spin, held.Last];
            return products.Sum(product => product.Mw * product.Price) + market.Requirements.Select((need, p) =>
                need.Shortage[0].Price[0] * Math.Max(0, need.MinMw!.Value[0] - products.Take(p + 1).Sum(product => product.Mw))).Sum();
        });
    }

    private static MarketCase RandomCase(int seed, int sellers, bool regions, int mostMw = 60)
    {
        var random = new Random(seed);
        var needs = Products.Select(_ => random.Next(1, (sellers * mostMw / 6) + 2)).ToList();
        Requirement[] regional =
        [
            new() { Id = "pocket", Region = "east", Product = "spin", MinMw = random.Next(mostMw) },
            new() { Id = "share", Region = "west", Product = Products[random.Next(3)], MaxMw = random.Next(mostMw * sellers / 3) },
        ];
        return new MarketCase
        {
            Buses = ["east", "west"],
            Branches = [new() { Id = "line", From = "east", To = "west", Reactance = 0.1 }],
            Regions = [new() { Id = "east", Buses = ["east"] }, new() { Id = "west", Buses = ["west"] }],
            Products = [.. Products.Select(id => new Product { Id = id, ResponseMinutes = 10 })],
            Resources = [.. Enumerable.Range(0, sellers).Select(i => new Resource
            {
                Id = $"G{i}",
                Bus = i % 2 == 0 ? "east" : "west",
                Coordinator = "SC",
                MaxMw = random.Next(mostMw / 2, mostMw + 1),
                Energy = [new() { UpToMw = mostMw, Price = 30 }],
                Reserves = Products.ToDictionary(id => id, _ => new ReserveOffer { Mw = random.Next(mostMw), Price = random.Next(25) }),
            })],
            Requirements =
            [
                .. Products.Select((id, p) => new Requirement
                {
                    Id = id,
                    Product = id,
                    MinMw = needs.Take(p + 1).Sum(),
                    Shortage = [new() { Price = random.Next(10, 200) }],
                }),
                .. regions ? regional : [],
            ],
        };
    }
}

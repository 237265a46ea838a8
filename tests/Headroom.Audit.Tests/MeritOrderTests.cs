using Headroom.Formats;
using Headroom.Market;
using Headroom.Market.Passes;
using Headroom.Settlement;

namespace Headroom.Audit.Tests;

public sealed class MeritOrderTests
{
    /// <summary>
    /// The forum's worked hour: 12, 30, 48, 54, 60 and 66 MW are 2, 5, 8, 9, 10 and 11 MWh. Its scan has lost the offers' sizes.
    /// </summary>
    [Fact]
    public void Six_intervals_give_the_forums_prices_and_an_hourly_price_of_16_78()
    {
        var start = new DateTimeOffset(2026, 1, 5, 0, 0, 0, TimeSpan.Zero);
        var hour = Case(100, Unit("base", 5, 100, 100), Unit("a", 10, 12), Unit("b", 12, 18), Unit("c", 15, 24), Unit("d", 20, 30));
        var dayAhead = hour with { PeriodMinutes = 60, Balancing = null };
        var intervals = new[] { 12, 30, 48, 54, 60, 66 }.Select((mw, i) =>
        {
            var market = hour with { Loads = [hour.Loads[0] with { Mw = 100 + mw }] };
            return new ClearedRun(Timeframe.RealTime, start.AddMinutes(10 * i), market, Markets.Audited(market));
        }).ToList();

        var lines = DailyBill.Lines(new DayRecord
        {
            Start = start,
            End = start.AddHours(1),
            Runs = [new ClearedRun(Timeframe.DayAhead, start, dayAhead, Markets.Audited(dayAhead)), .. intervals],
        });

        Assert.Equal([10, 12, 15, 15, 20, 20], intervals.Select(run => Lmp(run.Result)));
        var uninstructed = Assert.Single(lines, line => line is { Charge: Charges.UninstructedEnergy, Subject: "town" });
        Assert.Equal((-45m, 16.78m), (Math.Round(uninstructed.Quantity, 3), Math.Round(uninstructed.Price, 2)));
        Assert.Equal(
            20 + 60 + 120 + 135 + 200 + 220, lines.Where(line => line.Charge == Charges.InstructedEnergy).Sum(line => line.Amount), 1);
        Assert.Equal(0, lines.Sum(line => line.Amount));
    }

    [Fact]
    public void The_example_of_the_docs_passes_over_spin_for_a_dearer_energy_offer()
    {
        var result = Markets.Audited(InputFile.Read(Path.Combine(Paths.Examples, "merit-order", "interval.json")).Case);

        Assert.Equal((110, 120, 15, 31), (Mw(result, "coal"), Mw(result, "hydro"), Mw(result, "gas"), Lmp(result)));
    }

    [Fact]
    public void It_only_buys_although_swapping_a_dear_schedule_for_a_cheap_offer_would_pay()
    {
        var result = Markets.Audited(Case(110, Unit("dear", 90, 200, 100), Unit("cheap", 20, 200)));

        Assert.Equal((100, 10, 20), (Mw(result, "dear"), Mw(result, "cheap"), Lmp(result)));
        Assert.Equal(10 * 20 / 6.0, result.Cost, 0.001);
    }

    [Theory]
    [InlineData(190, 90, 100, 40)]
    [InlineData(100, 0, 100, 40)]
    [InlineData(70, 0, 70, -15)]
    public void It_sells_to_the_highest_bids_and_the_lowest_one_used_sets_the_price(double load, double gas, double wind, double price)
    {
        var result = Markets.Audited(Case(load, Unit("gas", 40, 200, 100), Unit("wind", -15, 200, 100)));

        Assert.Equal((gas, wind, price), (Mw(result, "gas"), Mw(result, "wind"), Lmp(result)));
    }

    [Theory]
    [InlineData(200)]
    [InlineData(200.0000004)]
    [InlineData(199.999997)]
    public void With_no_imbalance_the_next_offer_is_the_price(double load) =>
        Assert.Equal(25, Lmp(Markets.Audited(Case(load, Unit("full", 10, 100, 100), Unit("gas", 40, 200, 60), Unit("coal", 25, 200, 40)))));

    [Fact]
    public void A_slow_unit_moves_only_as_far_as_its_ramp_and_comes_back_as_fast_as_it_can()
    {
        var slow = Unit("slow", 20, 300, 100);
        var fast = Unit("fast", 50, 300, 100);
        MarketResult From(double initialMw, double load) =>
            Markets.Audited(Case(load, (slow.Resource with { RampMwPerMinute = 2, InitialMw = initialMw }, slow.Position), fast));

        var rising = From(100, 250);
        var returning = From(150, 200);

        Assert.Equal((120, 130, 50), (Mw(rising, "slow"), Mw(rising, "fast"), Lmp(rising)));
        Assert.Equal((130, 70, 50), (Mw(returning, "slow"), Mw(returning, "fast"), Lmp(returning)));
    }

    [Fact]
    public void A_regulating_unit_returns_to_its_base_point_and_keeps_its_range()
    {
        var (unit, position) = Unit("agc", 20, 120, 100);
        var agc = (unit with { InitialMw = 118, RampMwPerMinute = 5 }, position with { RegulatingUpMw = 20, RegulatingDownMw = 20 });

        var result = Markets.Audited(Case(118, agc, Unit("other", 35, 50)));

        Assert.Equal((100, 18, 35), (Mw(result, "agc"), Mw(result, "other"), Lmp(result)));
    }

    /// <summary>
    /// The unit has 10 MW free at $20, then 10 of replacement at $20, 10 of non-spin at $20 + 4 and 20 of spin at $20 + 12.
    /// </summary>
    [Theory]
    [InlineData(20, 120, 20)]
    [InlineData(25, 125, 24)]
    [InlineData(45, 130, 30)]
    [InlineData(60, 140, 32)]
    public void Reserves_rank_at_their_energy_price_plus_the_cost_of_replacing_them(double need, double mw, double price)
    {
        var (unit, position) = Unit("holder", 20, 150, 100);
        CallableReserve[] held =
        [
            new() { Product = "spin", Mw = 20, ReplacementPrice = 12 },
            new() { Product = "nonSpin", Mw = 10, ReplacementPrice = 4 },
            new() { Product = "replacement", Mw = 10 },
        ];

        var result = Markets.Audited(Case(100 + need, (unit, position with { Reserves = held }), Unit("other", 30, 20)));

        Assert.Equal((mw, price), (Mw(result, "holder"), Lmp(result)));
    }

    [Theory]
    [InlineData(110, false, 30)]
    [InlineData(150, true, 80)]
    public void A_quick_unit_is_started_only_when_it_is_needed(double load, bool online, double price)
    {
        var (unit, position) = Unit("peaker", 80, 60);
        var peaker = (unit with { MinMw = 20, Commitment = new() { InitialHours = -5, StartMinutes = 5, StartupCost = 100 } }, position);

        var result = Markets.Audited(Case(load, Unit("base", 30, 120, 100), peaker));

        Assert.Equal((online, price), (result.Periods[0].Resources["peaker"].Online, Lmp(result)));
    }

    [Fact]
    public void A_demand_gives_energy_by_consuming_less()
    {
        var (unit, position) = Unit("smelter", 60, 50, 50);

        var result = Markets.Audited(Case(80, Unit("base", 30, 110, 100), (unit with { Kind = ResourceKind.Demand }, position)));

        Assert.Equal((110, 30, 60), (Mw(result, "base"), Mw(result, "smelter"), Lmp(result)));
    }

    /// <summary>The north sends 100 MW south over a path of 100 MW.</summary>
    [Theory]
    [InlineData(50, 230, 150, 130, 20, 45)]
    [InlineData(40, 230, 140, 130, 20, 45)]
    [InlineData(60, 170, 150, 80, 45, 45)]
    [InlineData(20, 200, 120, 100, 20, 45)]
    public void Each_congested_region_has_its_own_auction(
        double north, double south, double hydro, double gas, double northPrice, double southPrice)
    {
        var market = Case(south, Unit("hydro", 20, 300, 150), Unit("gas", 45, 300, 100)).With("hydro", unit => unit with { Bus = "north" });

        var result = Markets.Audited(market with
        {
            Buses = ["hub", "north"],
            Branches = [new() { Id = "path", From = "north", To = "hub", Reactance = 0.1, LimitMw = 100 }],
            Loads = [.. market.Loads, new() { Id = "valley", Bus = "north", Coordinator = "utility", Mw = north }],
        });

        Assert.Equal((hydro, gas, northPrice, southPrice), (Mw(result, "hydro"), Mw(result, "gas"), Lmp(result, "north"), Lmp(result)));
    }

    [Fact]
    public void What_cannot_be_bought_is_a_priced_violation()
    {
        var result = Markets.Audited(Case(130, Unit("base", 30, 124, 100)));

        Assert.Equal(new Violation(ConstraintKind.UnservedEnergy, "hub", 1, 6, 10_000), Assert.Single(result.Violations));
        Assert.Equal(10_000, Lmp(result));
    }

    [Fact]
    public void An_instruction_is_explained_with_its_adder()
    {
        var (unit, position) = Unit("holder", 20, 150, 100);
        var market = Case(140, (unit, position with { Reserves = [new() { Product = "spin", Mw = 20, ReplacementPrice = 12 }] }));

        var answer = ResultExplainer.Explain(market, Markets.Audited(market), new() { Resource = "holder" }).Answers[1];

        Assert.StartsWith("It is scheduled for 100 MW. The operator bought 40 MW, the last at $32.00.", answer.Text);
        Assert.Equal([20, 12], answer.Terms.Select(term => term.Dollars));
    }

    [Fact]
    public void A_case_with_balancing_is_one_interval_of_known_resources()
    {
        var market = Case(100, Unit("base", 30, 120, 100));

        var problems = CaseValidation.Problems(market with { Periods = 2, Resources = [] });

        Assert.Equal(["periods", "balancing.positions"], problems.Select(problem => problem.Field));
    }

    [Fact]
    public void Every_random_interval_passes_the_audit_and_pays_each_offer_used_at_least_its_price() =>
        Markets.ForSeeds(60, Random, (market, _) =>
    {
        var result = Markets.Audited(CaseJson.Read(CaseJson.Write(market)));
        var order = new MeritOrderPasses(market);
        Assert.All(order.PassesOf(result), cleared => CaseValidation.Check(cleared.Pass.Case));
        Assert.All(market.Resources, resource =>
            Assert.NotEmpty(ResultExplainer.Explain(market, result, new() { Resource = resource.Id }).Lines()));

        // A started unit's minimum can displace others, whom make-whole pays.
        var moves = order.Offers.Select(offer => (Offer: offer, Mw: result.EnergyRuns![0].Periods[0].Resources[offer.Resource.Id].EnergyMw))
            .Where(move => Math.Abs(move.Mw - move.Offer.Reach.BaseMw) > 0.5).ToList();
        var plain = moves.TrueForAll(move => move.Offer.Reach.Online is not null);
        foreach (var (offer, mw) in plain ? moves : [])
        {
            var side = Math.Sign(mw - offer.Reach.BaseMw);
            var lmp = Lmp(result, offer.Resource.Bus);
            Assert.True(side * (lmp - offer.Next(mw, above: side < 0)!.PriceAt(mw)) > -0.01, $"{offer.Resource.Id} at {lmp}");
        }

        return plain;
    });

    /// <summary>A random hour, cleared, and then one interval of it with other loads.</summary>
    internal static MarketCase Random(int seed)
    {
        var hour = RandomCase.Of(seed, periods: 1) with { PeriodMinutes = 60 };
        var dice = new Dice(-seed, coarse: false);
        var awards = Markets.Clear(hour).Periods[0].Resources;
        var swing = dice.Pick(0, 0.02, 0.2);
        BalancingPosition Position(Award award) => new()
        {
            ScheduledMw = award.EnergyMw,
            RegulatingUpMw = award.Reserves.GetValueOrDefault("regUp")?.Mw ?? 0,
            RegulatingDownMw = award.Reserves.GetValueOrDefault("regDown")?.Mw ?? 0,
            Reserves = [.. award.Reserves.Where(held => held.Key is "spin" or "nonSpin" or "replacement")
                .Select(held =>
                    new CallableReserve { Product = held.Key, Mw = held.Value.Mw, ReplacementPrice = Math.Max(0, held.Value.Price) })],
        };
        return hour with
        {
            PeriodMinutes = 10,
            Loads = [.. hour.Loads.Select(load => load with { Mw = load.Mw[0] * (1 + (swing * dice.Number(-1, 1))) })],
            Resources = [.. hour.Resources.Select(resource => resource with
            {
                Reserves = new Dictionary<string, ReserveOffer>(),
                InitialMw = resource is { Commitment: null, Virtual: false } && dice.Chance(0.8)
                    ? awards[resource.Id].EnergyMw
                    : resource.InitialMw,
            })],
            Products = [],
            Requirements = [],
            ZoneEvents = [],
            Balancing = new() { Positions = awards.ToDictionary(award => award.Key, award => Position(award.Value)) },
        };
    }

    private static double Mw(MarketResult result, string resource) => Math.Round(result.Periods[0].Resources[resource].EnergyMw, 4);

    private static double Lmp(MarketResult result, string bus = "hub") => Math.Round(result.Periods[0].Buses[bus].Lmp, 4);

    private static (Resource Resource, BalancingPosition Position) Unit(string id, double price, double maxMw, double scheduledMw = 0) => (
        new() { Id = id, Bus = "hub", Coordinator = id, MaxMw = maxMw, Energy = [new() { UpToMw = maxMw, Price = price }] },
        new() { ScheduledMw = scheduledMw });

    private static MarketCase Case(double loadMw, params (Resource Resource, BalancingPosition Position)[] units) => new()
    {
        PeriodMinutes = 10,
        Buses = ["hub"],
        Loads = [new() { Id = "town", Bus = "hub", Coordinator = "utility", Mw = loadMw }],
        Resources = [.. units.Select(unit => unit.Resource)],
        Balancing = new() { Positions = units.ToDictionary(unit => unit.Resource.Id, unit => unit.Position) },
    };
}

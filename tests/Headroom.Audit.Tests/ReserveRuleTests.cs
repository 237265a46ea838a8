using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Tests;

/// <summary>Regional rates, exempt exports, reserves' own bids, forward reserve and corrective actions, mixed with all else.</summary>
public sealed class ReserveRuleTests
{
    private const int Days = 40;

    /// <summary>Those on which equal offers were once undone in an order that rounding chose.</summary>
    private static readonly int[] SeedsThatFoundFaults = [147, 262, 512];

    [Fact]
    public void The_bill_of_every_random_day_passes() => Assert.All(Markets.Seeds(Days).Union(SeedsThatFoundFaults), seed =>
    {
        var day = Day(seed);
        var (_, start, marketCase, result) = day.Runs[0];
        var posted = DayAheadSettlement.Lines(marketCase, result, start, day.Rules);

        Assert.Empty(BillAudit.Check(day, DailyBill.Lines(day)));
        Assert.Empty(BillAudit.CheckDayAhead(marketCase, result, start, posted, day.Rules));
    });

    [Fact]
    public void A_bill_that_overlooks_one_of_the_rules_fails()
    {
        Func<DayRecord, DayRecord>[] oversights =
        [
            day => day with { Rules = day.Rules with { RegionalUserRates = null } },
            day => day with { ForwardReserves = [] },
            day => WithCases(day, one => one with { Settlement = one.Settlement is { } own ? own with { ExemptExports = null } : null }),
            day => WithCases(day, one => one with { Balancing = null }),
            day => WithCases(day, one => one with { Products = [.. one.Products.Select(own => own with { CallProbability = null })] }),
        ];

        Assert.All(oversights, overlook => Assert.Contains(
            Enumerable.Range(1, 5 * Days).Select(Day), day => BillAudit.Check(day, DailyBill.Lines(overlook(day))).Count > 0));
    }

    [Fact]
    public void Every_random_interval_with_reserve_bids_passes_the_audit() => Markets.ForSeeds(30, WithBids, Markets.PassesAudit);

    [Fact]
    public void Every_random_case_with_corrective_actions_passes_the_audit_and_costs_no_more() =>
        Markets.ForSeeds(20, seed => RandomCase.Of(seed, periods: 1), (plain, seed) =>
        {
            var dice = new Dice(-seed, coarse: false);
            CorrectiveAction Action(CorrectiveActionKind kind) => new() { Id = $"{kind}", Kind = kind, Mw = dice.Number(0, 40) };
            var actions = Array.ConvertAll(Enum.GetValues<CorrectiveActionKind>(), Action);
            var market = plain with { ZoneEvents = [.. plain.ZoneEvents.Select(one => one with { CorrectiveActions = actions })] };

            Assert.True(Markets.Audited(market).Cost <= Markets.Clear(plain).Cost + 0.01);
            return plain.ZoneEvents.Count > 0;
        });

    private static MarketCase WithBids(int seed)
    {
        var market = MeritOrderTests.Random(seed);
        var dice = new Dice(seed, coarse: false);
        CallableReserve Reserve(string product) => new()
        {
            Product = product,
            Mw = dice.Number(0, 30),
            ReplacementPrice = dice.Pick(0, dice.Number(0, 10)),
            EnergyPrice = dice.Pick<double?>(null, dice.Number(-10, 90), dice.Number(10, 50)),
        };
        var positions = market.Balancing!.Positions.ToDictionary(
            own => own.Key, own => own.Value with { Reserves = [Reserve("spin"), Reserve("replacement")] });
        return market with { Balancing = new() { Positions = positions } };
    }

    private static DayRecord WithCases(DayRecord day, Func<MarketCase, MarketCase> change) =>
        day with { Runs = [.. day.Runs.Select(run => run with { Case = change(run.Case) })] };

    private static DayRecord Day(int seed)
    {
        var dice = new Dice(-seed, coarse: false);
        var day = RandomDay.Of(seed);
        BalancingPosition Position() => new()
        {
            ScheduledMw = dice.Number(0, 100),
            Reserves = [new() { Product = "spin", Mw = dice.Number(0, 60), EnergyPrice = dice.Number(0, 40) }],
        };
        IEnumerable<Requirement> Needs(Product product) =>
            from region in new[] { "city", "country", Region.System }
            where dice.Chance(0.6)
            select new Requirement { Id = $"{region}-{product.Id}", Product = product.Id, Region = region, MinMw = dice.Pick(0, 20, 70) };
        MarketCase Changed(MarketCase one) => one with
        {
            Products = [.. one.Products.Select(product => product with { CallProbability = dice.Pick<double?>(null, 0, 0.3) })],
            Regions = [.. one.Regions, new() { Id = "country", Buses = ["far"] }],
            Requirements = [.. one.Requirements, .. one.Products.SelectMany(Needs)],
            ZoneEvents = dice.Chance(0.5) ? one.ZoneEvents : [],
            Balancing = one.Balancing is null ? null : new() { Positions = RandomRun.Units.ToDictionary(id => id, _ => Position()) },
            Settlement = one.Settlement is not { } recorded ? null : recorded with
            {
                ExemptExports = [new() { Id = "mill", IsLoad = true, Mw = dice.Number(0, 150), Products = ["spin", "nonSpin"] }],
            },
        };

        var forward = new ForwardReserve
        {
            Contract = "forward",
            Coordinator = "gas",
            Resource = "gas",
            Bus = "hub",
            Product = "spin",
            Start = day.Start,
            Mw = 30,
            ShortMw = dice.Pick(0, 12),
            Price = 1.5,
        };
        return WithCases(day, Changed) with { Rules = day.Rules with { RegionalUserRates = true }, ForwardReserves = [forward] };
    }
}

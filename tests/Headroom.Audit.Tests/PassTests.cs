using Headroom.Audit.Passes;
using Headroom.Clearing;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Tests;

/// <summary>
/// The engine and the audit derive each pass with the same code. A fault in that code is played here by giving it a misread case: every
/// pass then agrees with its own derived case, and only the audit's own reading of the true one can notice.
/// </summary>
public sealed class PassTests
{
    private static readonly Dictionary<string, Func<MarketCase, MarketCase>> Misreadings = new()
    {
        ["no replacement price"] = each => Positions(each, position => position with { Reserves = [] }),
        ["no regulating range"] = each => Positions(each, position => position with { RegulatingUpMw = 0 }),
        ["base points too low"] = each => Positions(each, position => position with { ScheduledMw = 0.9 * position.ScheduledMw }),
        ["no ramp"] = each => each.With("coal", unit => unit with { RampMwPerMinute = null }),
        ["half the ramp"] = each => each.With("coal", unit => unit with { RampMwPerMinute = 0.5 }),
        ["a dearer offer"] = each => each.With("gas", unit => unit with { Energy = [new() { UpToMw = 100, Price = 41 }] }),
        ["a free start"] = each => each.With("peaker", unit => unit with { Commitment = unit.Commitment! with { StartupCost = 0 } }),
        ["a minimum down time"] = each =>
            each.With("peaker", unit => unit with { Commitment = unit.Commitment! with { MinDownHours = 9 } }),
        ["a lossless battery"] = each =>
            each.With("battery", unit => unit with { Storage = unit.Storage! with { DischargeEfficiency = 1 } }),
        ["no losses"] = each => each with { Losses = null },
        ["less load"] = each => each with { Loads = [.. each.Loads.Select(load => load with { Mw = load.Mw[0] - 1 })] },
        ["a wider line"] = each => each with { Branches = [each.Branches[0] with { LimitMw = 500 }] },
        ["no balanced schedule"] = each => each.With("hydro", unit => unit with { Coordinator = "merchant" }),
    };

    [Theory]
    [InlineData("no replacement price", FindingKind.Cost)]
    [InlineData("no replacement price", FindingKind.Price)]
    [InlineData("no regulating range", FindingKind.Limit)]
    [InlineData("base points too low", FindingKind.Cost)]
    [InlineData("no ramp", FindingKind.Limit)]
    [InlineData("half the ramp", FindingKind.Quantity)]
    [InlineData("a dearer offer", FindingKind.Cost)]
    [InlineData("a free start", FindingKind.Cost)]
    [InlineData("a minimum down time", FindingKind.Quantity)]
    [InlineData("a lossless battery", FindingKind.Quantity)]
    [InlineData("no losses", FindingKind.Quantity)]
    [InlineData("less load", FindingKind.Shape)]
    [InlineData("a wider line", FindingKind.Shape)]
    public void A_fault_in_deriving_the_merit_order_is_noticed(string misreading, FindingKind kind)
    {
        Dictionary<string, BalancingPosition> positions = new()
        {
            ["coal"] = new() { ScheduledMw = 100 },
            ["gas"] = new() { ScheduledMw = 60, RegulatingUpMw = 10 },
            ["hydro"] = new() { ScheduledMw = 80, Reserves = [new() { Product = "spin", Mw = 20, ReplacementPrice = 9 }] },
        };

        AssertNoticed(Grid() with { PeriodMinutes = 10, Balancing = new() { Positions = positions } }, misreading, kind);
    }

    [Theory]
    [InlineData(EnergyMarket.Nodal, "a wider line", FindingKind.Limit)]
    [InlineData(EnergyMarket.Nodal, "no losses", FindingKind.Quantity)]
    [InlineData(EnergyMarket.Nodal, "no ramp", FindingKind.Limit)]
    [InlineData(EnergyMarket.Exchange, "less load", FindingKind.Limit)]
    [InlineData(EnergyMarket.Exchange, "a dearer offer", FindingKind.Optimality)]
    [InlineData(EnergyMarket.Balanced, "a wider line", FindingKind.Limit)]
    [InlineData(EnergyMarket.Balanced, "no balanced schedule", FindingKind.Limit)]
    public void A_fault_in_deriving_the_energy_schedule_is_noticed(EnergyMarket energy, string misreading, FindingKind kind) =>
        AssertNoticed(Grid() with { Rules = new() { Design = AuctionDesign.Sequential, Energy = energy } }, misreading, kind);

    [Theory]
    [InlineData(PricingMethod.Extended, "a free start", FindingKind.Price)]
    [InlineData(PricingMethod.ExtendedOnline, "a dearer offer", FindingKind.Price)]
    [InlineData(PricingMethod.ConvexHull, "a wider line", FindingKind.Shape)]
    public void A_fault_in_deriving_extended_prices_is_noticed(PricingMethod pricing, string misreading, FindingKind kind) =>
        AssertNoticed(Grid() with { Rules = new() { Pricing = pricing } }, misreading, kind);

    [Fact]
    public void Each_result_reports_its_own_passes_and_keeps_them_in_the_released_fields()
    {
        var rules = new MarketRules { Design = AuctionDesign.SmartBuyer, Energy = EnergyMarket.Balanced, Pricing = PricingMethod.Extended };

        var result = Markets.Audited(Grid() with { Rules = rules });

        Assert.Equal(["energy", "congestion", "reserves"], result.Passes!.Select(pass => pass.Name));
        Assert.Equal([.. result.EnergyRuns!.Select(pass => pass.Cost), result.Cost], result.Passes!.Select(pass => pass.Cost));
        Assert.Equal(["dispatch", "relaxed"], result.EnergyRuns![0].Passes!.Select(pass => pass.Name));
        Assert.Equal(result.EnergyRuns[0].Extended!.Relaxed.Cost, result.EnergyRuns[0].Passes![1].Cost);
        Assert.Null(Markets.Audited(Grid()).Passes);
    }

    [Fact]
    public void A_result_may_leave_out_the_report_but_not_give_another()
    {
        var marketCase = Grid() with { Rules = new() { Pricing = PricingMethod.Extended } };
        var result = Markets.Audited(marketCase);

        Assert.Empty(ResultAudit.Check(marketCase, result with { Passes = null }));
        Assert.Equal(
            "shape: passes: its rules call for dispatch, then relaxed.",
            Assert.Single(ResultAudit.Check(marketCase, result with { Passes = [result.Passes![0]] })).ToString());
    }

    private static void AssertNoticed(MarketCase marketCase, string misreading, FindingKind kind)
    {
        Markets.Audited(marketCase);
        var misread = Misreadings[misreading](marketCase);
        var result = MarketClearing.Clear(misread, new() { Gap = 0, Threads = 1 });
        Assert.Empty(ResultAudit.Check(misread, result));

        var findings = new Findings();
        PassAudit.Check(marketCase, PassSequence.Of(misread)!, result, findings);

        Assert.Contains(kind, findings.ToList().Select(finding => finding.Kind));
    }

    private static MarketCase Positions(MarketCase marketCase, Func<BalancingPosition, BalancingPosition> change) => marketCase with
    {
        Balancing = new() { Positions = marketCase.Balancing!.Positions.ToDictionary(each => each.Key, each => change(each.Value)) },
    };

    /// <summary>Cheap hydro lies behind a line that it fills, and the utility that owns it has the load and the gas unit.</summary>
    private static MarketCase Grid() => new()
    {
        Buses = ["city", "north"],
        Branches = [new() { Id = "path", From = "north", To = "city", Reactance = 0.1, LimitMw = 90 }],
        Losses = new() { Factors = new Dictionary<string, Series> { ["north"] = 0.02 } },
        Loads = [new() { Id = "town", Bus = "city", Coordinator = "utility", Mw = 340 }],
        Resources =
        [
            Unit("hydro", 100, 10) with { Bus = "north", Coordinator = "utility" },
            Unit("coal", 300, 20) with { InitialMw = 100, RampMwPerMinute = 1 },
            Unit("gas", 100, 40) with { Coordinator = "utility" },
            Unit("peaker", 80, 90) with { MinMw = 10, Commitment = new() { InitialHours = -2, StartMinutes = 5, StartupCost = 300 } },
            Unit("battery", 10, 30) with
            {
                Kind = ResourceKind.Storage,
                Storage = new() { MaxMwh = 40, InitialMwh = 30, MaxChargeMw = 10, DischargeEfficiency = 0.9 },
            },
        ],
    };

    private static Resource Unit(string id, double maxMw, double price) =>
        new() { Id = id, Bus = "city", Coordinator = id, MaxMw = maxMw, Energy = [new() { UpToMw = maxMw, Price = price }] };
}

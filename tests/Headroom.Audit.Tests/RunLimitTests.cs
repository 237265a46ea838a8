using Headroom.Market;

namespace Headroom.Audit.Tests;

/// <summary>Limits on energy and starts, and storage targets. The example's figures are worked in its expected result.</summary>
public sealed class RunLimitTests
{
    private static readonly MarketCase Example = Markets.Example("run-limits");

    [Fact]
    public void A_result_that_ignores_either_limit_fails_the_audit()
    {
        var noEnergyLimit = Markets.Clear(Example.With("hydro", hydro => hydro with { MaxEnergyMwh = null }));
        var noStartLimit = Markets.Clear(Example.With("peaker", unit => WithStarts(unit, null)));

        Assert.Equal(8_800, noStartLimit.Cost);
        Assert.Contains(ResultAudit.Check(Example, noEnergyLimit), finding => finding.Message.StartsWith("maximumEnergy is broken by 80"));
        Assert.Contains(ResultAudit.Check(Example, noStartLimit), finding => finding.Message.StartsWith("maximumStarts is broken by 1"));
    }

    [Fact]
    public void A_price_on_an_energy_limit_that_is_not_reached_fails_the_audit()
    {
        var findings = ResultAudit.Check(Example.With("hydro", hydro => hydro with { MaxEnergyMwh = 61 }), Markets.Clear(Example));

        Assert.Equal(FindingKind.Optimality, Assert.Single(findings).Kind);
    }

    /// <summary>In half-hours, 30 MWh buy the same MW as 60 did in hours, at the same worth for each MWh.</summary>
    [Fact]
    public void The_price_of_an_energy_limit_is_per_MWh_whatever_the_period()
    {
        var result = Markets.Audited(Example.With("hydro", hydro => hydro with { MaxEnergyMwh = 30 }) with { PeriodMinutes = 30 });

        Assert.Equal(-65, result.Periods[2].ShadowPrices.Single(price => price.Kind == ConstraintKind.MaximumEnergy).Price);
    }

    /// <summary>Two starts and 2 × 20 MWh are forced, against limits of one start and 25 MWh.</summary>
    [Fact]
    public void Limits_that_a_unit_cannot_keep_are_named_violations()
    {
        var forced = Example.With("peaker", unit => unit with
        {
            MaxEnergyMwh = 25,
            Commitment = unit.Commitment! with { FixedOnline = [true, false, true] },
        });

        Assert.Equal(
            [(ConstraintKind.MaximumEnergy, 3, 15.0), (ConstraintKind.MaximumStarts, 3, 1)],
            Markets.Audited(forced).Violations.Select(violation => (violation.Kind, violation.Period, violation.Mw)));
    }

    [Fact]
    public void The_limits_are_explained()
    {
        Assert.Contains("$5.00 as it offered + $65.00 because its energy over the run is limited", Explained(Example, "hydro"));
        Assert.Contains("But it is allowed no start", Explained(Example.With("peaker", unit => WithStarts(unit, 0)), "peaker"));
    }

    /// <summary>
    /// In half an hour a full battery gives 20 MWh at 40 MW, which takes 25 from its level. Ten of those are above its target, so it sells
    /// 16 MW at its $10 and the rest at 10 + 400 ÷ 0.8 = $510.
    /// </summary>
    [Theory]
    [InlineData(110, 10, 10, 0.5 * 10 * 10)]
    [InlineData(130, 16, 60, 0.5 * ((16 * 10) + (14 * 60)))]
    [InlineData(180, 30, 510, 0.5 * ((30 * 10) + (50 * 60)) + (8.75 * 400))]
    public void A_battery_leaves_its_target_only_for_more_than_its_price(double loadMw, double mw, double lmp, double cost)
    {
        var market = BatteryCase(loadMw);
        var positions = new Dictionary<string, BalancingPosition> { ["base"] = new() { ScheduledMw = 100 } };
        MarketCase[] designs =
        [
            market,
            market with { Rules = new() { Design = AuctionDesign.Sequential } },
            market with { Balancing = new() { Positions = positions } },
        ];

        Assert.All(designs.Select(each => Markets.Audited(each)), result =>
        {
            Assert.Equal(mw, result.Periods[0].Resources["battery"].EnergyMw);
            Assert.Equal(lmp, result.Periods[0].Buses["hub"].Lmp);
            Assert.Equal(cost, result.Cost, 0.001);
            Assert.Empty(result.Violations);
        });
    }

    [Fact]
    public void A_missed_target_is_explained_and_a_result_that_ignores_it_fails_the_audit()
    {
        var ignored = BatteryCase(130).With("battery", unit => unit with { Storage = unit.Storage! with { TargetPrice = 0 } });

        Assert.Contains("$3,500.00  for ending 8.75 MWh short", Explained(BatteryCase(180), "battery"));
        Assert.Equal(
            [FindingKind.Optimality, FindingKind.Cost],
            ResultAudit.Check(BatteryCase(130), Markets.Clear(ignored)).Select(finding => finding.Kind));
    }

    private static Resource WithStarts(Resource unit, int? most) => unit with { Commitment = unit.Commitment! with { MaxStarts = most } };

    private static string Explained(MarketCase market, string resource) =>
        string.Join('\n', ResultExplainer.Explain(market, Markets.Audited(market), new() { Resource = resource }).Lines());

    private static MarketCase BatteryCase(double loadMw)
    {
        static Resource Offering(string id, double mw, double price) =>
            new() { Id = id, Bus = "hub", Coordinator = "acme", MaxMw = mw, Energy = [new() { UpToMw = mw, Price = price }] };
        var storage = new EnergyStore { MaxMwh = 100, InitialMwh = 100, DischargeEfficiency = 0.8, TargetMwh = 90, TargetPrice = 400 };
        return new MarketCase
        {
            PeriodMinutes = 30,
            Buses = ["hub"],
            Loads = [new() { Id = "town", Bus = "hub", Coordinator = "city", Mw = loadMw }],
            Resources =
            [
                Offering("base", 100, 0),
                Offering("gas", 50, 60),
                Offering("battery", 40, 10) with { Kind = ResourceKind.Storage, Storage = storage },
            ],
        };
    }
}

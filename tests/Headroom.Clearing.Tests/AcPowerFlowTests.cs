using System.Text.Json;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Clearing.Tests;

public sealed class AcPowerFlowTests
{
    private static readonly MarketCase SevenBus = InputFile.Read(Path.Join(Paths.Examples, "networks", "seven-bus-35.raw")).Case;

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("psse/IEEE_14_bus.raw")]
    [InlineData("psse/IEEE_14_bus_rev35.raw")]
    [InlineData("psse/IEEE_118_bus.raw")]
    [InlineData("matpower/case_ACTIVSg200.m")]
    [InlineData("matpower/case_ACTIVSg2000.m")]
    [InlineData("pglib-opf/pglib_opf_case14_ieee.m")]
    [InlineData("pglib-opf/pglib_opf_case118_ieee.m")]
    [InlineData("pglib-opf/pglib_opf_case1354_pegase.m")]
    public void It_matches_MATPOWER(string file)
    {
        var name = Path.GetFileName(file).Replace("_rev35", "", StringComparison.Ordinal);
        var expected = JsonElement.Parse(File.ReadAllText(PublicData.Require($"ac-power-flow/{name}.expected.json")));

        var flow = Solve(InputFile.Read(PublicData.Require(file), new() { Ac = true }).Case);

        Assert.Equal(expected.GetProperty("lossesMw").GetDouble(), flow.LossesMw!.Value, 0.001);
        Assert.All(expected.GetProperty("buses").EnumerateObject(), bus =>
        {
            Assert.Equal(bus.Value.GetProperty("voltagePu").GetDouble(), flow.Buses[bus.Name].VoltagePu, 1e-5);
            Assert.Equal(bus.Value.GetProperty("angleDegrees").GetDouble(), flow.Buses[bus.Name].AngleDegrees, 0.001);
        });
    }

    /// <summary>At unity power factor V = cos δ and P = sin 2δ ÷ 2x, so 250 MW over 0.1 per unit gives δ = 15°.</summary>
    [Fact]
    public void Two_buses_match_the_closed_form()
    {
        var far = Solve(TwoBuses(new() { Id = "B", LoadMw = 250 })).Buses["B"];

        Assert.Equal(-15, far.AngleDegrees, 1e-6);
        Assert.Equal(Math.Cos(double.DegreesToRadians(15)), far.VoltagePu, 1e-7);
    }

    /// <summary>A reactive current of 1 per unit drops 0.1 across the line, whatever the voltage.</summary>
    [Fact]
    public void A_constant_current_load_follows_the_voltage() =>
        Assert.Equal(0.9, Solve(TwoBuses(new() { Id = "B", CurrentLoadMvar = 100 })).Buses["B"].VoltagePu, 1e-7);

    /// <summary>The line can deliver 500 MW at most.</summary>
    [Fact]
    public void Beyond_the_nose_of_the_curve_it_says_where_it_failed()
    {
        var flow = Solve(TwoBuses(new() { Id = "B", LoadMw = 600 }));

        Assert.False(flow.Converged);
        Assert.Empty(flow.Buses);
        Assert.Equal("B", flow.Failure!.Buses[0].Bus);
        Assert.Contains("across branch line", flow.Failure.Message, StringComparison.Ordinal);
    }

    /// <summary>Held at 10 Mvar, B draws 90 net, so V·(1 − V) ÷ 0.1 = 0.9 and V = 0.9.</summary>
    [Fact]
    public void A_generator_at_its_reactive_limit_lets_the_voltage_go()
    {
        var market = TwoBuses(new() { Id = "B", LoadMvar = 100 }, new AcGenerator { Bus = "B", VoltagePu = 1, MaxMvar = 10 });

        var held = Solve(market, new() { ReactiveLimits = true });

        Assert.Equal([new AcViolation(AcLimit.Reactive, "B", 100, 10)], Solve(market).Violations);
        Assert.Equal(0.9, held.Buses["B"].VoltagePu, 1e-7);
        Assert.Equal(10, held.Buses["B"].GenerationMvar, 1e-5);
        Assert.Empty(held.Violations);
    }

    [Fact]
    public void With_reactive_limits_each_generator_holds_its_voltage_or_is_at_the_limit_on_that_side()
    {
        var market = InputFile.Read(PublicData.Require("pglib-opf/pglib_opf_case118_ieee.m"), new() { Ac = true }).Case;
        var swing = market.Ac!.Buses.Single(bus => bus.Swing).Id;

        var flow = Solve(market, new() { ReactiveLimits = true, DistributedSlack = true });

        Assert.Contains("reactive limit", Assert.Single(flow.Warnings), StringComparison.Ordinal);
        Assert.All(market.Ac.Generators.Where(unit => unit.Bus != swing), unit =>
        {
            var bus = flow.Buses[unit.Bus];
            var least = bus.VoltagePu < unit.VoltagePu - 1e-6 ? unit.MaxMvar : unit.MinMvar;
            var most = bus.VoltagePu > unit.VoltagePu + 1e-6 ? unit.MinMvar : unit.MaxMvar;
            Assert.InRange(bus.GenerationMvar, least!.Value - 0.001, most!.Value + 0.001);
        });
    }

    [Fact]
    public void An_island_with_no_generator_is_dead_and_one_with_no_swing_bus_is_given_one()
    {
        var market = TwoBuses(new() { Id = "B", LoadMw = 10 }, new AcGenerator { Bus = "D", VoltagePu = 1.02 });
        var ac = market.Ac! with { Buses = [.. market.Ac!.Buses, new() { Id = "C", LoadMw = 7 }] };

        var flow = Solve(market with { Buses = ["A", "B", "C", "D"], Ac = ac });

        Assert.Equal(0, flow.Buses["C"].VoltagePu);
        Assert.Equal(1.02, flow.Buses["D"].VoltagePu);
        Assert.Contains("7 MW of load are left dead: C", flow.Warnings[0], StringComparison.Ordinal);
        Assert.EndsWith(": D.", flow.Warnings[1], StringComparison.Ordinal);
    }

    [Fact]
    public void A_distributed_slack_shares_in_proportion_to_output()
    {
        var flow = Solve(SevenBus, new() { DistributedSlack = true });

        Assert.Equal(100 / 70.0, flow.Buses["1"].GenerationMw / flow.Buses["2"].GenerationMw, 1e-6);
        Assert.Equal(170 + flow.BalancingMw!.Value, flow.Buses["1"].GenerationMw + flow.Buses["2"].GenerationMw, 1e-5);
    }

    /// <summary>The DC model sees 250 MW on a line of 255 MVA. Its sending end also supplies the line's own Mvar: 250 ÷ cos 15°.</summary>
    [Fact]
    public void A_dispatch_within_its_MW_limits_can_break_MVA_and_voltage_limits()
    {
        var market = TwoBuses(new() { Id = "B", LoadMw = 1, MinVoltagePu = 0.97 }) with
        {
            Nodes = [new() { Id = "zone", Weights = new Dictionary<string, Series> { ["B"] = 1 } }],
            Loads = [new() { Id = "town", Bus = "zone", Coordinator = "SC", Mw = [100, 250] }],
            Periods = 2,
        };
        var result = Audited.Clear(market);

        var broken = AcPowerFlow.Check(market, result, 2, cancellation: Stop).Violations;

        Assert.Empty(AcPowerFlow.Check(market, result, 1, cancellation: Stop).Violations);
        Assert.Equal([(AcLimit.Voltage, "B"), (AcLimit.Overload, "line")], broken.Select(each => (each.Kind, each.Subject)));
        Assert.Equal(250 / Math.Cos(double.DegreesToRadians(15)), broken[1].Value, 1e-4);
        Assert.Throws<InputException>(() => AcPowerFlow.Check(SevenBus, result, 1, cancellation: Stop));
    }

    /// <summary>The unit at bus 2 is held at its output, so the unit at the reference bus makes up each change of load.</summary>
    [Theory]
    [InlineData("4")]
    [InlineData("5")]
    [InlineData("6")]
    public void A_loss_factor_is_what_one_more_MW_costs_in_the_power_flow(string bus)
    {
        var market = SevenBus with { Resources = [SevenBus.Resources[0], SevenBus.Resources[1] with { MinMw = 70, MaxMw = 70 }] };
        var point = AcPowerFlow.Check(market, Audited.Clear(market), 1, cancellation: Stop);
        double SwingMw(double moreLoadMw) => Solve(market with
        {
            Ac = market.Ac! with
            {
                Buses = [.. market.Ac!.Buses.Select(
                    each => each with { LoadMw = each.LoadMw + each.ShuntMw + (each.Id == bus ? moreLoadMw : 0), ShuntMw = 0 })],
                Generators = [.. market.Ac.Generators.Select(each => each with { Mw = point.Buses[each.Bus].GenerationMw })],
            },
        }).Buses["1"].GenerationMw;

        var (lossy, warnings) = AcLossFactors.Derive(market, cancellation: Stop);

        Assert.Empty(warnings);
        Assert.Equal(SwingMw(0.5) - SwingMw(-0.5), 1 - lossy.Losses!.Factors[bus][0], 1e-5);
        Assert.Equal(point.LossesMw!.Value, Audited.Clear(lossy).Periods[0].LossesMw, 0.01 * point.LossesMw.Value);
    }

    [Fact]
    public void A_period_with_no_power_flow_gets_no_loss_factors_and_a_warning()
    {
        var market = TwoBuses(new() { Id = "B" }) with
        {
            Periods = 2,
            Loads = [new() { Id = "town", Bus = "B", Coordinator = "SC", Mw = [100, 900] }],
        };
        market = market with { Ac = market.Ac! with { Branches = [market.Ac!.Branches[0] with { Resistance = 0.01 }] } };

        var (lossy, warnings) = AcLossFactors.Derive(market, cancellation: Stop);

        Assert.StartsWith("Period 2 has no loss factors", Assert.Single(warnings), StringComparison.Ordinal);
        Assert.InRange(lossy.Losses!.Factors["B"][0], -0.022, -0.02);
        Assert.Equal(0, lossy.Losses.Factors["B"][1]);
    }

    private static PowerFlowResult Solve(MarketCase market, PowerFlowOptions? options = null)
    {
        CaseValidation.Check(market);
        return AcPowerFlow.Solve(market, options, Stop);
    }

    private static MarketCase TwoBuses(AcBus far, params AcGenerator[] more) => new()
    {
        Buses = ["A", "B"],
        Branches = [new() { Id = "line", From = "A", To = "B", Reactance = 0.1 }],
        Resources = [new() { Id = "unit", Bus = "A", Coordinator = "SC", MaxMw = 1000, Energy = [new() { UpToMw = 1000, Price = 20 }] }],
        Ac = new()
        {
            Buses = [new() { Id = "A", Swing = true }, far],
            Branches = [new() { Id = "line", From = "A", To = "B", Reactance = 0.1, LimitMva = 255 }],
            Generators = [new() { Bus = "A", Resource = "unit", VoltagePu = 1 }, .. more],
        },
    };
}

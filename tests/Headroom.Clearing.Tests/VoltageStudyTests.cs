using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Clearing.Tests;

public sealed class VoltageStudyTests
{
    private static readonly MarketCase TwoLines =
        InputFile.Read(Path.Join(Paths.Examples, "networks", "two-lines.m"), new() { Ac = true }).Case with
        {
            Regions = [new() { Id = "town", Buses = ["2"] }, new() { Id = "plant", Buses = ["1"] }],
        };

    private static readonly VoltageStudyOptions EveryOutage = new() { EveryOutage = true };

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Fact]
    public void A_town_on_two_lines()
    {
        var study = VoltageStudy.Of(TwoLines, EveryOutage, Stop);

        foreach (var (row, state) in DocumentedTable.Rows("voltage.md", "A town on two lines").Zip(study.States))
        {
            Assert.Equal(row[0], state.Outage is null ? "intact" : $"without {state.Outage}");
            Assert.Equal(row[2], state.Converged ? FormattableString.Invariant($"{state.Violations.Single().Value:0.0000}") : "collapse");
            Assert.Equal(DocumentedTable.Figure(row[3]), state.SupportMvar!["2"], 0.005);
            Assert.Equal(50 - DeliveredMvar(DocumentedTable.Figure(row[1]), 0.95), state.SupportMvar["2"], 0.001);
        }

        Assert.Equal((false, 2), (study.Secure, study.OutagesStudied));
        Assert.Equal([("system", 70.408, "l1"), ("town", 70.408, "l1"), ("plant", 0, null)], Supplies(study));
        Assert.Contains("trip:g1", Assert.Single(study.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_margin_widens_the_limits_only_after_an_outage()
    {
        var study = VoltageStudy.Of(TwoLines, EveryOutage with { EmergencyMarginPu = 0.05 }, Stop);

        Assert.Equal(50 - DeliveredMvar(0.1, 0.95), study.States[0].SupportMvar!["2"], 0.001);
        Assert.Equal(50 - DeliveredMvar(0.2, 0.90), study.States[1].SupportMvar!["2"], 0.001);
    }

    /// <summary>With no real power, (V − 1) × V ÷ X flows back along the lines at V = 1.05, and the rest must be absorbed.</summary>
    [Fact]
    public void A_voltage_that_is_too_high_needs_absorption()
    {
        var study = VoltageStudy.Of(WithTown(town => town with { LoadMw = 0, LoadMvar = -80 }), EveryOutage, Stop);

        Assert.Equal(-(80 - (100 * 0.05 * 1.05 / 0.1)), study.States[0].SupportMvar!["2"], 0.001);
        Assert.Equal(new ReactiveNeed("town", 0, 80 - 26.25) { AbsorbOutage = "l1" }, study.Needs[1]);
    }

    [Fact]
    public void A_unit_in_the_town_meets_the_need_as_far_as_its_band_reaches()
    {
        var unit = new AcGenerator { Bus = "2", Resource = "local", VoltagePu = 1, MinMvar = -10, MaxMvar = 100 };
        var supported = TwoLines with { Ac = TwoLines.Ac! with { Generators = [.. TwoLines.Ac.Generators, unit] } };
        var lines = supported with { Contingencies = [new() { Id = "one line", Branches = ["l2"] }] };
        var bands = new Dictionary<string, ReactiveBand> { ["local"] = new(30, 30) };

        var held = VoltageStudy.Of(lines, new() { Bands = bands }, Stop);

        Assert.True(VoltageStudy.Of(lines, null, Stop).Secure);
        Assert.Equal(("town", 40.408, "one line"), Supplies(held).ElementAt(1));
        Assert.Contains(held.Warnings, warning => warning.EndsWith("whole of their band: local.", StringComparison.Ordinal));
    }

    /// <summary>The town's own 100 MW halve the flow. Once they are lost the lines carry all 200 MW again.</summary>
    [Fact]
    public void A_dispatch_is_studied_without_each_unit_that_a_contingency_loses()
    {
        var local = TwoLines.Resources[0] with { Id = "local", Bus = "2", MaxMw = 100, Energy = [new() { UpToMw = 100, Price = 1 }] };
        var market = TwoLines with { Resources = [.. TwoLines.Resources, local] };
        var result = MarketClearing.Clear(market, new(), Stop);

        var tripped = market with { Contingencies = [new() { Id = "trip", Resources = ["local"] }] };
        var study = VoltageStudy.OfDispatch(tripped, result, 1, null, Stop);

        Assert.Equal(50 - DeliveredMvar(0.1, 0.95, powerPu: 1), study.States[0].SupportMvar!["2"], 0.001);
        Assert.Equal(50 - DeliveredMvar(0.1, 0.95), study.States[1].SupportMvar!["2"], 0.001);
    }

    [Fact]
    public void Load_that_no_support_can_serve_is_named_and_not_called_secure()
    {
        var study = VoltageStudy.Of(WithTown(town => town with { LoadMw = 600 }), EveryOutage, Stop);

        Assert.False(study.Secure);
        Assert.Null(study.States[1].SupportMvar);
        Assert.Contains(study.Warnings, warning => warning.EndsWith("leave them out: l1, l2.", StringComparison.Ordinal));
    }

    [Fact]
    public void A_network_in_which_nothing_holds_a_voltage_is_not_secure() =>
        Assert.False(VoltageStudy.Of(TwoLines with { Ac = TwoLines.Ac! with { Generators = [] } }, null, Stop).Secure);

    /// <summary>The support is put in as fixed injections, and the plain power flow is asked whether it is enough and all needed.</summary>
    [Theory]
    [InlineData("pglib-opf/pglib_opf_case14_ieee__api.m")]
    [InlineData("pglib-opf/pglib_opf_case24_ieee_rts.m")]
    public void On_a_meshed_network_the_support_holds_each_bus_just_at_its_limit(string file)
    {
        var market = InputFile.Read(PublicData.Require(file), new() { Ac = true }).Case;
        var ac = market.Ac!;

        var study = VoltageStudy.Of(market, EveryOutage with { DistributedSlack = true }, Stop);

        var supported = study.States.Where(state => state is { Converged: true, SupportMvar.Count: > 0 })
            .Where(state => state.Violations.Any(violation => violation.Kind == AcLimit.Voltage)).ToList();
        Assert.NotEmpty(supported);
        Assert.All(supported, state =>
        {
            double Excess(double share)
            {
                var network = ac with
                {
                    Branches = [.. ac.Branches.Where(branch => branch.Id != state.Outage)],
                    Generators = ac.Generators.Where(unit => Contingency.TripId(unit.Resource!) != state.Outage)
                        .Concat(state.SupportMvar!.Select(at => new AcGenerator { Bus = at.Key, Mvar = share * at.Value })).ToList(),
                };
                var flow = AcPowerFlow.Solve(market with { Ac = network }, new() { ReactiveLimits = true, DistributedSlack = true }, Stop);
                double At(AcBus bus) => flow.Buses[bus.Id].VoltagePu;
                return ac.Buses.Max(bus => Math.Max(bus.MinVoltagePu!.Value - At(bus), At(bus) - bus.MaxVoltagePu!.Value));
            }

            Assert.InRange(Excess(1), -1e-5, 1e-5);
            Assert.True(Excess(0.9) > Excess(1), state.Outage);
        });
    }

    /// <summary>It has a solution without reactive limits and none with them, and every generator cannot be let go at once.</summary>
    [Fact]
    public void A_large_network_that_has_collapsed_is_brought_back()
    {
        var market = InputFile.Read(PublicData.Require("pglib-opf/pglib_opf_case300_ieee.m"), new() { Ac = true }).Case;

        var intact = VoltageStudy.Of(market, new() { DistributedSlack = true }, Stop).States.Single();

        Assert.False(intact.Converged);
        Assert.Contains(intact.SupportMvar!, at => at.Value > 0);
    }

    /// <summary>What a lossless reactance delivers from 1 per unit, at a voltage and a real power.</summary>
    private static double DeliveredMvar(double reactance, double voltage, double powerPu = 2) =>
        100 * (Math.Sqrt((voltage * voltage) - Math.Pow(powerPu * reactance, 2)) - (voltage * voltage)) / reactance;

    private static IEnumerable<(string, double, string?)> Supplies(VoltageStudyResult study) =>
        study.Needs.Select(need => (need.Region, need.SupplyMvar, need.SupplyOutage));

    private static MarketCase WithTown(Func<AcBus, AcBus> change) =>
        TwoLines with { Ac = TwoLines.Ac! with { Buses = [TwoLines.Ac.Buses[0], change(TwoLines.Ac.Buses[1])] } };
}

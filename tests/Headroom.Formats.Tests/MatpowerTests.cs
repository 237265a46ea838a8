using System.Text;
using Headroom.Market;
using static Headroom.Formats.Tests.Imported;

namespace Headroom.Formats.Tests;

public class MatpowerTests
{
    private static readonly MarketCase Market = From(Sample.Matpower).Case;

    [Fact]
    public void Buses_keep_their_numbers_and_equipment_its_row_and_what_is_left_out_is_named()
    {
        Assert.Equal(["10", "20", "35"], Market.Buses);
        Assert.Equal(["g1", "g3", "g4"], Market.Resources.Select(unit => unit.Id));
        Assert.Equal(["l1", "l2", "l3"], Market.Branches.Select(branch => branch.Id));
        Assert.Equal("Left out as out of service or isolated: bus 40, l4, g2.", Assert.Single(From(Sample.Matpower).Warnings));
    }

    [Fact]
    public void A_shunt_is_load_and_a_load_may_be_negative() => Assert.Equal([-15, 150], Market.Loads.Select(load => load.Mw[0]));

    [Theory]
    [InlineData(DcModel.Matpower, 0.04, 0.125, 3)]
    [InlineData(DcModel.PowerModels, 0.0625, 0.1, 0)]
    public void Each_DC_convention_has_its_own_reactances(DcModel model, double line, double transformer, double shift)
    {
        var branches = From(Sample.Matpower, model).Case.Branches;

        Assert.Equal([line, transformer], branches.Take(2).Select(branch => Math.Round(branch.Reactance, 12)));
        Assert.Equal(shift, branches[1].PhaseShiftDegrees);
    }

    [Fact]
    public void A_rating_of_0_and_angles_of_0_or_360_are_no_limits() => Assert.Equal(
        [(null, null), (null, null), (90, -30)], Market.Branches.Select(branch => (branch.LimitMw?[0], branch.MinAngleDegrees)));

    // With the limit lifted, g1 sets $10 and the dispatchable load, worth $30 or more, takes all 30 MW:
    // 70 + 10 × 165 + (0.5 × 30² − 60 × 30).
    [Fact]
    public void Cost_rows_of_both_kinds_count_with_their_constant_terms()
    {
        var result = From(Sample.Matpower.With("0 90 0 0 0    0 1", "0 0 0 0 0 0 1")).Case.Clear();

        Assert.Equal([(50, 20), (100, 30)], Market.Resources[1].Energy.Select(step => (step.UpToMw[0], step.Price[0])));
        Assert.Equal(-30, result.Periods[0].Resources["g4"].EnergyMw, 0.001);
        Assert.Equal(370, result.Cost, 0.01);
    }

    [Fact]
    public void Version_1_has_no_prefix()
    {
        var text = Sample.Matpower.With("function mpc =", "function [baseMVA, bus, gen, branch, areas, gencost] =").With("mpc.", "");

        Assert.Equal(CaseJson.Write(Market), CaseJson.Write(From(text).Case));
    }

    // Bus 35 has 140 MW of load, to which its shunt adds 10.
    [Theory]
    [InlineData("mpc.bus(:, 3) = mpc.bus(:, 3) / 1e3;", 0.14)]
    [InlineData("define_constants;\nmpc.bus(2:end, [PD QD]) = 2.*mpc.bus(2:end, [PD, QD]); % doubled", 280)]
    [InlineData("[~, ~, ~, ~, ~, ~, ...\n P] = idx_bus; PF = 9; pf = 0.6; mpc.bus(:, P) = mpc.bus(:, P) * sin(acos(pf)) + PF;", 121)]
    [InlineData("V = mpc.bus(1, 10) * 1e3; S = mpc.baseMVA * 1e6; mpc.bus(3, 3) = V^2 / S;", 529)]
    [InlineData("mpc.bus(3, 3) = -2^2 + 2^3^2 - 8 / 4 / 2 + 2^-1;", 59.5)]
    [InlineData("bus = mpc.bus; bus(:, 3) = 0;", 140)]
    [InlineData("fixed = 0;\nif fixed\n k = find(isinf(mpc.gen(:, 9)));\n mpc.bus(:, 3) = 0;\nend", 140)]
    [InlineData("fixed = 1;\nif fixed\n mpc.bus(:, 3) = 5;\nend", 5)]
    public void Lines_that_convert_units_are_evaluated(string lines, double mw)
    {
        var (market, warnings) = From(Sample.Matpower + lines);

        Assert.Equal(mw + 10, market.Loads.Single(load => load.Bus == "35").Mw[0], 1e-9);
        Assert.Single(warnings);
    }

    [Fact]
    public void Arithmetic_may_stand_in_a_table() => Assert.Equal(
        CaseJson.Write(Market), CaseJson.Write(From(Sample.Matpower.With("= 100;", "= 50 * 2;").With("1 140", "1 280/sqrt(4)")).Case));

    [Theory]
    [InlineData("feeder-in-kw", DcModel.Matpower, 30)]
    [InlineData("version-1-solved", DcModel.Matpower, 1000)]
    [InlineData("powermodels-reversed-transformer", DcModel.PowerModels, (50 * 100) - (40 * (40 + (40 / 1.21))))]
    public void A_file_costs_what_its_own_tool_makes_of_it(string name, DcModel model, double cost)
    {
        var result = From(Sample.Text($"faults/{name}.m"), model).Case.Clear();

        Assert.Equal(cost, result.Cost, 0.001);
        Assert.Empty(result.Violations);
    }

    [Theory]
    [InlineData("mpc.version = '1';")]
    [InlineData("")]
    public void A_struct_may_be_of_version_1(string version) => Assert.Null(Assert.Single(From($"""
        {version} mpc.baseMVA = 100; mpc.bus = [1 3 0 0 0; 2 1 100 0 0]; mpc.gen = [1 0 0 0 0 1 100 1 200 0]; mpc.gencost = [2 0 0 2 10 0];
        mpc.branch = [2 1 0 0.1 0 0 0 0 0 0 1 -100 -10 100 20];
        """).Case.Branches).MaxAngleDegrees);

    [Fact]
    public void A_case_without_costs_is_still_a_network()
    {
        var text = Sample.Matpower[..Sample.Matpower.IndexOf("mpc.gencost", StringComparison.Ordinal)];

        var (market, warnings) = InputFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), new() { CostsOptional = true });

        Assert.Equal(Market.Branches, market.Branches);
        Assert.Equal([(200, 0), (100, 0), (0, 0)], market.Resources.Select(unit => (unit.MaxMw[0], unit.Energy[0].Price[0])));
        Assert.Contains(warnings, warning => warning.Contains("offered at $0", StringComparison.Ordinal));
    }

    [Fact]
    public void Reserves_list_only_generators_in_a_zone_and_a_negative_index_reverses_a_branch()
    {
        var market = From(Sample.Matpower + """
            mpc.reserves.zones = [0 0 1 0]; mpc.reserves.req = 25; mpc.reserves.cost = 4; mpc.reserves.qty = 40;
            mpc.if.map = [7 -2; 7 3]; mpc.if.lims = [7 -5 50];
            """).Case;

        Assert.Equal(new ReserveOffer { Mw = 40, Price = 4 }, market.Resources.Single(unit =>
            unit.Reserves.Count > 0 && unit.Id == "g3").Reserves["spin"]);
        Assert.Equal([new("l2", -1), new("l3", 1)], market.Interfaces.Single().Branches);
    }

    [Theory]
    [InlineData("mpc.softlims.RATE_A.cost = 100;", "not modelled: softlims.RATE_A.cost")]
    [InlineData("mpc.if.map = [7 1];", "no limits or no branch in service were left out: if7")]
    [InlineData(
        "mpc.gencost = [2 0 0 1 5; 2 0 0 1 5; 2 0 0 1 5; 2 0 0 1 5; 2 0 0 1 5; 2 0 0 1 5; 2 0 0 1 5; 2 0 0 1 5];",
        "no reactive power")]
    public void What_cannot_be_modelled_is_a_warning(string more, string warning) =>
        Assert.Contains(From(Sample.Matpower + more).Warnings, text => text.Contains(warning, StringComparison.Ordinal));

    [Theory]
    [InlineData("mpc.bus_name", "mpc = scale_load(2, mpc);\nmpc.bus_name", "line 29: «mpc = scale_load(2, mpc)» cannot be evaluated")]
    [InlineData("mpc.bus_name", "for k = 1:2\nend\nmpc.bus_name", "line 29: «for k = 1:2» cannot be evaluated")]
    [InlineData("mpc.bus_name", "mpc.bus(:, 14) = 0; mpc.bus_name", "the subscript 14 must be a whole number from 1 to 13")]
    [InlineData("mpc.bus_name", "mpc.gen(2, :) = []; mpc.bus_name", "only numbers can be listed")]
    [InlineData("mpc.bus_name", "mpc.bus(:, 3) = mpc.bus(:, 3) * mpc.bus(:, 4); mpc.bus_name", "matrix algebra")]
    [InlineData("mpc.bus_name", "if 0\nelse\nmpc.baseMVA = 1;\nend\nmpc.bus_name", "an else is not followed")]
    [InlineData("35 1 140", "35 1 280 / 2", "line 8: '/' in bus is not a plain number")]
    [InlineData("35 1 140", "35 1 140,5", "line 8: this row of bus has 14 columns")]
    [InlineData("35 1 140", "35 1 NaN", "line 8: this row of bus has NaN in column 3")]
    [InlineData("40 4", "20 4", "line 9: this row of bus has the duplicate bus number 20")]
    [InlineData("20 35 0    0.1", "20 36 0 0.1", "line 19: this row of branch names unknown bus 36")]
    [InlineData("20 35 0    0.1", "20 35 0 0", "line 19: this row of branch (l2) has a reactance of zero")]
    [InlineData("3 0.5  60", "3 -0.5 60", "line 27: this row of gencost must be linear or a convex quadratic")]
    [InlineData("mpc.gencost", "mpc.costs", "gencost: is missing")]
    [InlineData("mpc.bus_name", "mpc.A = [1 2]; mpc.bus_name", "A adds the user's own constraints")]
    public void A_file_that_cannot_be_read_whole_is_refused_with_its_line(string part, string replacement, string message) =>
        AssertRefused(() => From(Sample.Matpower.With(part, replacement)), message);
}

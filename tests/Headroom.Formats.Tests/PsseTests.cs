using Headroom.Market;

namespace Headroom.Formats.Tests;

public sealed class PsseTests
{
    private const string Feeder = "2,6,0,'1',2,2,1,0.0,0.0,2,'FEEDER',1,1,1.0\n0.004,0.09,80.0\n234.6,0.0,";
    private const string EndOfAreas = "BEGIN TWO-TERMINAL DC DATA\n";

    private static readonly string Raw = Version(33);

    [Theory]
    [InlineData(34)]
    [InlineData(35)]
    public void Every_version_gives_the_same_case(int version) => AssertSame(Version(version));

    [Fact]
    public void Blanks_comments_short_records_and_empty_fields_give_the_same_case() => AssertSame(Raw
        .With("3,'JUNCTION',230.0,1,1,1,1,1.0,0.0,1.1,0.9,1.1,0.9", "  3  \"O'HARE\"\t230.0 / the rest by default, 9, 9\n\n@! a remark")
        .With("5,'1',1,2,1,20.0,8.0,0.0,0.0,0.0,0.0,1,1,0", "5,,,,,0.2D2,8.")
        .With("2,3,'1',", "2,-3,1,")
        .With("0 / END OF LOAD", "0\u00A0/ END OF LOAD")
        .ReplaceLineEndings("\r\n"));

    [Fact]
    public void A_file_becomes_a_case_that_clears()
    {
        var (market, warnings) = Imported.From(Raw);

        Assert.Equal(["1", "2", "3", "4", "5", "6", "star-3-4-5-1"], market.Buses);
        Assert.Equal([90.5, 20, 60], market.Loads.Select(load => load.Mw[0]));
        Assert.Equal((150, 180), (market.Branches[0].LimitMw!.Value[0], market.Branches[0].EmergencyLimitMw!.Value[0]));
        Assert.Equal(12, market.Ac!.Buses[5].ShuntMvar);
        Assert.Equal(170.5, market.Clear().Periods[0].Resources.Values.Sum(award => award.EnergyMw), 1e-6);
        Assert.Equal("Left out as out of service or isolated: bus 7, load 4-2, 1-3-2.", warnings[0]);
        Assert.Equal(CaseJson.Write(market), CaseJson.Write(CaseJson.Read(CaseJson.Write(market))));
    }

    /// <summary>Ratios of 1.02 and 1.04 about 0.005 + j0.1125 on 100 MVA, with a core of 0.06 MW and 0.08 Mvar.</summary>
    [Theory]
    [InlineData("1,1,1,0.0006,-0.0008", "0.005,0.1125", "1.02,0", "1.04,0")]
    [InlineData("2,2,2,60000,0.00125", "0.004,0.09,80", "234.6,0", "119.6,0")]
    [InlineData("3,3,2,62424,0.0013005", "320000,0.0900888450,80", "1,234.6", "1.3,92")]
    public void Every_way_to_write_a_transformer_gives_the_same_branch(string codes, string impedance, string first, string second)
    {
        var text = Raw.With(Feeder, $"2,6,0,'1',{codes}\n{impedance}\n{first},").With("119.6,0.0\n", $"{second}\n");

        var branch = Branch(text, "2-6-1");

        Assert.Equal(1.02 / 1.04, branch.Tap, 1e-9);
        Assert.Equal(0.005 * 1.04 * 1.04, branch.Resistance, 1e-9);
        Assert.Equal(0.1125 * 1.04 * 1.04, branch.Reactance, 1e-9);
        Assert.Equal(0.06, branch.FromShuntMw, 1e-9);
        Assert.Equal(-0.08, branch.FromShuntMvar, 1e-9);
        Assert.Equal(-2, branch.PhaseShiftDegrees);
    }

    /// <summary>Any two legs of the star add up to the impedance that was measured between their windings.</summary>
    [Theory]
    [InlineData(1, 2, 0.11, 150)]
    [InlineData(2, 3, 0.07, 40)]
    [InlineData(3, 1, 0.1, 40)]
    public void Three_windings_meet_at_a_star(int one, int other, double impedance, double mva)
    {
        var first = Branch(Raw, $"3-4-5-1-w{one}");
        var second = Branch(Raw, $"3-4-5-1-w{other}");

        Assert.Equal(impedance * 100 / mva, double.Hypot(first.Resistance + second.Resistance, first.Reactance + second.Reactance), 1e-9);
    }

    [Theory]
    [InlineData(0, "")]
    [InlineData(2, "13")]
    [InlineData(3, "12")]
    [InlineData(4, "23")]
    public void A_winding_can_be_out_of_service(int status, string left) => Assert.Equal(left, string.Concat(
        Imported.From(Raw.With("'BANK',1", $"'BANK',{status}")).Case.Branches.Where(branch => branch.To[0] == 's')
            .Select(leg => leg.Id[^1])));

    /// <summary>0.5 kA through 8 Ω to an inverter at 100 kV: 52 MW are sent, and 50 arrive. At no overlap, Q = P·tan 20°.</summary>
    [Theory]
    [InlineData("1,8,52")]
    [InlineData("1,8,-50")]
    [InlineData("2,8,500")]
    public void A_two_terminal_DC_line_carries_its_schedule(string control)
    {
        var market = Imported.From(Raw.With(EndOfAreas, $"{EndOfAreas}'LINK',{control},100\n1,1,30,20,0,0,230\n4,1,30,20,0,0,115\n")).Case;
        var ends = market.Ac!.Generators.TakeLast(2).ToList();

        Assert.Equal(52, market.DcLines[0].MaxMw[0], 1e-9);
        Assert.Equal(2 / 52.0, market.DcLines[0].LossFactor, 1e-9);
        Assert.Equal([-52, 50], ends.Select(end => Math.Round(end.Mw, 6)));
        Assert.Equal(-50 * Math.Tan(double.DegreesToRadians(20)), ends[1].Mvar, 1e-6);
    }

    /// <summary>47.5 MW and a converter's 0.5 leave at 96 kV and 0.5 kA, so 50 MW and the other converter's 0.5 are drawn.</summary>
    [Fact]
    public void A_voltage_source_DC_line_carries_its_schedule()
    {
        const string Section = "BEGIN VSC DC LINE DATA\n";
        var line = "'CABLE',1,8\n1,1,2,100,1,500,0,0,80\n4,2,1,47.5,1.01,0,1,0,80,0,1,30,-30\n";

        var market = Imported.From(Raw.With(Section, Section + line)).Case;

        Assert.Equal(
            [(47.5, 1.01), (-50.5, null)], market.Ac!.Generators.TakeLast(2).Select(end => (Math.Round(end.Mw, 6), end.VoltagePu)));
        Assert.Equal(("1", "4", 80, 3),
            (market.DcLines[0].From, market.DcLines[0].To, market.DcLines[0].MaxMw[0], Math.Round(market.DcLines[0].FixedLossMw, 6)));
    }

    [Fact]
    public void A_closed_switch_is_a_branch_and_distributed_generation_lowers_load()
    {
        const string Section = "BEGIN SYSTEM SWITCHING DEVICE DATA\n";
        var text = Version(35).With(Section, $"{Section}4,6,'@1',0.0002\n4,6,'@2',0.0002,0,0,0,0,0,0,0,0,0,0,0,0,0\n")
            .With("20.0,8.0,0.0,0.0,0.0,0.0,1,1,0,0.0,0.0,0", "20.0,8.0,2,0,1,-3,1,1,0,5,1,1");

        var market = Imported.From(text).Case;

        Assert.Equal(0.0002, market.Branches.Single(branch => branch.Id.Contains('@')).Reactance);
        Assert.Equal(18, market.Loads[1].Mw[0]);
        Assert.Equal((7, -3), (market.Ac!.Buses[4].LoadMvar, market.Ac.Buses[4].ShuntMvar));
    }

    [Theory]
    [InlineData("BEGIN FACTS DEVICE DATA\n", "'SVC',4,0,1\n", "not modelled: FACTS device data")]
    [InlineData("BEGIN IMPEDANCE CORRECTION DATA\n", "1,-30,1.1,0\n0,1,0,30,1.1,0\n0,0,0\n", "not modelled: impedance correction data")]
    [InlineData("BEGIN INDUCTION MACHINE DATA\n", "5,'1',1\n", "not modelled: induction machine data")]
    [InlineData("BEGIN BRANCH DATA\n", "1,2,'1',0,0\n", "used twice")]
    [InlineData("BEGIN GENERATOR DATA\n", "2,'2',0,0,9,-9,1.03,3\n", "regulate another bus")]
    public void What_is_not_modelled_is_a_warning_and_later_sections_are_still_read(string section, string record, string warning)
    {
        var (market, warnings) = Imported.From(Version(34).With(section, section + record));

        Assert.Contains(warnings, each => each.Contains(warning, StringComparison.Ordinal));
        Assert.Equal(12, market.Ac!.Buses[5].ShuntMvar);
    }

    [Theory]
    [InlineData("100.00, 33", "100.00, 30", "line 1: this PSS/E RAW file is version 30")]
    [InlineData("0, 100.00", "1, 100.00", "changes to another case")]
    [InlineData("2,3,'1',", "2,9,'1',", "names unknown bus 9")]
    [InlineData("90.0,30.0", "ninety,30.0", "line 12: PL (field 6) is «ninety»")]
    [InlineData("'TOWN'", "'TOWN", "line 7: a quotation is not closed")]
    [InlineData("6,'FARMS',115.0", "5,'FARMS',115.0", "duplicate bus number 5")]
    [InlineData("6,'FARMS',115.0", "6,'FARMS',0", "bus 6 has no base voltage")]
    [InlineData("2,6,0,'1',2", "2,6,0,'1',4", "CW (field 5) is 4")]
    public void A_bad_file_is_refused_with_its_line(string part, string replacement, string message) =>
        Imported.AssertRefused(() => Imported.From(Raw.With(part, replacement)), message);

    [Theory]
    [InlineData("2,3,'1'", "ends within its branch data")]
    [InlineData("2,6,0,'1'", "ends before its transformer data")]
    [InlineData("234.6", "ends within the record")]
    public void A_file_that_was_cut_short_is_refused(string at, string message) =>
        Imported.AssertRefused(() => Imported.From(Raw[..Raw.IndexOf(at, StringComparison.Ordinal)]), message);

    [Fact]
    public void A_MATPOWER_case_has_AC_data_only_on_request() => Assert.Null(Imported.From(Sample.Matpower).Case.Ac);

    private static string Version(int version) => File.ReadAllText(Path.Join(Paths.Examples, "networks", $"seven-bus-{version}.raw"));

    private static AcBranch Branch(string text, string id) => Imported.From(text).Case.Ac!.Branches.Single(branch => branch.Id == id);

    private static void AssertSame(string text) =>
        Assert.Equal(CaseJson.Write(Imported.From(Raw).Case), CaseJson.Write(Imported.From(text).Case));
}

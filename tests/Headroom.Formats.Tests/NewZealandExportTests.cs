using System.IO.Compression;
using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Market;

namespace Headroom.Formats.Tests;

public sealed class NewZealandExportTests
{
    private const string Factors = "TRADERTYPE,FACTOR,FACTORSIX";

    /// <summary>
    /// Hydro ramps to 40 and then 60 MW. Gas makes the rest and spins a tenth of it at $1, so a MW more of it saves 0.1 × ($7 − $1).
    /// Tail water gives 2 MW at $3, and interruptible load the rest of the fast reserve at $7 and all of the sustained at $2.
    /// </summary>
    [Fact]
    public void A_small_export_clears_as_worked_out_by_hand()
    {
        var periods = Clear().Periods;

        Assert.Equal([40, 60], periods.Select(period => period.Resources["HYDRO"].EnergyMw));
        Assert.Equal(400 + 3000 + 6 + 6 + 49 + 30, 2 * periods[0].Cost!.Value, 0.001);
        Assert.Equal(49.4, periods[0].Nodes!["TOWN"].Lmp, 0.001);
        Assert.Equal(49.4, periods[0].Nodes!["DEAD"].Lmp, 0.001);
        Assert.Equal([7, 2], periods[1].RegionPrices!["NI"].Values);
    }

    [Fact]
    public void The_reserve_price_at_a_node_is_explained_by_its_islands_constraint()
    {
        var market = Read(SmallExport.Files()).Case;
        var answers = ResultExplainer.Explain(market, Clear(), new() { Bus = "GAS", Period = 2 }).Answers;

        var term = Assert.Single(answers.Single(answer => answer.Question.StartsWith("Why is FIR", StringComparison.Ordinal)).Terms);
        Assert.Equal((7, "NI FIR reserve"), (term.Dollars, term.Subject));
    }

    [Fact]
    public void A_dead_node_has_no_price_unless_prices_are_transferred() =>
        Assert.Equal(0, Clear("NRSS,30,1", "NRSS,30,0").Periods[0].Nodes!["DEAD"].Lmp);

    [Fact]
    public void A_constraint_on_tail_water_leaves_spinning_reserve_alone()
    {
        var awards = Clear(Factors, $"{Factors}\n@,TAIL,GAS,1,TWRO,0,1").Periods[0].Resources;

        Assert.Equal(0.5, awards["GAS TWRO"].Reserves["FIR"].Mw);
        Assert.Equal(6, awards["GAS"].Reserves["FIR"].Mw);
    }

    /// <summary>Gas has 90 MW to spare in the first interval and 110 in the second.</summary>
    [Fact]
    public void A_discrete_bid_clears_whole_or_not_at_all()
    {
        var result = Clear("bid,0,1", "bid,1,1", "@,NI,15", "@,NI,0");

        Assert.Equal([0, 95], result.Periods.Select(period => period.Resources["TOWN ENDL step 1"].EnergyMw));
    }

    [Fact]
    public void Two_traders_at_a_node_share_a_ramp_that_counts_the_start_twice()
    {
        var result = Clear("@,HYDRO,2,ENOF,40,40,200,hydro,1,0", "@,HYDRO,2,ENOF,2,99,200,hydro,1,0\n@,HYDRO,4,ENOF,2,99,200,hydro,1,0");

        Assert.Equal(
            [42, 86], result.Periods.Select(period => period.Resources["HYDRO 2"].EnergyMw + period.Resources["HYDRO 4"].EnergyMw));
    }

    [Fact]
    public void Load_that_cannot_be_served_is_shed_at_the_scarcity_prices()
    {
        var result = Clear("@,TOWN,90,10", "@,TOWN,190,10\n#SCARCITYENNATIONALFACTORS INTERVAL,PRICE,FACTOR\n@,15000,0.99\n@,10000,0.01");

        Assert.Equal(10, result.Periods[0].Resources["TOWN shed"].EnergyMw);
        Assert.Equal(15_000, result.Periods[0].Nodes!["TOWN"].Lmp);
    }

    [Fact]
    public void Only_a_table_with_rows_that_are_not_modelled_is_warned_of()
    {
        Assert.Empty(Read(SmallExport.Files()).Warnings);
        var warning = Assert.Single(Read(SmallExport.Files(",MIXEDCONSTRAINT", ",MIXEDCONSTRAINT\n@,M\n#NEWTABLE A\n1")).Warnings);
        Assert.Contains("MIXEDCONSTRAINTS, NEWTABLE", warning);
    }

    [Fact]
    public void A_folder_and_an_archive_with_paths_read_alike()
    {
        var folder = Directory.CreateTempSubdirectory();
        try
        {
            ZipFile.ExtractToDirectory(SmallExport.Zip(SmallExport.Files()), Path.Join(folder.FullName, "case"));
            var withPaths = SmallExport.Files().ToDictionary(file => $"../..\\{file.Key}", file => file.Value);

            Assert.Equal(CaseJson.Write(Read(withPaths).Case), CaseJson.Write(InputFile.Read(folder.FullName).Case));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    [Theory]
    [InlineData("X_@.MSSNET", "X_1.SPDSOLVED", "X_1.SPDSOLVED: is missing")]
    [InlineData("X_@.MSSNET", "../X_@.MSSNET", "is missing")]
    [InlineData("@,gas,150,50", "@,gas,150,NaN", "X.PERIOD, line 15: BIDSANDOFFERS.TRADERBLOCKPRICE: 'NaN' is not a number")]
    [InlineData("@,TOWN,90,10", "@,TOWN,90", "has 3 values, but PNODELOAD has 4 columns")]
    [InlineData("@,TOWN,90,10", "1,TOWN,90,10", "PNODELOAD: has no rows for 2")]
    [InlineData("SUSCEPTANCE", "B", "BRANCHBUS.SUSCEPTANCE: is not one of its columns")]
    [InlineData("@,A,A_B,1,300", "@,A,A_B,2,300", "'AB' has no row in BRANCHLIMIT")]
    public void A_fault_is_named(string text, string replacement, string error) =>
        Assert.Contains(error, Assert.Throws<InputException>(() => Read(SmallExport.Files(text, replacement))).Message);

    [Fact]
    public void An_archive_that_is_cut_short_or_holds_two_exports_or_lies_about_a_size_is_refused()
    {
        static string Refusal(byte[] zip) => Assert.Throws<InputException>(() => InputFile.Read(new MemoryStream(zip))).Message;
        var files = SmallExport.Files();
        var whole = SmallExport.Zip(files).ToArray();

        Assert.Contains("damaged or cut short", Refusal(whole[..^100]));
        Assert.Contains("2 .MDBCTRL files", Refusal(SmallExport.Zip(files.Append(new("Y.MDBCTRL", ""))).ToArray()));
        Assert.Contains("is there twice", Refusal(SmallExport.Zip(files.Append(new("old/X.PERIOD", ""))).ToArray()));

        // The top byte of the first entry's length, in the central directory.
        whole[whole.AsSpan().IndexOf("PK\u0001\u0002"u8) + 27] = 0x7f;
        Assert.Contains("unpacks to more than 256 MiB", Refusal(whole));
    }

    private static ImportedCase Read(Dictionary<string, string> files) => InputFile.Read(SmallExport.Zip(files));

    private static MarketResult Clear(params string[] edits)
    {
        var market = Read(SmallExport.Files(edits)).Case;
        var result = MarketClearing.Clear(market);
        Assert.Empty(ResultAudit.Check(market, result));
        Assert.Empty(result.Violations);
        return result;
    }
}

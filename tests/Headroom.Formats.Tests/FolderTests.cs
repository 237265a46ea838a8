using Headroom.Market;

namespace Headroom.Formats.Tests;

public sealed class FolderTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("headroom-folder-");

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData("buses.csv network.csv", "is a PyPSA network. PyPSA's files are not read")]
    [InlineData("notes.txt", "is a folder, but not an RTS-GMLC one")]
    [InlineData("gen.csv", "needs a day")]
    public void Only_RTS_GMLC_is_asked_for_a_day(string files, string words)
    {
        Array.ForEach(files.Split(' '), name => File.WriteAllText(Path.Join(folder.FullName, name), "name\n"));

        Imported.AssertRefused(() => InputFile.Read(folder.FullName), words);
    }

    [Fact]
    public void The_OASIS_layout_has_no_hour_3_on_the_short_day()
    {
        var market = new MarketCase { Periods = 24, Buses = ["A"] };

        OasisCsv.Write(folder.FullName, market, market.Clear(), new DateOnly(2026, 3, 8));

        var rows = File.ReadLines(Path.Join(folder.FullName, "PRC_LMP.csv")).Skip(1).Take(24);
        Assert.Equal([1, 2, .. Enumerable.Range(4, 21), 1], rows.Select(row => int.Parse(row.Split(',')[3], provider: null)));
    }

    // The figures of gen.csv. On a December day the sun never brings this plant to its nameplate.
    [Fact]
    public void A_unit_has_a_nameplate_whatever_the_weather()
    {
        var system = new RtsSystem(PublicData.Require("rts-gmlc"));
        static Series Most(MarketCase market, string id) => market.Resources.Single(unit => unit.Id == id).MaxMw;

        var nameplate = system.Nameplate();

        Assert.Equal((148.3, 51.6), (Most(nameplate, "309_WIND_1")[0], Most(nameplate, "320_PV_1")[0]));
        var december = Most(system.DayAhead(new(2020, 12, 15)), "320_PV_1");
        Assert.All(Enumerable.Range(0, 24), hour => Assert.InRange(december[hour], 0, 50));
    }
}

using System.Globalization;
using System.IO.Compression;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Clearing.Tests;

/// <summary>The system operator's own case exports, against the official solution that each holds.</summary>
public sealed class NewZealandTests(ITestOutputHelper output)
{
    private const double Cent = 0.01;

    [Theory]
    [InlineData("rtd-2025-02-26", 1)]
    [InlineData("prss-2025-02-26", 8)]
    [InlineData("nrss-2023-03-02", 8)]
    public void Every_interval_has_the_official_cost_and_prices(string name, int intervals)
    {
        var path = PublicData.Require($"new-zealand/{name}.zip");
        var market = InputFile.Read(path).Case;
        var result = Audited.Clear(market, new ClearingOptions());
        var solutions = Solutions(path);

        Assert.Empty(result.Violations);
        Assert.Equal([intervals, intervals], [solutions.Count, result.Periods.Count]);
        foreach (var (period, official) in result.Periods.Zip(solutions))
        {
            var cost = Number(official["ISLAND"].First()["INTERVALCOST"]);
            var costError = Math.Abs((period.Cost!.Value * 60 / market.PeriodMinutes / cost) - 1);
            var reserveError = official["ISLAND"].Max(island => Math.Max(
                Math.Abs(period.RegionPrices![island["ISLANDNAME"]]["FIR"] - Number(island["RESERVEPRICESIXSEC"])),
                Math.Abs(period.RegionPrices[island["ISLANDNAME"]]["SIR"] - Number(island["RESERVEPRICESIXTYSEC"]))));
            var errors = official["PNODE"].ToDictionary(
                node => node["PNODENAME"], node => Math.Abs(period.Nodes![node["PNODENAME"]].Lmp - Number(node["PRICE"])));
            string[] misses = [.. errors.Keys.Where(node => errors[node] > Cent)];
            output.WriteLine(
                $"cost {costError:0.0e0}, reserve {reserveError:0.0000}, {misses.Length} nodes, {errors.Values.Max():0.000}");

            Assert.InRange(costError, 0, 1e-5);
            Assert.InRange(reserveError, 0, Cent);
            Assert.InRange(misses.Length, 0, 0.02 * errors.Count);
            Assert.InRange(errors.Values.Max(), 0, 2);
            Assert.All(misses, node => Assert.True(HasARangeOfPrices(market, period, node), node));
        }
    }

    /// <summary>
    /// Some bus of the node is reached only over branches that carry nothing. A MW more there adds to a loss and a MW less adds to one the
    /// other way, so any price between the two is a marginal cost.
    /// </summary>
    private static bool HasARangeOfPrices(MarketCase market, PeriodResult period, string node) =>
        market.Nodes.Single(each => each.Id == node).Weights.Keys.Any(bus => market.Branches
            .Where(branch => branch.From == bus || branch.To == bus)
            .All(branch => Math.Abs(period.Branches[branch.Id].FlowMw) < 0.001));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>For each interval in order: table → rows.</summary>
    private static List<ILookup<string, Dictionary<string, string>>> Solutions(string path)
    {
        using var archive = ZipFile.OpenRead(path);
        return [.. archive.Entries.Where(entry => entry.Name.EndsWith(".SPDSOLVED", StringComparison.Ordinal)).Select(Tables).OrderBy(
            tables => DateTime.ParseExact(tables["ISLAND"].First()["INTERVAL"], "dd-MMM-yyyy HH:mm", CultureInfo.InvariantCulture))];
    }

    private static ILookup<string, Dictionary<string, string>> Tables(ZipArchiveEntry entry)
    {
        using var reader = new StreamReader(entry.Open());
        var lines = reader.ReadToEnd().Split('\n').Select(line => line.Split(',', StringSplitOptions.TrimEntries))
            .Where(cells => cells is [_, _, "ISLAND" or "PNODE", ..]).ToLookup(cells => cells[0]);
        var columns = lines["I"].ToDictionary(cells => cells[2]);
        return lines["D"].ToLookup(cells => cells[2], cells => columns[cells[2]].Zip(cells).DistinctBy(cell => cell.First).ToDictionary());
    }
}

using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Settlement;
using Headroom.Web;

namespace Headroom.Server.Tests;

public sealed class PictureTests
{
    public static TheoryData<string> Cases =>
    [
        .. Directory.EnumerateFiles(Path.Join(Paths.Examples, "cases"), "*.json", SearchOption.AllDirectories)
            .Where(path => !path.EndsWith(".expected.json", StringComparison.Ordinal))
            .Select(path => Path.GetRelativePath(Paths.Examples, path)),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_example_is_drawn_with_all_its_buses_and_no_undefined_coordinate(string name)
    {
        var market = CaseJson.Read(File.ReadAllText(Path.Join(Paths.Examples, name)));
        market = name.Contains("auctions") ? market with { Rules = market.Rules.Under(AuctionDesign.Sequential) } : market;

        var report = ResultReport.Write(market, DayAheadSettlement.Settle(market, MarketClearing.Clear(market)), []);

        var body = report[report.IndexOf("<body>", StringComparison.Ordinal)..];
        Assert.Equal(market.Buses.Count * market.Periods, body.Split("data-bus=").Length - 1);
        Assert.DoesNotMatch("NaN|Infinity", body);
        Assert.Contains("the books balance", body);
    }

    [Theory]
    [InlineData(new[] { 18.0, 21, 34, 70 }, new[] { 0.0, 20, 40, 60, 80 })]
    [InlineData(new[] { -18.0, 46 }, new[] { -20.0, 0, 20, 40, 60 })]
    [InlineData(new[] { 20.0, 25, 30, 30, 1000 }, new[] { 0.0, 10, 30, 100, 300, 1000 })]
    public void A_price_axis_has_round_ticks_and_a_spike_does_not_flatten_the_rest(double[] prices, double[] ticks)
    {
        var axis = Axis.ForPrices(prices);

        Assert.Equal(ticks, axis.Ticks);
        Assert.InRange(axis.Share(prices.Order().ElementAt(prices.Length / 2)), 0.25, 1);
    }
}

using Headroom.Clearing;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Web;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Headroom.Server.Tests;

public sealed class NetworkMapTests(Chromium chromium) : IDisposable
{
    /// <summary>Counts the pairs of buses in view whose marks, labels included, cover each other.</summary>
    private const string Overlaps = """
        () => {
          const map = document.querySelector(".map svg").getBoundingClientRect();
          const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
          const marks = [...document.querySelectorAll(".bus")].map(bus => bus.getBoundingClientRect()).filter(mark => meet(mark, map));
          return [marks.length, marks.flatMap((mark, i) => marks.slice(0, i).filter(other => meet(mark, other))).length];
        }
        """;

    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("headroom-map-");

    public void Dispose() => scratch.Delete(recursive: true);

    [Fact]
    public async Task At_73_buses_every_price_and_name_can_be_read()
    {
        await using var tab = await OpenAsync(73);

        await Expect(tab.Page.Locator(".bus text.name:visible")).ToHaveCountAsync(73);
        var counts = await tab.Page.EvaluateAsync<int[]>(Overlaps);
        Assert.Equal((73, 0), (counts[0], counts[1]));
    }

    [Fact]
    public async Task At_2000_buses_one_is_found_by_name_and_the_keys_move_the_map()
    {
        await using var tab = await OpenAsync(2000);
        var (map, label) = (tab.Page.Locator(".map svg"), tab.Page.Locator("[data-bus='b1234'] text.name"));
        await Expect(label).ToBeHiddenAsync();

        await tab.Page.GetByRole(AriaRole.Searchbox).FillAsync("B1234");
        await map.ScrollIntoViewIfNeededAsync();
        await Expect(label).ToBeInViewportAsync();
        var counts = await tab.Page.EvaluateAsync<int[]>(Overlaps);
        Assert.True(counts[0] > 20 && counts[1] == 0, $"{counts[1]} pairs overlap among {counts[0]} buses");

        var before = await map.GetAttributeAsync("viewBox");
        await map.PressAsync("ArrowLeft");
        await Expect(map).Not.ToHaveAttributeAsync("viewBox", before!);
        await tab.Page.GetByRole(AriaRole.Button, new() { Name = "Fit" }).ClickAsync();
        await Expect(map).ToHaveAttributeAsync("viewBox", "0 0 1200 660");
    }

    /// <summary>A mesh in rows, of which every third bus is tied to the row before.</summary>
    private async Task<Tab> OpenAsync(int buses)
    {
        var row = (int)Math.Sqrt(buses);
        var lines = Enumerable.Range(1, buses - 1)
            .SelectMany(i => new[] { (To: i - 1, Wanted: i % row > 0), (To: i - row, Wanted: i >= row && (i % 3 == 0 || i % row == 0)) }
                .Where(line => line.Wanted).Select(
                    line => new Branch { Id = $"{i}-{line.To}", From = $"b{i}", To = $"b{line.To}", Reactance = 0.1 }));
        var market = new MarketCase
        {
            Buses = [.. Enumerable.Range(0, buses).Select(i => $"b{i}")],
            Branches = [.. lines],
            Loads = [new() { Id = "town", Bus = $"b{buses - 1}", Coordinator = "a", Mw = 50 }],
            Resources =
                [new() { Id = "plant", Bus = "b0", Coordinator = "a", MaxMw = 100, Energy = [new() { UpToMw = 100, Price = 125 }] }],
        };
        var path = Path.Join(scratch.FullName, "report.html");
        await File.WriteAllTextAsync(path, ResultReport.Write(market, MarketClearing.Clear(market), []));
        return await chromium.OpenAsync(new Uri(path).AbsoluteUri);
    }
}

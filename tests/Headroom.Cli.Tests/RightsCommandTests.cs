using System.Text.Json;

namespace Headroom.Cli.Tests;

public sealed class RightsCommandTests : IDisposable
{
    private static readonly string Network = Example("network.json");

    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("headroom-rights-");

    public void Dispose() => scratch.Delete(recursive: true);

    [Fact]
    public async Task It_gives_the_expected_awards_and_prices()
    {
        var run = await HeadroomCommand.RunAsync("rights", Network, Example("bids.csv"), "--json");

        var expected = JsonElement.Parse(File.ReadAllText(Example("expected.json"))).GetProperty("rights");
        Assert.True(JsonElement.DeepEquals(expected, JsonElement.Parse(run.Succeeded()).GetProperty("rights")), run.Output);
    }

    [Fact]
    public async Task It_explains_a_sale_from_a_file_of_holdings()
    {
        var held = Save("held.csv", "id;coordinator;source;sink;mw\nmine;old;A;C;150");
        var bids = Save("bids.csv", "id,coordinator,source,sink,mw,price,sells\nlong,acme,A,C,200,10,\nsale,old,A,C,60,7,mine");

        var run = await HeadroomCommand.RunAsync("rights", Network, bids, "--held", held, "--explain", "sale");

        Assert.StartsWith("Why did sale sell 60 of its 60 MW?", run.Succeeded(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_bad_bid_is_named_by_its_row_and_column()
    {
        var bids = Save("bids.csv", "id,coordinator,source,sink,mw,price\nlong,acme,A,Z,200,10\nshort,city,B,C,-5,4");

        var run = await HeadroomCommand.RunAsync("rights", Network, bids);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains("row 2, sink: unknown bus or node 'Z'", run.Error, StringComparison.Ordinal);
        Assert.Contains("row 3, mw: -5 must not be negative", run.Error, StringComparison.Ordinal);
    }

    private static string Example(string name) => Path.Join(Paths.Examples, "rights", name);

    private string Save(string name, string text)
    {
        var path = Path.Join(scratch.FullName, name);
        File.WriteAllText(path, text);
        return path;
    }
}

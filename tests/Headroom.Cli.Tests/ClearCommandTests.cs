using Headroom.Formats;

namespace Headroom.Cli.Tests;

public sealed class ClearCommandTests : IDisposable
{
    private static readonly string Import = ExpectedResult.CasePath("regional-import");

    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("headroom-clear-");

    public static TheoryData<string> Examples => [.. ExpectedResult.Cases()];

    public void Dispose() => scratch.Delete(recursive: true);

    [Theory]
    [MemberData(nameof(Examples))]
    public async Task An_example_gives_its_expected_result(string name) =>
        ExpectedResult.AssertMatches(
            name, (await HeadroomCommand.RunAsync("clear", ExpectedResult.CasePath(name), "--json", "--gap", "0")).Succeeded());

    [Fact]
    public async Task A_converted_case_clears_the_same_on_the_other_solver()
    {
        var converted = Save("converted", (await HeadroomCommand.RunAsync("convert", Import)).Succeeded());

        var run =
            await HeadroomCommand.RunAsync("clear", converted, "--json", "--solver", "or-tools", "--threads", "1", "--time-limit", "600");

        ExpectedResult.AssertMatches("regional-import", run.Succeeded());
    }

    [Fact]
    public async Task Flags_set_the_rules_of_the_result()
    {
        var run = await HeadroomCommand.RunAsync("clear", Import, "--json", "--n-1", "--pricing", "extended");

        var result = ResultJson.Read(run.Succeeded());
        Assert.Equal(new() { EveryOutage = true, Pricing = Market.PricingMethod.Extended }, result.Rules);
        Assert.Contains("1-4", Assert.Single(result.Warnings), StringComparison.Ordinal);
        Assert.Contains(result.Warnings[0], run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Tables_show_prices_awards_and_statements()
    {
        var output = (await HeadroomCommand.RunAsync("clear", Import)).Succeeded();

        string[] figures = ["Cost $6,575.00", "37.50", "85.00 at 35.00", "27.50", "-2,133.33", "2,225.00"];
        Assert.All(figures, figure => Assert.Contains(figure, output, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_users_text_stays_text_on_the_screen_and_in_a_spreadsheet()
    {
        var text = File.ReadAllText(Import).Replace("SC-G1", "=1+1", StringComparison.Ordinal)
            .Replace("SC-G2", "[red]\\u001b[2J", StringComparison.Ordinal);

        var output = (await HeadroomCommand.RunAsync("clear", Save("case", text), "--out", Scratch("out"))).Succeeded();

        Assert.Contains("[red]\uFFFD[2J", output, StringComparison.Ordinal);
        Assert.Contains("'=1+1,energy,600.00", File.ReadAllLines(Scratch("out/statements.csv")));
    }

    [Fact]
    public async Task A_rulebook_gives_its_rules()
    {
        var output = (await HeadroomCommand.RunAsync("clear", Import, "--rulebook", "california-1999", "--json")).Succeeded();

        Assert.Equal(Market.Rulebooks.Shipped("california-1999").Rules.Design, Formats.ResultJson.Read(output).Rules.Design);
        Assert.NotEqual(default, Formats.ResultJson.Read(output).Rules.Design);
    }

    [Fact]
    public async Task Out_writes_the_plain_and_the_OASIS_layouts()
    {
        (await HeadroomCommand.RunAsync("clear", Import, "--out", scratch.FullName, "--oasis", "--day", "2020-07-15")).Succeeded();

        const string Hour = "2020-07-15T07:00:00-00:00,2020-07-15T08:00:00-00:00,2020-07-15,1,0";
        Assert.Contains("1,1,10,45,-35,0", File.ReadAllLines(Scratch("prices.csv")));
        Assert.Contains("1,G2,2,SC-G2,true,85,", File.ReadAllLines(Scratch("awards.csv")));
        Assert.Contains("1,G1,spin,0,0,15,27.5", File.ReadAllLines(Scratch("reserves.csv")));
        Assert.Contains("1,branch,2-3,50,22.5", File.ReadAllLines(Scratch("flows.csv")));
        Assert.Contains($"{Hour},1,1,1,DAM,MCC,LMP_CONG_PRC,1,ALL,0,-35,2", File.ReadAllLines(Scratch("PRC_LMP.csv")));
        Assert.Equal(
            [
                $"{Hour},Hourly,SR,system,DAM,SP_CLR_PRC,15,1",
                $"{Hour},Hourly,SR,outside,DAM,SP_CLR_PRC,0,2",
                $"{Hour},Hourly,SR,pocket,DAM,SP_CLR_PRC,20,3",
            ],
            File.ReadAllLines(Scratch("PRC_AS.csv")).Skip(1));
    }

    [Theory]
    [InlineData("", "Usage:")]
    [InlineData("clean CASE", "'clean'")]
    [InlineData("clear", "Required argument missing")]
    [InlineData("clear nowhere.json", "nowhere.json: no such file")]
    [InlineData("clear --jsno CASE", "'--jsno'")]
    [InlineData("clear CASE --gap -1", "--gap: '-1' must be a number from 0 to 1")]
    [InlineData("clear CASE --time-limit NaN", "--time-limit: 'NaN'")]
    [InlineData("clear CASE --design cheapest", "must be one of co-optimised, sequential")]
    [InlineData("clear CASE --oasis", "--oasis needs --out")]
    [InlineData("clear CASE --out CASE", "cannot be made a folder")]
    [InlineData("convert BAD", "BAD: branches[1-4].from: unknown bus '1'")]
    public async Task Bad_usage_or_input_exits_with_2_and_says_why(string line, string message)
    {
        var bad = Save("BAD", CaseJson.Write(InputFile.Read(Import).Case with { Buses = ["2", "3", "4"] }));

        var run = await HeadroomCommand.RunAsync([.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => word switch { "CASE" => Import, "BAD" => bad, _ => word })]);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(message, run.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", run.Error, StringComparison.Ordinal);
    }

    private string Scratch(string name) => Path.Combine(scratch.FullName, name);

    private string Save(string name, string text)
    {
        File.WriteAllText(Scratch(name), text);
        return Scratch(name);
    }
}

using System.Text.Json.Nodes;

namespace Headroom.Cli.Tests;

public sealed class AuditCommandTests : IDisposable
{
    private static readonly string FourBus = ExpectedResult.CasePath("regional-import");

    private readonly string file = Path.GetTempFileName();

    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("headroom-audit-");

    public void Dispose()
    {
        File.Delete(file);
        scratch.Delete(recursive: true);
    }

    [Fact]
    public async Task Verify_passes_a_result_names_what_was_changed_and_refuses_what_is_no_result()
    {
        var result = JsonNode.Parse((await HeadroomCommand.RunAsync("clear", FourBus, "--json")).Succeeded())!;
        async Task<HeadroomCommand> VerifyAsync(string text)
        {
            await File.WriteAllTextAsync(file, text, TestContext.Current.CancellationToken);
            return await HeadroomCommand.RunAsync("verify", FourBus, file);
        }

        Assert.StartsWith("Verified", (await VerifyAsync(result.ToJsonString())).Succeeded());
        var unsecured = await HeadroomCommand.RunAsync("verify", FourBus, file, "--n-1");
        Assert.Equal((1, true), (unsecured.ExitCode, unsecured.Output.Contains("every outage", StringComparison.Ordinal)));

        result["periods"]![0]!["branches"]!["4-2"]!["flowMw"] = 1;
        var changed = await VerifyAsync(result.ToJsonString());
        Assert.Equal(1, changed.ExitCode);
        Assert.StartsWith("quantity: 4-2, period 1: flowMw is 1, but should be", changed.Output);

        Assert.Equal(2, (await VerifyAsync("{\"cost\": 1}")).ExitCode);
    }

    [Fact]
    public async Task Explain_says_what_the_tie_costs_and_refuses_an_unknown_resource()
    {
        Assert.Contains("$27.50", (await HeadroomCommand.RunAsync("explain", FourBus, "--resource", "G1")).Succeeded());

        var unknown = await HeadroomCommand.RunAsync("explain", FourBus, "--resource", "G9");
        Assert.Equal(2, unknown.ExitCode);
        Assert.Contains("unknown resource 'G9'", unknown.Error);
    }

    [Fact]
    public async Task Study_prints_the_papers_table_and_its_needs_as_JSON()
    {
        Assert.Matches(@"G1 out\W+0\.0\W+115\.0\W+35\.0", (await HeadroomCommand.RunAsync("study", FourBus)).Succeeded());

        var study = JsonNode.Parse((await HeadroomCommand.RunAsync("study", FourBus, "--json")).Succeeded())!;
        Assert.Equal(85, (double)study["requirements"]!.AsArray().Single(each => (string?)each!["region"] == "pocket")!["minMw"]!);
    }

    [Theory]
    [InlineData("", "'design': 'sequential', 'energy': 'exchange'", "energy is exchange, and the case's nodal")]
    [InlineData("'design': 'sequential', 'reservePriceCap': 15", "'design': 'sequential'", "reservePriceCap is not set, and the case's 15")]
    [InlineData("", "'designateAllReserve': true", "designateAllReserve is true, and the case's false")]
    public async Task A_result_cannot_replace_its_cases_rules(string asked, string used, string finding)
    {
        await SaveResultAsync("clear", TwoBuses(used));

        var verified = await HeadroomCommand.RunAsync("verify", TwoBuses(asked), file);

        Assert.Equal(1, verified.ExitCode);
        Assert.Contains(finding, verified.Output);
        Assert.Equal(1, (await HeadroomCommand.RunAsync("explain", TwoBuses(asked), "--result", file)).ExitCode);
    }

    [Theory]
    [InlineData("option")]
    [InlineData("co-optimised")]
    public async Task A_result_may_have_the_design_that_a_flag_chose_and_verify_names_it(string design)
    {
        var market = TwoBuses("'design': 'sequential', 'energy': 'balanced', 'reservePriceCap': 15");
        await SaveResultAsync("clear", market, "--design", design, "--call-probability", "0.1");

        Assert.Contains($"(design: {design},", (await HeadroomCommand.RunAsync("verify", market, file)).Succeeded());
        Assert.Equal(1, (await HeadroomCommand.RunAsync("verify", market, file, "--design", "sequential")).ExitCode);
    }

    [Fact]
    public async Task A_simulation_verifies_against_its_input_and_the_rulebook_that_it_named()
    {
        var market = TwoBuses("'design': 'sequential', 'reservePriceCap': 15");
        await SaveResultAsync("simulate", market);
        (await HeadroomCommand.RunAsync("verify", market, file)).Succeeded();

        await SaveResultAsync("simulate", market, "--rulebook", "california-1999");
        (await HeadroomCommand.RunAsync("verify", market, file, "--rulebook", "california-1999")).Succeeded();
        (await HeadroomCommand.RunAsync("explain", market, "--result", file, "--rulebook", "california-1999")).Succeeded();
        Assert.Contains("the same --rulebook", (await HeadroomCommand.RunAsync("verify", market, file)).Error);
    }

    [Fact]
    public async Task A_simulation_at_regional_user_rates_verifies_under_its_rulebook()
    {
        var market = ExpectedResult.CasePath("regional-import");
        await SaveResultAsync("simulate", market, "--rulebook", "california-1999");

        (await HeadroomCommand.RunAsync("verify", market, file, "--rulebook", "california-1999")).Succeeded();
        Assert.NotNull(JsonNode.Parse(File.ReadAllText(file))!["periods"]![0]!["regionUserRates"]!["pocket"]);
    }

    [Fact]
    public async Task Statements_are_audited_unless_the_result_declares_later_runs()
    {
        var result = JsonNode.Parse((await HeadroomCommand.RunAsync("clear", TwoBuses(""), "--json")).Succeeded())!;
        result["runs"] = new JsonObject { ["dayAhead"] = 1, ["hourAhead"] = 0, ["realTime"] = 0 };
        var statements = result["statements"]!;
        (statements["acme"], statements["city"]) = (statements["city"]!.DeepClone(), statements["acme"]!.DeepClone());
        await File.WriteAllTextAsync(file, result.ToJsonString(), TestContext.Current.CancellationToken);

        Assert.StartsWith("settlement: ", (await HeadroomCommand.RunAsync("verify", TwoBuses(""), file)).Output);
    }

    [Theory]
    [InlineData("clear", "--report", "case.json")]
    [InlineData("clear", "--report", "link/case.json")]
    [InlineData("compare", "--chart", "./case.json")]
    public async Task An_output_file_that_is_the_input_is_refused(string command, string flag, string output)
    {
        var market = TwoBuses("");
        Directory.CreateSymbolicLink(Path.Join(scratch.FullName, "link"), scratch.FullName);

        var run = await HeadroomCommand.RunAsync(command, market, flag, Path.Join(scratch.FullName, output));

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains("would overwrite the input", run.Error);
    }

    [Fact]
    public async Task An_output_folder_is_refused_if_the_input_is_one_of_its_tables()
    {
        var market = Path.Join(scratch.FullName, "prices.csv");
        File.Move(TwoBuses(""), market);

        Assert.Equal(2, (await HeadroomCommand.RunAsync("clear", market, "--out", scratch.FullName)).ExitCode);
    }

    [Fact]
    public void An_input_folders_tables_are_part_of_it_and_an_earlier_report_is_not()
    {
        string[] files = [Path.Join(scratch.FullName, "gen.csv"), Path.Join(scratch.FullName, "report.html")];
        Array.ForEach(files, path => File.WriteAllText(path, ""));

        Assert.Equal([true, false], files.Select(path => UserFile.IsPartOf(path, scratch.FullName + "/")));
    }

    [Fact]
    public async Task Losses_without_a_resistance_are_a_warning() =>
        Assert.Contains("No branch has a resistance", (await HeadroomCommand.RunAsync("clear", TwoBuses(""), "--losses")).Error);

    [Theory]
    [InlineData("0", "Why is spin at east priced at $15.00?")]
    [InlineData("0.1", "at most the price cap of $15.00")]
    public async Task Explain_mentions_the_cap_in_an_option_auction(string callProbability, string text)
    {
        var market = TwoBuses($"'design': 'option', 'reservePriceCap': 15, 'callProbability': {callProbability}");

        Assert.Contains(text, (await HeadroomCommand.RunAsync("explain", market, "--resource", "gas")).Succeeded());
    }

    [Fact]
    public async Task Explain_names_only_the_cases_own_buses_under_balanced_schedules()
    {
        var market = TwoBuses("'design': 'sequential', 'energy': 'balanced'");

        var text = (await HeadroomCommand.RunAsync("explain", market, "--resource", "gas")).Succeeded();

        Assert.Contains("gas is marginal at east within city's schedule", text);
        Assert.Contains("at an LMP of $55.00 within city's schedule?", text);
        Assert.DoesNotContain("schedule:city", text);
    }

    private async Task SaveResultAsync(params string[] arguments) => await File.WriteAllTextAsync(
        file, (await HeadroomCommand.RunAsync([.. arguments, "--json"])).Succeeded(), TestContext.Current.CancellationToken);

    /// <summary>The line is congested, and spin is 10 MW short.</summary>
    private string TwoBuses(string rules)
    {
        var path = Path.Join(scratch.FullName, "case.json");
        File.WriteAllText(path, $$"""
            {
              'format': 'headroom-case/1', 'periods': 1, 'buses': ['west', 'east'], 'rules': { {{rules}} },
              'branches': [{'id': 'path', 'from': 'west', 'to': 'east', 'reactance': 0.1, 'limitMw': 100}],
              'loads': [{'id': 'town', 'bus': 'east', 'coordinator': 'city', 'mw': 150}],
              'products': [{'id': 'spin', 'responseMinutes': 10}], 'requirements': [{'id': 'spin', 'product': 'spin', 'minMw': 40}],
              'resources': [
                {'id': 'coal', 'bus': 'west', 'coordinator': 'acme', 'maxMw': 200, 'energy': [{'upToMw': 200, 'price': 20}]},
                {'id': 'gas', 'bus': 'east', 'coordinator': 'city', 'maxMw': 90, 'energy': [{'upToMw': 90, 'price': 55}],
                 'reserves': {'spin': {'mw': 30, 'price': 4} } }]
            }
            """.Replace('\'', '"'));
        return path;
    }
}

using System.Text.Json;

namespace Headroom.Cli.Tests;

public sealed class PowerFlowCommandTests : IDisposable
{
    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("headroom-powerflow-");

    public void Dispose() => scratch.Delete(recursive: true);

    /// <summary>250 MW over 0.1 per unit lag by 15°, and no more than 500 can be delivered. The file has no costs.</summary>
    [Theory]
    [InlineData(250, 0)]
    [InlineData(600, 1)]
    public async Task It_solves_a_file_as_it_stands_or_says_where_it_failed(double loadMw, int exitCode)
    {
        var file = Save("two.m", $"""
            mpc.baseMVA = 100;
            mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 {loadMw} 0 0 0 1 1 0 230 1 1.1 0.9];
            mpc.gen = [1 0 0 900 -900 1 100 1 900 0];
            mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1];
            """);

        var run = await HeadroomCommand.RunAsync("powerflow", file, "--json");

        var flow = JsonElement.Parse(run.Output);
        Assert.Equal((exitCode, exitCode == 0), (run.ExitCode, flow.GetProperty("converged").GetBoolean()));
        if (exitCode == 0)
        {
            Assert.Equal(-15, flow.GetProperty("buses").GetProperty("2").GetProperty("angleDegrees").GetDouble(), 1e-6);
        }
        else
        {
            Assert.Contains("bus 2 lacked", run.Error, StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task A_dispatch_that_overloads_a_transformer_fails_its_check()
    {
        var raw = Path.Join(Paths.Examples, "networks", "seven-bus-33.raw");
        var result = Save("result.json", (await HeadroomCommand.RunAsync("clear", raw, "--json")).Succeeded());

        var run = await HeadroomCommand.RunAsync("powerflow", raw, "--result", result);

        Assert.Equal(1, run.ExitCode);
        Assert.Contains("2-6-1, period 1", run.Output, StringComparison.Ordinal);
    }

    private string Save(string name, string text)
    {
        var path = Path.Join(scratch.FullName, name);
        File.WriteAllText(path, text);
        return path;
    }
}

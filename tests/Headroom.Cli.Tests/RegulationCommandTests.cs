using System.Text.Json.Nodes;

namespace Headroom.Cli.Tests;

public sealed class RegulationCommandTests : IDisposable
{
    private static readonly string Example = Path.Join(Paths.Examples, "regulation", "signals.csv");

    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("headroom-test-");

    public void Dispose() => scratch.Delete(recursive: true);

    /// <summary>Steam is 2 MW short of a signal that averages 8 MW. Madrid is two hours ahead of UTC in July.</summary>
    [Fact]
    public async Task A_file_is_scored_in_the_rulebooks_time()
    {
        var run = await HeadroomCommand.RunAsync("regulation", Example, "--rulebook", "spain", "--json");

        var scores = JsonNode.Parse(run.Succeeded())!["scores"]!.AsArray();
        Assert.Equal([("battery", 1), ("steam", 0.75)], scores.Select(one => ((string)one!["resource"]!, (double)one["score"]!)));
        Assert.Equal(new DateTimeOffset(2026, 7, 15, 15, 0, 0, TimeSpan.Zero), (DateTimeOffset)scores[0]!["start"]!);
    }

    [Theory]
    [InlineData("steam.response", "stem.response", "'steam.response' has none")]
    [InlineData("steam.response", "steam.output", "is neither RESOURCE.signal nor RESOURCE.response")]
    [InlineData(":00,-2.5,", ":00,about 2,", "row 2, battery.signal")]
    [InlineData("17:05:40", "17:00:10", "must be in order of time")]
    public async Task A_file_that_would_give_a_false_score_is_refused(string text, string changed, string words)
    {
        var path = Path.Join(scratch.FullName, "signals.csv");
        File.WriteAllText(path, File.ReadAllText(Example).Replace(text, changed, StringComparison.Ordinal));

        var run = await HeadroomCommand.RunAsync("regulation", path);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(words, run.Error, StringComparison.Ordinal);
    }
}

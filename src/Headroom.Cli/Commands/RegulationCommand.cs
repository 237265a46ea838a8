using System.CommandLine;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Cli;

internal static class RegulationCommand
{
    private const int MostRows = 50;

    public static Command Create()
    {
        var path = RegulationFile.Argument();
        var rules = new Option<string?>("--rulebook")
        {
            Description = "A shipped rulebook or a file, for its scoring rules and its time zone (default: the defaults, and UTC).",
            HelpName = "name",
        };
        var json = new Option<bool>("--json") { Description = "Prints the scores as JSON, alone on standard output." };
        var command = new Command("regulation", "Scores how well units followed the control signal, hour by hour.") { path, rules, json };
        command.SetAction(parsed =>
        {
            var rulebook = parsed.GetValue(rules) is { } name ? RulebookJson.Find(name) : new Rulebook { Id = "file", TimeZone = "UTC" };
            var file = new RegulationFile(parsed.GetRequiredValue(path), rulebook.TimeZone);
            file.Check();
            List<ScoredHour> scores = [.. Scores(file.Samples(), rulebook)];
            Messages.Warnings(file.Warnings);
            if (parsed.GetValue(json))
            {
                using var output = Console.OpenStandardOutput();
                RecordWriter.Write(new ScoredFile(scores), output);
            }
            else
            {
                Print(scores, MostRows);
            }

            return ExitCode.Done;
        });
        return command;
    }

    public static void Print(IReadOnlyList<ScoredHour> scores, int mostRows = int.MaxValue) =>
        new TextTable("Regulation scores", "Resource", "Hour", "Score", "Why") { TextColumns = 4, MostRows = mostRows }.Print(
            scores,
            hour => [hour.Resource, $"{hour.Start:u}", hour.Score is { } score ? TextTable.Figure(score, 3) : "", hour.Explanation]);

    /// <param name="samples">In order of time. Only an hour of them is held at once.</param>
    private static IEnumerable<ScoredHour> Scores(IEnumerable<RegulationSample> samples, Rulebook rulebook) =>
        from hour in Consecutive.Groups(samples, sample => UnitHour.At(rulebook, resource: "", sample.At))
        from own in hour.Items.GroupBy(sample => sample.Resource).OrderBy(own => own.Key, StringComparer.Ordinal)
        let sampled = new SampledHour(hour.Key with { Resource = own.Key }).With(own)
        select ScoredHour.Of(RegulationScore.Of(sampled, rulebook.Regulation ?? new()));

    private sealed record ScoredFile(IReadOnlyList<ScoredHour> Scores);
}

/// <summary>A score without its minutes.</summary>
internal sealed record ScoredHour(string Resource, DateTimeOffset Start, double? Score, string Explanation)
{
    public static ScoredHour Of(RegulationScore score) => new(score.Hour.Resource, score.Hour.Start, score.Score, score.Explanation);
}

using System.CommandLine;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Simulation;

namespace Headroom.Cli;

/// <summary>The flags that say what a simulation plays.</summary>
internal sealed class ScenarioFlags
{
    private readonly InputFlags input;
    private readonly ClearingFlags clearing;
    private readonly Option<bool> fullDay =
        new("--full-day") { Description = "Goes on through hour-ahead, real time, meters and the bill." };
    private readonly Option<int?> days = Flag.Whole("--days", "Plays this many full days in a row.", 1, 3660);

    private readonly Option<string?> rulebook = new("--rulebook")
    {
        Description = $"One of {string.Join(", ", Rulebooks.ShippedIds)}, or a file (default: {Rulebooks.DefaultId}).",
        HelpName = "name|file",
    };

    public ScenarioFlags(Command command)
    {
        input = new InputFlags(command, optional: true);
        command.Add(fullDay);
        command.Add(days);
        command.Add(rulebook);
        clearing = new ClearingFlags(command);
    }

    /// <summary>0 for the day-ahead market alone.</summary>
    public int FullDays(ParseResult parsed) => parsed.GetValue(days) ?? (parsed.GetValue(fullDay) ? 1 : 0);

    /// <returns>With it, what the reader of INPUT changed or skipped.</returns>
    public (Scenario Scenario, IReadOnlyList<string> Warnings) Read(ParseResult parsed)
    {
        var day = input.Day(parsed) ?? Scenario.DefaultDay;
        var options = clearing.Options(parsed);
        if (day.Year is < 1971 or > 2989)
        {
            throw new InputException("--day", $"{day:O} must lie in the years 1971 to 2989.");
        }

        var solver = new SolverSettings
        {
            Gap = options.Gap,
            TimeLimitSeconds = options.TimeLimit?.TotalSeconds,
            Threads = options.Threads,
            First = options.Solver,
        };
        var named = parsed.GetValue(rulebook) is { } name ? RulebookJson.Find(name) : null;
        var book = named ?? Rulebooks.Shipped();
        if (input.Path(parsed) is not { } path)
        {
            var example = Scenario.Of(new ExampleMarket(book with { Rules = clearing.Apply(parsed, book.Rules) }), day);
            var losses = clearing.Apply(parsed, example.Forecast(day), withLossFactors: true).Losses;
            return (example with { Solver = solver, Forecast = date => example.Forecast(date) with { Losses = losses } }, []);
        }

        // Unless a rulebook is named, INPUT is cleared and settled just as `clear` would do it.
        var (read, warnings) = input.Read(parsed);
        var market = clearing.Apply(parsed, read with { Rules = named?.Rules ?? read.Rules }, withLossFactors: true);
        book = book with { Rules = market.Rules, Settlement = named?.Settlement ?? new() };
        var scenario = Scenario.Of(book, market, day) with { Solver = solver };
        return (Directory.Exists(path) ? scenario.FromRtsGmlc(path) : scenario, warnings);
    }
}

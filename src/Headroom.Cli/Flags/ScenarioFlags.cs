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

    private readonly Option<bool> dayAheadOnly =
        new("--day-ahead-only") { Description = "Plays the days without hour-ahead and real time, each going as forecast." };

    private readonly Option<bool> replay =
        new("--replay") { Description = "INPUT is a stored market's exported day, or a folder of them. Plays them all." };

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
        command.Add(dayAheadOnly);
        command.Add(replay);
        command.Add(rulebook);
        clearing = new ClearingFlags(command);
    }

    public string? InputPath(ParseResult parsed) => input.Path(parsed);

    /// <returns>With it, how many whole days to play, which is 0 for one day-ahead run, and what the reader of INPUT changed.</returns>
    public (Scenario Scenario, int Days, IReadOnlyList<string> Warnings) Read(ParseResult parsed)
    {
        var day = input.Day(parsed) ?? Scenario.DefaultDay;
        if (day.Year is < 1971 or > 2989)
        {
            throw new InputException("--day", $"{day:O} must lie in the years 1971 to 2989.");
        }

        var named = parsed.GetValue(rulebook) is { } name ? RulebookJson.Find(name) : null;
        var book = named ?? Rulebooks.Shipped();
        var count = parsed.GetValue(days) ?? (parsed.GetValue(fullDay) || parsed.GetValue(dayAheadOnly) ? 1 : 0);
        if (parsed.GetValue(replay))
        {
            var exports = new Replay(input.Path(parsed) ?? throw new InputException(replay.Name, "needs an INPUT of exported days."), book);
            var stored = exports.From(input.Day(parsed) ?? exports.FirstDay);
            return (Under(parsed, stored, named ?? stored.Rulebook), parsed.GetValue(days) ?? exports.DaysFrom(stored.FirstDay), []);
        }

        if (input.Path(parsed) is not { } path)
        {
            return (Example(parsed, book, day), count, []);
        }

        // Unless a rulebook is named, INPUT is cleared and settled just as `clear` would do it.
        var (read, warnings) = input.Read(parsed);
        if (read.Rules.ReliabilityCommitment == true)
        {
            // A running market has the pass only where staff have a forecast.
            read = read with { Loads = [.. read.Loads.Select(load => load with { ForecastMw = load.ForecastMw ?? load.Mw })] };
        }

        var market = clearing.Apply(parsed, read with { Rules = named?.Rules ?? read.Rules }, withLossFactors: true);
        var scenario = Scenario.Of(book with { Rules = market.Rules, Settlement = named?.Settlement ?? new() }, market, day);
        return (Finished(parsed, RtsFolder.Holds(path) ? scenario.FromRtsGmlc(path) : Spread(scenario, market, count)), count, warnings);
    }

    /// <summary>A scenario that these flags made, as it would be under another rulebook.</summary>
    public Scenario Under(ParseResult parsed, Scenario scenario, Rulebook other)
    {
        if (input.Path(parsed) is null)
        {
            return Example(parsed, other, scenario.FirstDay);
        }

        var book = other with { Rules = clearing.Apply(parsed, other.Rules) };

        // A replay's trades and its lengths of days are those of its own clock.
        book = parsed.GetValue(replay) ? book with { TimeZone = scenario.Rulebook.TimeZone } : book;
        return Finished(parsed, scenario with { Rulebook = Enrolment.Fitted(book, scenario.Forecast(scenario.FirstDay)) });
    }

    /// <summary>A case that reaches through all the days gives each its own part. Any other is played again each day.</summary>
    private static Scenario Spread(Scenario scenario, MarketCase market, int days)
    {
        const int LongestDayHours = 25;
        var hours = market.Periods * market.PeriodMinutes / 60;
        if (days > 1 && hours >= (24 * days) - 1)
        {
            return scenario.Through(market);
        }

        Messages.Warnings(days > 1 && hours > LongestDayHours
            ? [$"INPUT has {hours:0.#} hours, too few for {days} days, so its first day is played again each day."]
            : []);
        return scenario;
    }

    private Scenario Example(ParseResult parsed, Rulebook book, DateOnly day)
    {
        var example = Scenario.Of(new ExampleMarket(book with { Rules = clearing.Apply(parsed, book.Rules) }), day);
        var losses = clearing.Apply(parsed, example.Forecast(day), withLossFactors: true).Losses;
        return Finished(parsed, example with { Forecast = date => example.Forecast(date) with { Losses = losses } });
    }

    private Scenario Finished(ParseResult parsed, Scenario scenario)
    {
        var options = clearing.Options(parsed);
        var solver = new SolverSettings
        {
            Gap = options.Gap,
            TimeLimitSeconds = options.TimeLimit?.TotalSeconds,
            Threads = options.Threads,
            First = options.Solver,
        };
        return (parsed.GetValue(dayAheadOnly) ? scenario.DayAheadOnly() : scenario) with { Solver = solver };
    }
}

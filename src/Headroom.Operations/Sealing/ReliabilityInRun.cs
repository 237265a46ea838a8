namespace Headroom.Operations;

/// <summary>Gives a day-ahead case its reliability pass, where the rulebook, staff's setting and a forecast all call for it.</summary>
internal static class ReliabilityInRun
{
    /// <param name="forecast">The case's loads, as staff expect them.</param>
    public static MarketCase Apply(Run run, MarketCase marketCase, SealInputs inputs, IReadOnlyList<Load> forecast, List<SealingNote> notes)
    {
        var rulebook = inputs.Register.RulebookOn(run.Day);
        var without = marketCase with { Rules = marketCase.Rules with { ReliabilityCommitment = null, LaterStartMinutes = null } };
        if (run.Timeframe != Timeframe.DayAhead || WhyOff(rulebook, inputs.Register.Settings!) is not null)
        {
            return without;
        }

        if (!inputs.Orders.OfType<Forecast>().Any(one => one.Overlaps(run.Start, run.End()) && one.RegionsMw.Count + one.LoadsMw.Count > 0))
        {
            const string Text = "There is no forecast for the day, so day-ahead has no reliability pass. Enter one before its gate.";
            notes.Add(new SealingNote(AlertKinds.NoForecast, run.Id, null, Text));
            return without;
        }

        var laterMinutes = Math.Max(rulebook.HourAhead?.GateMinutes ?? 0, rulebook.RealTime?.QuickStartMinutes ?? 0);
        return marketCase with
        {
            Rules = marketCase.Rules with { LaterStartMinutes = rulebook.Rules.LaterStartMinutes ?? laterMinutes },
            Loads = [.. marketCase.Loads.Zip(forecast, (load, expected) => load with { ForecastMw = expected.Mw })],
        };
    }

    /// <summary>Null if a day with a forecast has the pass.</summary>
    public static string? WhyOff(Rulebook rulebook, MarketSettings settings) =>
        rulebook.Rules.ReliabilityCommitment != true ? "The rulebook has no reliability pass. Amend it with rules.reliabilityCommitment."
        : rulebook is { HourAhead: null, RealTime: null } ? "The rulebook has no later market in which an added unit could run."
        : !settings.ReliabilityCommitment ? "The setting reliabilityCommitment is off: nothing starts the slow units that a forecast needs."
        : null;
}

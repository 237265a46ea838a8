using Headroom.Clearing;

namespace Headroom.Operations;

/// <summary>How a market is operated, as opposed to its rules.</summary>
public sealed record MarketSettings
{
    /// <summary>Runs open by the rulebook's calendar. Without it, staff open each one.</summary>
    public bool Calendar { get; init; } = true;

    /// <summary>The first trading day of the calendar. Null is the first whose day-ahead gate is still to come.</summary>
    public DateOnly? FirstDay { get; init; }

    /// <summary>
    /// Set when the market is created: hour-ahead and real time begin at once, and run without a day-ahead market until the first day.
    /// </summary>
    public bool? StartNow { get; init; }

    /// <summary>Null: it runs for ever.</summary>
    public DateOnly? LastDay { get; init; }

    /// <summary>The regions to which the rulebook's formulas apply.</summary>
    public IReadOnlyList<string> ReserveRegions { get; init; } = [Region.System];

    /// <summary>How long a bill waits for meter data, after the day ends or after a correction.</summary>
    public double MeterHours { get; init; } = 2;

    /// <summary>Each run takes its loss factors from an AC power flow on the network's AC data, in place of the network's own.</summary>
    public bool AcLossFactors { get; init; }

    /// <summary>A day-ahead run that has a forecast adds the units that the forecast needs, if the rulebook has that pass.</summary>
    public bool ReliabilityCommitment { get; init; }

    public SolverSettings Solver { get; init; } = new();

    internal void Check(FieldChecks check)
    {
        check.Date("firstDay", FirstDay);
        check.Require(Calendar || StartNow != true, "startNow", "needs the calendar, which opens the runs.");
        check.Date("lastDay", LastDay);
        check.Require(!(LastDay < FirstDay), "lastDay", $"{LastDay:O} is before the first day, {FirstDay:O}.");
        check.Between("meterHours", MeterHours, 0, 24 * 90);
        check.Between("solver.gap", Solver.Gap, 0, 1);
        check.Between("solver.timeLimitSeconds", Solver.TimeLimitSeconds, 0, 2_000_000);
        check.Between("solver.threads", Solver.Threads, 1, 1024);
        check.Member("solver.first", Solver.First);
    }
}

public sealed record SolverSettings
{
    public double Gap { get; init; } = new ClearingOptions().Gap;

    /// <summary>Null takes each timeframe's limit from the rulebook.</summary>
    public double? TimeLimitSeconds { get; init; }

    public int? Threads { get; init; }

    /// <summary>The other one is tried if this one fails.</summary>
    public SolverKind First { get; init; }
}

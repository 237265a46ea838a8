namespace Headroom.Operations;

/// <summary>What a rulebook means for one run.</summary>
internal static class RunRules
{
    /// <summary>The design by which the run is cleared. It travels in the case, so an exported run clears again in the same way.</summary>
    public static MarketRules Of(Rulebook rulebook, Run run) =>
        run.ServesForecast() ? rulebook.Rules.Under(AuctionDesign.CoOptimised) : rulebook.Rules;

    /// <summary>Whether reserve that was sold in an earlier market stays sold, so that this run buys only the change.</summary>
    public static bool KeepsEarlierReserve(Run run) => run.Timeframe == Timeframe.HourAhead && !run.IsDeviationMarket();

    /// <summary>A unit that starts within this long may be started by the run. Day-ahead commits every unit.</summary>
    public static double StartWithinMinutes(Rulebook rulebook, Run run) =>
        run.Timeframe == Timeframe.RealTime ? (rulebook.RealTime ?? new()).QuickStartMinutes : (run.Start - run.Gate).TotalMinutes;

    public static double SolveSeconds(Rulebook rulebook, Run run) => run.Timeframe switch
    {
        Timeframe.DayAhead => rulebook.DayAhead.SolveSeconds,
        Timeframe.HourAhead when rulebook.Intraday is { } intraday => intraday.SolveSeconds,
        Timeframe.HourAhead => (rulebook.HourAhead ?? new()).SolveSeconds,
        _ => (rulebook.RealTime ?? new()).SolveSeconds,
    };
}

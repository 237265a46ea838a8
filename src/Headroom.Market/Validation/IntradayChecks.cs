namespace Headroom.Market;

/// <summary>Sessions lie on the day-ahead market's periods, and close in order between that market and real time.</summary>
internal static class IntradayChecks
{
    private const int MinutesPerDay = 24 * 60;

    public static void Check(FieldChecks check, Rulebook rulebook)
    {
        if (rulebook.Intraday is not { } rules)
        {
            return;
        }

        check.Require(rulebook.HourAhead is null, "", "takes the place of 'hourAhead'. List only one of them.");
        check.Require(
            rules.Sessions.Count is > 0 and <= IntradaySession.MostInADay, "sessions",
            $"has {rules.Sessions.Count}, and must have from 1 to {IntradaySession.MostInADay}.");
        check.Between("openMinutes", rules.OpenMinutes, 1, MinutesPerDay);
        check.Between("solveSeconds", rules.SolveSeconds, 0.001, 86_400);
        Sessions(check, rulebook, rules);
        if (rules.DeviationMarket is { } deviations)
        {
            check.Mw("deviationMarket.thresholdMw", deviations.ThresholdMw);
            check.Between("deviationMarket.offerMinutes", deviations.OfferMinutes, 1, MinutesPerDay);
            check.Require(
                rulebook.Rules.Energy == EnergyMarket.Exchange, "deviationMarket",
                "needs 'rules.energy' to be 'exchange': it has one price, and does not see the network.");
        }
    }

    /// <summary>What says that a run, or a price of one, belongs to a session.</summary>
    public static void Check(FieldChecks check, Timeframe timeframe, IntradaySession? session)
    {
        check.Between("session.number", session?.Number, 1, IntradaySession.MostInADay);
        check.Require(session is null || timeframe == Timeframe.HourAhead, "session", "needs the timeframe 'hourAhead'.");
    }

    /// <summary>Times are in minutes from the start of the day.</summary>
    private static void Sessions(FieldChecks check, Rulebook rulebook, IntradayRules rules)
    {
        var periodMinutes = rulebook.DayAhead.PeriodMinutes;
        var realTimeGateMinutes = rulebook.RealTime?.GateMinutes ?? -1;
        var lastFrom = 0.0;
        var lastGate = rulebook.DayAhead.Gate.ToTimeSpan().TotalMinutes - MinutesPerDay;
        foreach (var (index, session) in rules.Sessions.Index())
        {
            var at = check.At($"sessions[{index}]");
            var from = session.From.ToTimeSpan().TotalMinutes;
            var gate = from - session.GateMinutes;
            at.Require(
                periodMinutes <= 0 || from % periodMinutes == 0, "from", $"{session.From:HH:mm:ss} must begin a day-ahead period.");
            at.Require(from >= lastFrom, "from", $"{session.From:HH:mm} is earlier than that of the session before it.");
            at.Between("gateMinutes", session.GateMinutes, 0, MinutesPerDay);
            at.Require(
                gate > lastGate, "gateMinutes",
                $"{session.GateMinutes} must be below {from - lastGate}: the market before it closes first.");
            at.Require(
                session.GateMinutes > realTimeGateMinutes, "gateMinutes",
                $"{session.GateMinutes} must be above {realTimeGateMinutes}: real time closes last.");
            lastFrom = from;
            lastGate = gate;
        }
    }
}

namespace Headroom.Operations;

/// <summary>
/// What a unit that real time may start can do in each period. It hears at the gate, or has had notice from earlier runs, and reaches its
/// minimum only when its start time is over.
/// </summary>
internal sealed class StartTime(Run run, Rulebook rulebook, Resource unit, DateTimeOffset? noticeAt)
{
    /// <summary>How long it can have been ramping by the end of a period. Negative while it is still starting.</summary>
    public double MinutesRunning(int period)
    {
        // A run that staff open has its gate wherever they put it, but stands for one of the calendar's.
        var toldAt = new[] { run.Start.AddMinutes(-(rulebook.RealTime ?? new()).GateMinutes), run.Gate, noticeAt ?? run.Gate }.Min();
        return (run.StartOf(period + 1) - toldAt).TotalMinutes - (unit.Commitment!.StartMinutes ?? 0);
    }

    /// <summary>Its start-up limit, lowered in each period in which the run is free to start it.</summary>
    public Resource Limited(IReadOnlyList<bool?> states)
    {
        double Offered(int t) => unit.Commitment!.StartupRampMw?[t] ?? Math.Min(CaseLimits.Mw, unit.RampUp(t) * run.PeriodMinutes);
        // One that is online would hear of a restart only at that period's own gate.
        double Minutes(int t) => unit.InitialHours() > 0 ? new StartTime(run, rulebook, unit, null).MinutesRunning(0) : MinutesRunning(t);
        double Reached(int t) => Math.Max(0, unit.MinMw[t]) + (unit.RampUp(t) * Math.Max(0, Minutes(t)));
        var limitsMw = Series.From(run.Periods, t => states[t] is null ? Math.Min(Offered(t), Reached(t)) : Offered(t));
        return limitsMw == Series.From(run.Periods, Offered)
            ? unit
            : unit with { Commitment = unit.Commitment! with { StartupRampMw = limitsMw } };
    }
}

using System.Diagnostics.CodeAnalysis;

namespace Headroom.Operations;

/// <summary>Where a resource will be when a run starts.</summary>
/// <param name="Hours">Online (positive) or offline (negative).</param>
internal sealed record InitialConditions(double Mw, double Hours, double? StoredMwh)
{
    /// <summary>For a change of state that has only just happened: 0 would be neither online nor offline.</summary>
    public const double JustNowHours = 0.001;

    /// <summary>A reading older than this at the gate is ignored.</summary>
    public static readonly TimeSpan TelemetryLife = TimeSpan.FromMinutes(15);

    private bool Online => Hours > 0;

    /// <summary>Only real time reads telemetry, and only what is recent.</summary>
    public static bool IsFresh(Run run, [NotNullWhen(true)] Telemetry? reading) =>
        run.Timeframe == Timeframe.RealTime && reading?.At >= run.Gate - TelemetryLife && reading.At <= run.Start;

    /// <summary>The last market's word on an instant.</summary>
    public static Timed<ResourceSchedule>? ScheduleAt(IEnumerable<Timed<ResourceSchedule>> schedules, DateTimeOffset instant) =>
        schedules.Where(schedule => schedule.Covers(instant)).MaxBy(schedule => schedule.Value.Rank());

    /// <summary>Where its schedules put it as an instant arrives. Null if none reaches that far.</summary>
    public static InitialConditions? Scheduled(IEnumerable<Timed<ResourceSchedule>> schedules, DateTimeOffset instant)
    {
        if (ScheduleAt(schedules, instant.AddTicks(-1)) is not { Value: var schedule } timed)
        {
            return null;
        }

        var period = timed.PeriodAt(instant.AddTicks(-1));
        var leftMinutes = ((period + 1) * timed.PeriodMinutes) - (instant - timed.Start).TotalMinutes;
        var hours = schedule.Hours[period];
        return new InitialConditions(
            schedule.Mw[period],
            Math.Sign(hours) * Math.Max(JustNowHours, Math.Abs(hours) - (leftMinutes / 60)),
            schedule.LevelsMwh is { } levels ? double.Lerp(levels[period + 1], levels[period], leftMinutes / timed.PeriodMinutes) : null);
    }

    /// <summary>
    /// Telemetry is read before the gate, while the resource is still moving towards its last instruction. So real time starts from that
    /// instruction, or from as near it as the resource can come from its reading in the time that is left.
    /// </summary>
    public static InitialConditions? Of(Run run, Resource offer, IReadOnlyList<Timed<ResourceSchedule>> schedules, Telemetry? reading)
    {
        var known = schedules.Where(schedule => schedule.Value.Timeframe <= run.Timeframe).ToList();
        var target = Scheduled(known, run.Start);
        if (!IsFresh(run, reading))
        {
            return target;
        }

        var minutes = (run.Start - reading.At).TotalMinutes;
        var expected = Scheduled(known, reading.At) ?? target;
        if (target is null || (offer.Commitment is not null && reading.Online != expected!.Online))
        {
            var hours = (target?.Hours ?? ResourceSchedule.InitialHours(offer)) is var before && (before > 0) == reading.Online
                ? before
                : (reading.Online ? 1 : -1) * Math.Max(JustNowHours, minutes / 60);
            return new InitialConditions(reading.Mw, hours, reading.StoredMwh);
        }

        var least = reading.Mw - (offer.RampDown(0) * minutes);
        var most = reading.Mw + (offer.RampUp(0) * minutes);
        return target with
        {
            Mw = target.Online == expected!.Online ? Math.Clamp(target.Mw, least, most) : target.Mw,
            StoredMwh = (reading.StoredMwh + Inflow(known, reading.At, run.Start)) ?? target.StoredMwh,
        };
    }

    /// <summary>What its instructions add to a storage resource's level between two instants.</summary>
    private static double Inflow(IReadOnlyList<Timed<ResourceSchedule>> schedules, DateTimeOffset from, DateTimeOffset until)
    {
        if (from >= until || ScheduleAt(schedules, from) is not { Value.LevelsMwh: { } levels } schedule)
        {
            return 0;
        }

        var period = schedule.PeriodAt(from);
        var end = new[] { schedule.Start.AddMinutes((period + 1) * schedule.PeriodMinutes), until }.Min();
        return ((levels[period + 1] - levels[period]) * (end - from).TotalMinutes / schedule.PeriodMinutes) + Inflow(schedules, end, until);
    }
}

using System.Diagnostics;
using Headroom.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Headroom.Grains;

/// <summary>
/// Carries market time over a restart, tells staff when the system clock jumps, and hears whether they accept that. It leaves a driven
/// clock alone.
/// </summary>
internal sealed partial class ClockWatch(
    MarketClock clock, ClockMarks marks, MarketDirectory markets, StaffAlerts alerts, ILogger<ClockWatch> log)
    : BackgroundService, IHostedLifecycleService
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan NoteEvery = TimeSpan.FromSeconds(10);

    /// <summary>Staff vouch for one time of day. A silo whose clock shows another has not been accepted.</summary>
    private static readonly TimeSpan Agreement = TimeSpan.FromSeconds(30);

    private long notedAt;
    private bool jumped;

    /// <summary>A jump of which staff have yet to be told. It may be over by the time that the store takes the alert.</summary>
    private Alert? untold;

    /// <summary>This comes before the silo starts, and so before any grain reads the time.</summary>
    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        if (clock.IsSystemClock && await marks.FindReachedAsync(cancellationToken) is { } reached)
        {
            clock.ResumeFrom(reached, await marks.FindTimeAsync(cancellationToken));
        }
    }

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(LookEvery);
        while (clock.IsSystemClock && await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await LookAsync(stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                log.WillRetry("Watching the clock", error);
            }
        }
    }

    private async Task LookAsync(CancellationToken stopping)
    {
        var reading = clock.Read();
        if (reading.JumpSeconds is { } seconds && !jumped)
        {
            LogJump(seconds, reading.SystemTime, reading.MarketTime);
            untold = new Alert(
                AlertKinds.ClockJump,
                $"{Environment.MachineName} at {reading.MarketTime:u}",
                $"The system clock of {Environment.MachineName} jumped by {seconds} s, to {reading.SystemTime:u}. Gates on that silo are "
                + "stopped until the clock is set right, or the jump is accepted with POST /v1/clock/accept.");
        }
        else if (reading.JumpSeconds is null && jumped)
        {
            LogGatesRun();
        }

        jumped = reading.JumpSeconds is not null;
        if (jumped && await marks.FindAcceptedAsync(stopping) is { } accepted && (reading.SystemTime - accepted).Duration() < Agreement)
        {
            clock.AcceptJump();
            notedAt = 0;
        }

        if (untold is { } alert)
        {
            await Fan.OutAsync(await markets.HomedHereAsync(stopping), marketId => alerts.RaiseAsync(marketId, alert));
            untold = null;
        }

        if (notedAt == 0 || Stopwatch.GetElapsedTime(notedAt) >= NoteEvery)
        {
            notedAt = Stopwatch.GetTimestamp();
            await NoteAsync(clock.Read(), stopping);
        }
    }

    private async Task NoteAsync(ClockReading reading, CancellationToken stopping)
    {
        if (reading.JumpSeconds is null)
        {
            await marks.NoteTimeAsync(reading.SystemTime, stopping);
        }

        await marks.NoteReachedAsync(reading.MarketTime, stopping);
    }

    [LoggerMessage(
        LogLevel.Error,
        "The system clock has jumped by {Seconds} s, to {SystemTime:u}, and gates are stopped. Market time is {MarketTime:u}.")]
    private partial void LogJump(double seconds, DateTimeOffset systemTime, DateTimeOffset marketTime);

    [LoggerMessage(LogLevel.Warning, "The system clock is believed again, and gates close as they fall due.")]
    private partial void LogGatesRun();
}

using Headroom.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Headroom.Grains;

/// <summary>
/// Carries market time over a restart, tells staff when the system clock jumps, and hears whether they accept that. It leaves a driven
/// clock alone.
/// </summary>
internal sealed partial class ClockWatch(MarketClock clock, ClockMarks marks, ILogger<ClockWatch> log)
    : BackgroundService, IHostedLifecycleService
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan NoteEvery = TimeSpan.FromSeconds(10);

    /// <summary>Staff vouch for one time of day. A silo whose clock shows another has not been accepted.</summary>
    private static readonly TimeSpan Agreement = TimeSpan.FromSeconds(30);

    private DateTimeOffset noted;
    private ClockReading? jump;

    /// <summary>This comes before the silo starts, and so before any grain reads the time.</summary>
    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        if (clock.IsSystemClock && await marks.FindReachedAsync(cancellationToken) is { } reached)
        {
            clock.ResumeFrom(reached);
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
        if (reading.JumpSeconds is { } seconds)
        {
            if (jump is null)
            {
                jump = reading;
                LogJump(seconds, reading.SystemTime, reading.MarketTime);
            }

            if (await marks.FindAcceptedAsync(stopping) is { } accepted && (reading.SystemTime - accepted).Duration() < Agreement)
            {
                clock.AcceptJump();
            }
        }
        else if (jump is not null)
        {
            jump = null;
            LogGatesRun();
        }

        if (reading.MarketTime - noted >= NoteEvery)
        {
            noted = reading.MarketTime;
            await marks.NoteReachedAsync(reading.MarketTime, stopping);
        }
    }

    [LoggerMessage(
        LogLevel.Error,
        "The system clock has jumped by {Seconds} s, to {SystemTime:u}, and gates are stopped. Market time is {MarketTime:u}.")]
    private partial void LogJump(double seconds, DateTimeOffset systemTime, DateTimeOffset marketTime);

    [LoggerMessage(LogLevel.Warning, "The system clock is believed again, and gates close as they fall due.")]
    private partial void LogGatesRun();
}

using Microsoft.Extensions.Caching.Memory;

namespace Headroom.Grains;

/// <summary>Finds runs, whether they are under way or in the archive.</summary>
public sealed class RunDirectory(IGrainFactory grains, RunArchive archive, MarketClock clock) : IDisposable
{
    /// <summary>Well inside the time that a grain call may take.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    /// <summary>How long another silo may go on with the terms of a run that staff have cancelled or opened again.</summary>
    private static readonly TimeSpan TermsLife = TimeSpan.FromSeconds(5);

    private readonly MemoryCache terms = new(new MemoryCacheOptions { SizeLimit = 10_000 });

    /// <summary>A run's terms are kept in this silo, so that the market grain does not see every submission.</summary>
    /// <param name="run">A run's id, or <see cref="Run.Standing"/>.</param>
    public async Task<SubmissionTerms> TermsAsync(string marketId, string run)
    {
        if (terms.TryGetValue((marketId, run), out SubmissionTerms? known))
        {
            return known!;
        }

        var report = run == Run.Standing ? null : await ReportAsync(marketId, run);
        if (report is { State: RunState.Cancelled, ClosedAt: null })
        {
            throw new InputException(SubmissionBook.LateField, $"staff have cancelled '{run}'.");
        }

        var register = await grains.Market(marketId).GetRegisterAsync();
        return terms.Set(
            (marketId, run),
            SubmissionTerms.Of(register, report?.Run, clock.Now),
            new MemoryCacheEntryOptions { Size = 1, AbsoluteExpirationRelativeToNow = TermsLife });
    }

    /// <param name="wait">Until it is settled, held or cancelled, or for 20 seconds.</param>
    public async Task<RunReport> ReportAsync(string marketId, string run, bool wait = false)
    {
        var calendar = await grains.Market(marketId).GetCalendarAsync();
        return calendar.Find(run) is { } live ? await ReportAsync(marketId, live, wait)
            : calendar.FindCancelled(run) is { } cancelled ? new RunReport(cancelled, RunState.Cancelled)
            : await archive.FindReportAsync(marketId, run)
                ?? throw new RefusalException(Refusal.NotFound, $"Market '{marketId}' has opened no run '{run}'.");
    }

    /// <summary>Drops this silo's copy of a run's terms.</summary>
    public void ForgetTerms(string marketId, string run) => terms.Remove((marketId, run));

    /// <summary>A day's runs or, without a day, those under way, in order of start.</summary>
    public async Task<IReadOnlyList<RunReport>> ListAsync(string marketId, DateOnly? day)
    {
        var calendar = await grains.Market(marketId).GetCalendarAsync();
        var live = calendar.Live.Where(run => day is null || run.Run.Day == day);
        IEnumerable<RunReport> reports = await Fan.OutAsync(live, run => ReportAsync(marketId, run, wait: false));
        if (day is not null)
        {
            var span = (await grains.Market(marketId).GetRegisterAsync()).Rulebooks[0].Day(day.Value);
            reports = (await archive.ListReportsAsync(marketId, span.Start, span.End)).UnionBy(reports, report => report.Run.Id)
                .Concat(calendar.Cancelled.Where(run => run.Day == day).Select(run => new RunReport(run, RunState.Cancelled)));
        }

        return [.. reports.OrderBy(report => report.Run.Start).ThenBy(report => report.Run.Rank())];
    }

    public void Dispose() => terms.Dispose();

    private async Task<RunReport> ReportAsync(string marketId, LiveRun live, bool wait) =>
        (live.State == RunState.Open && !wait
            ? null
            : await grains.Interval(marketId, live.Run.Id).GetAsync(wait ? LongestWait : TimeSpan.Zero))
        ?? new RunReport(live.Run, live.ClosesAt <= clock.Now ? RunState.Closed : RunState.Open);
}

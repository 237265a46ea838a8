using Microsoft.Extensions.Caching.Memory;

namespace Headroom.Grains;

/// <summary>Finds runs, whether they are under way or in the archive.</summary>
public sealed class RunDirectory(IGrainFactory grains, RunArchive archive, MarketClock clock) : IDisposable
{
    /// <summary>Well inside the time that a grain call may take.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    private readonly MemoryCache terms = new(new MemoryCacheOptions { SizeLimit = 10_000 });

    /// <summary>A run's terms are kept in this silo, so that the market grain does not see every submission.</summary>
    /// <param name="run">A run's id, or <see cref="Run.Standing"/>.</param>
    public async Task<SubmissionTerms> TermsAsync(string marketId, string run)
    {
        if (terms.TryGetValue((marketId, run), out SubmissionTerms? known))
        {
            return known!;
        }

        var found = run == Run.Standing ? null : (await ReportAsync(marketId, run)).Run;
        var register = await grains.Market(marketId).GetRegisterAsync();
        var life = found is null ? TimeSpan.FromSeconds(5) : TimeSpan.FromMinutes(1);
        return terms.Set(
            (marketId, run),
            SubmissionTerms.Of(register, found, clock.Now),
            new MemoryCacheEntryOptions { Size = 1, AbsoluteExpirationRelativeToNow = life });
    }

    /// <param name="wait">Until it is settled, held or cancelled, or for 20 seconds.</param>
    public async Task<RunReport> ReportAsync(string marketId, string run, bool wait = false) =>
        (await grains.Market(marketId).GetCalendarAsync()).Find(run) is { } live
            ? await ReportAsync(marketId, live, wait)
            : await archive.FindReportAsync(marketId, run)
                ?? throw new RefusalException(Refusal.NotFound, $"Market '{marketId}' has opened no run '{run}'.");

    /// <summary>A day's runs or, without a day, those under way, in order of start.</summary>
    public async Task<IReadOnlyList<RunReport>> ListAsync(string marketId, DateOnly? day)
    {
        var live = (await grains.Market(marketId).GetCalendarAsync()).Live.Where(run => day is null || run.Run.Day == day);
        IEnumerable<RunReport> reports = await Fan.OutAsync(live, run => ReportAsync(marketId, run, wait: false));
        if (day is not null)
        {
            var span = (await grains.Market(marketId).GetRegisterAsync()).Rulebooks[0].Day(day.Value);
            reports = (await archive.ListReportsAsync(marketId, span.Start, span.End)).UnionBy(reports, report => report.Run.Id);
        }

        return [.. reports.OrderBy(report => report.Run.Start).ThenBy(report => report.Run.Timeframe)];
    }

    public void Dispose() => terms.Dispose();

    private async Task<RunReport> ReportAsync(string marketId, LiveRun live, bool wait) =>
        (live.State == RunState.Open && !wait
            ? null
            : await grains.Interval(marketId, live.Run.Id).GetAsync(wait ? LongestWait : TimeSpan.Zero))
        ?? new RunReport(live.Run, live.ClosesAt <= clock.Now ? RunState.Closed : RunState.Open);
}

using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>
/// Each run's sealed case, result and final report. Each is written once: whoever writes second goes on with the first one's.
/// </summary>
public sealed class RunArchive(Archive archive)
{
    private const string Sealed = "sealed-run", Result = "result", Rejected = "rejected-result", Report = "run";

    public static string Sha256(byte[] caseFile) => Convert.ToHexStringLower(SHA256.HashData(caseFile));

    /// <returns>What is stored, and its case file.</returns>
    public async Task<(SealedRun Run, byte[] CaseFile)> AddSealedAsync(string marketId, SealedRun run)
    {
        var (kept, stored) = await AddAsync(marketId, Sealed, run.Run.Id, run);
        return (kept, CaseFile(stored));
    }

    public Task<SealedRun?> FindSealedAsync(string marketId, string run) => FindAsync<SealedRun>(marketId, Sealed, run);

    /// <summary>
    /// The case that <c>headroom clear</c> reads: the very bytes that were sealed or, if the run left submissions out, the case without
    /// them.
    /// </summary>
    public async Task<byte[]?> FindCaseFileAsync(string marketId, string run)
    {
        if (await archive.GetAsync(marketId, Sealed, run) is not { } stored)
        {
            return null;
        }

        var result = await FindResultAsync(marketId, run) ?? await FindRejectedAsync(marketId, run);
        return CaseFile(
            result is { LeftOut: [_, ..] leftOut } ? StoredJson.Write(StoredJson.Read<SealedRun>(stored).Without(leftOut)) : stored);
    }

    public async Task<RunResult> AddResultAsync(string marketId, string run, RunResult runResult) =>
        (await AddAsync(marketId, Result, run, runResult)).Value;

    public Task<RunResult?> FindResultAsync(string marketId, string run) => FindAsync<RunResult>(marketId, Result, run);

    /// <summary>Keeps, for staff alone, the latest result that failed the audit.</summary>
    public Task PutRejectedAsync(string marketId, string run, RunResult runResult) =>
        archive.PutAsync(marketId, Rejected, run, StoredJson.Write(runResult));

    public Task<RunResult?> FindRejectedAsync(string marketId, string run) => FindAsync<RunResult>(marketId, Rejected, run);

    /// <summary>Makes the rejected result the run's own.</summary>
    public async Task<RunResult> ReleaseAsync(string marketId, string run) => await AddResultAsync(
        marketId,
        run,
        await FindRejectedAsync(marketId, run) ?? throw new RefusalException(Refusal.WrongState, $"Run '{run}' has no result to release."));

    /// <summary>Both halves of a run that has cleared, without what it left out.</summary>
    public async Task<(SealedRun Sealed, RunResult RunResult)> ReadAsync(string marketId, string run)
    {
        var sealedRun = FindSealedAsync(marketId, run);
        var runResult = FindResultAsync(marketId, run);
        return await sealedRun is { } found && await runResult is { } cleared
            ? (found.Without(cleared.LeftOut), cleared)
            : throw new RefusalException(Refusal.WrongState, $"Run '{run}' has not cleared.");
    }

    /// <summary>What an earlier run advised for a real-time interval that has no result of its own.</summary>
    public async Task<RunResult?> FindAdviceAsync(string marketId, Run run, IReadOnlyList<string> findings)
    {
        var finished = await ListReportsAsync(marketId, run.Start - AdvisoryDispatch.LookBack, run.Start.AddMinutes(1));
        return AdvisoryDispatch.Source(run, finished) is { } source && await FindResultAsync(marketId, source.Id) is { } earlier
            ? AdvisoryDispatch.From(source, earlier.Result, run, findings)
            : null;
    }

    public async Task<RunReport> AddReportAsync(string marketId, RunReport report) =>
        (await AddAsync(marketId, Report, report.Run.Id, report)).Value;

    public Task<RunReport?> FindReportAsync(string marketId, string run) => FindAsync<RunReport>(marketId, Report, run);

    /// <summary>
    /// Takes an unfinished run back to the last step that the archive bears out. Grain state is ahead of it only after a region's loss,
    /// when the two come from replicas with different lags.
    /// </summary>
    public async Task<RunReport?> ConfirmAsync(string marketId, RunReport? report) =>
        report is null or { State: RunState.Closed } ? report
        : await archive.GetAsync(marketId, Sealed, report.Run.Id) is null ? report with { State = RunState.Closed }
        : report.IsPublic() && await archive.GetAsync(marketId, Result, report.Run.Id) is null ? report with { State = RunState.Sealed }
        : report;

    /// <summary>The finished runs of a timeframe that start from one instant and before another, in order.</summary>
    public async Task<IReadOnlyList<RunReport>> ListReportsAsync(
        string marketId, Timeframe timeframe, DateTimeOffset from, DateTimeOffset until) =>
    [
        .. (await archive.ListAsync(marketId, Report, Run.IdOf(timeframe, from), Run.IdOf(timeframe, until), int.MaxValue))
            .Select(entry => StoredJson.Read<RunReport>(entry.Content)),
    ];

    /// <summary>Those of every timeframe.</summary>
    public async Task<IReadOnlyList<RunReport>> ListReportsAsync(string marketId, DateTimeOffset from, DateTimeOffset until) =>
    [
        .. (await Fan.OutAsync(Enum.GetValues<Timeframe>(), timeframe => ListReportsAsync(marketId, timeframe, from, until))).SelectMany(
            all => all),
    ];

    /// <summary>The settled runs that bind some of a span of time. One that staff opened may have begun days before it.</summary>
    public async Task<IReadOnlyList<Run>> ListSettledAsync(string marketId, DateTimeOffset from, DateTimeOffset until)
    {
        var reports = await Fan.OutAsync(Enum.GetValues<Timeframe>(), timeframe =>
            ListReportsAsync(marketId, timeframe, timeframe == Timeframe.DayAhead ? DateTimeOffset.UnixEpoch : from.AddDays(-2), until));
        return
        [
            .. reports.SelectMany(all => all).Where(report => report.State == RunState.Settled && report.Run.BindingEnd() > from)
                .Select(report => report.Run),
        ];
    }

    private static byte[] CaseFile(byte[] sealedRun)
    {
        using var json = JsonDocument.Parse(sealedRun);
        return JsonMarshal.GetRawUtf8Value(json.RootElement.GetProperty("case")).ToArray();
    }

    private async Task<(T Value, byte[] Stored)> AddAsync<T>(string marketId, string kind, string key, T value)
    {
        var own = StoredJson.Write(value);
        var stored = await archive.AddAsync(marketId, kind, key, own);
        return (stored.AsSpan().SequenceEqual(own) ? value : StoredJson.Read<T>(stored), stored);
    }

    private async Task<T?> FindAsync<T>(string marketId, string kind, string key)
        where T : class => await archive.GetAsync(marketId, kind, key) is { } stored ? StoredJson.Read<T>(stored) : null;
}

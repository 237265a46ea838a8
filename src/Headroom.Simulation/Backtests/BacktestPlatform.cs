namespace Headroom.Simulation;

/// <summary>A market in memory that writes each day out once it is billed, and then forgets it.</summary>
internal sealed class BacktestPlatform(
    DateTimeOffset start, InMemoryMarket? restored, NamedScenario played, ScenarioFiles files, bool withTables)
    : InMemoryPlatform(start, restored)
{
    public override async Task WaitForBillAsync(DateOnly day, CancellationToken stop)
    {
        await base.WaitForBillAsync(day, stop);
        if (IsForgotten(day))
        {
            return;
        }

        // The checkpoint comes last. After a kill before it, the day is played and written again.
        await WriteAsync(day);
        Market.ForgetThrough(day);
        if (files.Checkpoint is { } checkpoint)
        {
            await BacktestFolder.ReplaceAsync(checkpoint, Market.Snapshot());
        }
    }

    public override Task<IReadOnlyList<RunReport>> ListRunsAsync(DateOnly day) =>
        IsForgotten(day) ? ReadAsync<IReadOnlyList<RunReport>>(files.Reports(day)) : base.ListRunsAsync(day);

    /// <summary>Of the runs that are forgotten, a simulation asks only for the first.</summary>
    public override async Task<(MarketCase Case, MarketResult Result)> ReadRunAsync(string runId)
    {
        var run = Market.Reports.ContainsKey(runId) ? Market.ReadRun(runId) : await ReadAsync<SettledRun>(files.FirstRun);
        return (run.Sealed.Case, run.Result.Result);
    }

    public async Task WriteAsync(DateOnly date)
    {
        var day = new ClearedDay(Market, date, await base.ListRunsAsync(date), played.Scenario.Fuels);
        var summary = DaySummary.Of(day);
        await BacktestFolder.ReplaceAsync(files.Reports(date), StoredJson.Write(day.Reports));
        await BacktestFolder.ReplaceAsync(files.Summary(date), StoredJson.Write(summary));
        if (date == played.Scenario.FirstDay)
        {
            await BacktestFolder.ReplaceAsync(files.FirstRun, StoredJson.Write(Market.ReadRun(day.DayAhead[0].Run.Id)));
        }

        foreach (var table in withTables ? BacktestTables.All : [])
        {
            var rows = table.Rows(day, summary).Select(object?[] (row) => [played.Id, date, .. row]);
            await ParquetTable.WriteAsync(files.Table(date, table.Name), table.Columns, new[] { rows.ToList() }.ToAsyncEnumerable());
        }
    }

    private static async Task<T> ReadAsync<T>(string file) => StoredJson.Read<T>(await File.ReadAllBytesAsync(file));

    private bool IsForgotten(DateOnly day) =>
        day >= played.Scenario.FirstDay
        && !Market.Reports.ContainsKey(Run.IdOf(Timeframe.DayAhead, played.Scenario.Rulebook.Day(day).Start))
        && File.Exists(files.Reports(day));
}

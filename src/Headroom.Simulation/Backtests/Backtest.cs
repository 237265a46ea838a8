namespace Headroom.Simulation;

public sealed record NamedScenario(string Id, Scenario Scenario);

/// <summary>Plays scenarios over the same days, each on a market in memory, by the same steps as a simulation on a server.</summary>
/// <param name="days">0 is one day-ahead run with the case's own periods.</param>
/// <param name="withTables">Whether each day's intervals are kept for <see cref="WriteTablesAsync"/>.</param>
public sealed class Backtest(IReadOnlyList<NamedScenario> scenarios, int days, BacktestFolder folder, bool withTables)
{
    private readonly double[] shares = new double[scenarios.Count];

    /// <summary>Hears of the latest moment that was played, and of the share of all scenarios' runs that have cleared.</summary>
    public Action<DateTimeOffset, double> Progress { get; init; } = (_, _) => { };

    private IEnumerable<DateOnly> Dates => Enumerable.Range(0, Math.Max(1, days)).Select(scenarios[0].Scenario.FirstDay.AddDays);

    /// <summary>Goes on from the last day that the folder has of each scenario.</summary>
    public async Task<IReadOnlyList<ScenarioOutcome>> PlayAsync(CancellationToken stop)
    {
        var outcomes = new ScenarioOutcome[scenarios.Count];
        var cores = Math.Min(scenarios[0].Scenario.Solver.Threads ?? int.MaxValue, Environment.ProcessorCount);
        var options = new ParallelOptions { MaxDegreeOfParallelism = cores, CancellationToken = stop };
        await Parallel.ForAsync(0, scenarios.Count, options, async (index, cancellation) =>
        {
            try
            {
                outcomes[index] = await PlayAsync(index, cancellation);
            }
            catch (InputException error) when (scenarios.Count > 1)
            {
                throw ScenarioChange.Naming(scenarios[index].Id, error);
            }
            catch (InvalidOperationException error) when (scenarios.Count > 1)
            {
                throw new InvalidOperationException($"in scenario '{scenarios[index].Id}', {error.Message}", error);
            }
        });
        return outcomes;
    }

    /// <summary>Joins every scenario's days into one file for each table, holding one day of it at a time.</summary>
    public async Task WriteTablesAsync(string destination, TableFormat format, CancellationToken stop)
    {
        foreach (var table in BacktestTables.All)
        {
            var parts = Enumerable.Range(0, scenarios.Count)
                .SelectMany(index => Dates.Select(date => new ScenarioFiles(folder, index).Table(date, table.Name)))
                .ToAsyncEnumerable()
                .Select(async (string file, CancellationToken _) => await ParquetTable.ReadAsync(file, table.Columns, stop));
            var path = Path.Join(destination, table.Name);
            if (format != TableFormat.Csv)
            {
                await ParquetTable.WriteAsync($"{path}.parquet", table.Columns, parts);
            }

            if (format != TableFormat.Parquet)
            {
                table.WriteCsv($"{path}.csv", parts.ToBlockingEnumerable(stop).SelectMany(rows => rows));
            }
        }
    }

    private async Task<ScenarioOutcome> PlayAsync(int index, CancellationToken stop)
    {
        // Every reading arrives on time, so a day need not be remembered until its deadline for meters.
        var (id, scenario) = scenarios[index];
        var rulebook = scenario.Rulebook;
        scenario = scenario with { Rulebook = rulebook with { Settlement = rulebook.Settlement with { FinalMeterDays = null } } };

        // Limits that suit the scenario as it comes would stop one that is scaled up.
        scenario = scenario with { Credit = null };
        ISimulation simulation = days == 0
            ? new DayAheadSimulation(scenario)
            : new FullDaySimulation(scenario, days, (now, share) => Report(index, now, share));

        var files = new ScenarioFiles(folder, index);
        var restored = File.Exists(files.Checkpoint) ? InMemoryMarket.Restore(await File.ReadAllBytesAsync(files.Checkpoint, stop)) : null;
        var platform = new BacktestPlatform(simulation.Start, restored, new(id, scenario), files, withTables || folder.IsKept);
        var (marketCase, result) = await simulation.PlayAsync(platform, stop);
        if (days == 0)
        {
            await platform.WriteAsync(scenario.FirstDay);
        }

        var summaries = Dates.Select(date => StoredJson.Read<DaySummary>(File.ReadAllBytes(files.Summary(date))));
        return new ScenarioOutcome(id, marketCase, result, [.. summaries]);
    }

    private void Report(int index, DateTimeOffset now, double share)
    {
        lock (shares)
        {
            shares[index] = share;
            Progress(now, shares.Average());
        }
    }
}

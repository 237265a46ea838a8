namespace Headroom.Simulation;

/// <summary>One scenario's part of a <see cref="BacktestFolder"/>.</summary>
/// <param name="index">Names it, since a scenario's own id is the user's text.</param>
internal sealed class ScenarioFiles(BacktestFolder backtest, int index)
{
    private readonly string folder = Directory.CreateDirectory(Path.Join(backtest.Path, $"scenario-{index}")).FullName;

    /// <summary>Null where nothing is kept.</summary>
    public string? Checkpoint => backtest.IsKept ? Path.Join(folder, "checkpoint.json") : null;

    public string FirstRun => Path.Join(folder, "first-run.json");

    public string Reports(DateOnly day) => Of(day, "runs.json");

    public string Summary(DateOnly day) => Of(day, "summary.json");

    public string Table(DateOnly day, string table) => Of(day, $"{table}.parquet");

    private string Of(DateOnly day, string name) => Path.Join(Directory.CreateDirectory(Path.Join(folder, $"{day:O}")).FullName, name);
}

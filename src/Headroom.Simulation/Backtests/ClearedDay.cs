namespace Headroom.Simulation;

/// <summary>All that a backtest takes from the market about one day, before the market forgets it.</summary>
internal sealed class ClearedDay
{
    private readonly IReadOnlyDictionary<string, Fuel> fuels;

    public ClearedDay(InMemoryMarket market, DateOnly date, IReadOnlyList<RunReport> reports, IReadOnlyDictionary<string, Fuel> fuels)
    {
        this.fuels = fuels;
        Date = date;
        Reports = reports;
        Lines = [.. market.ReadBooks(date).SelectMany(posting => posting.Lines)];
        var settled = reports.Where(report => report.State == RunState.Settled).Select(report => market.ReadRun(report.Run.Id));
        Intervals = [.. settled.SelectMany(ClearedInterval.Of).OrderBy(one => one.Run.Timeframe).ThenBy(one => one.Start)];
        DayAhead = [.. Intervals.Where(interval => interval.Run.Timeframe == Timeframe.DayAhead)];
        var fastest = Intervals[^1].Run.Timeframe;
        Final =
        [
            .. Intervals.Where(interval => interval.Run.Timeframe == fastest)
                .GroupBy(interval => interval.Start, (_, same) => same.MaxBy(interval => interval.Run.Gate)!),
        ];
    }

    public DateOnly Date { get; }

    public IReadOnlyList<RunReport> Reports { get; }

    public IReadOnlyList<LedgerLine> Lines { get; }

    public IReadOnlyList<ClearedInterval> Intervals { get; }

    public IReadOnlyList<ClearedInterval> DayAhead { get; }

    /// <summary>Those of the fastest market, in order of time: what the plant really did.</summary>
    public IReadOnlyList<ClearedInterval> Final { get; }

    public Fuel FuelOf(Resource resource) => Fuel.Of(resource, fuels);
}

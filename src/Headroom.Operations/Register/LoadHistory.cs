namespace Headroom.Operations;

/// <summary>What each load drew on the last days that were billed, by which a forecast is spread where staff enter no shares.</summary>
public sealed record LoadHistory
{
    private const int Days = 7;

    /// <summary>Day → load → its mean MW over the time that its meter was read.</summary>
    public IReadOnlyDictionary<DateOnly, IReadOnlyDictionary<string, double>> MeanMw { get; init; } =
        new Dictionary<DateOnly, IReadOnlyDictionary<string, double>>();

    /// <summary>What those days, and earlier ones, measured for the needs that history sizes. Null where the rulebook has none.</summary>
    public IReadOnlyList<MeasuredDay>? Needs { get; init; }

    /// <summary>All the figures of a day that has been billed.</summary>
    public static LoadHistory Of(DayInputs day) =>
        Of(day.Register.Rulebooks[0].Day(day.Date), day.Meters) with { Needs = NeedHistory.Of(day) is [_, ..] needs ? needs : null };

    /// <summary>One day's figures.</summary>
    /// <param name="readings">In order of arrival.</param>
    public static LoadHistory Of(TradingDay day, IEnumerable<MeterReading> readings)
    {
        var means = readings.Where(reading => reading.IsLoad && reading.Start < day.End && day.Start < reading.End)
            .GroupBy(reading => reading.Subject).ToDictionary(
            meter => meter.Key,
            meter =>
            {
                var latest = meter.Reverse().DistinctBy(reading => reading.Start).ToList();
                return latest.Sum(reading => reading.Mwh) / latest.Sum(reading => (reading.End - reading.Start).TotalHours);
            });
        return new LoadHistory { MeanMw = new Dictionary<DateOnly, IReadOnlyDictionary<string, double>> { [day.Date] = means } };
    }

    public LoadHistory With(LoadHistory later)
    {
        var next = later.Needs is null ? this : this with { Needs = NeedHistory.With(Needs ?? [], later.Needs) };
        return later.MeanMw.Values.All(loads => loads.Count == 0) ? next : next with
        {
            MeanMw = later.MeanMw.UnionBy(MeanMw, day => day.Key).OrderByDescending(day => day.Key).Take(Days).ToDictionary(),
        };
    }

    /// <summary>Load → the median of its days, the lower at a tie, so that one false day moves nothing.</summary>
    public Dictionary<string, double> TypicalMw() => MeanMw.Values.SelectMany(loads => loads).GroupBy(load => load.Key, load => load.Value)
        .ToDictionary(days => days.Key, days => days.Order().ElementAt((days.Count() - 1) / 2));
}

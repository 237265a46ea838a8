using Headroom.Formats;
using Headroom.Settlement;

namespace Headroom.Simulation;

/// <summary>
/// A stored market's exported days as a scenario. What was sealed day-ahead is offered again, and what real time sealed is what comes to
/// pass. Commitment and dispatch are decided afresh, so that they follow the rules of the replay.
/// </summary>
public sealed class Replay
{
    /// <summary>A simulation has about this many days in hand at once.</summary>
    private const int DaysHeld = 4;

    private readonly SortedDictionary<DateOnly, string> files = [];
    private readonly OrderedDictionary<DateOnly, ReplayedDay> held = [];
    private readonly Rulebook rulebook;

    /// <param name="path">An exported day, or a folder of them.</param>
    /// <param name="rulebook">Gives the time zone.</param>
    public Replay(string path, Rulebook rulebook)
    {
        this.rulebook = rulebook;
        var listed = Directory.Exists(path) ? Directory.GetFiles(path, "*.json").Concat(Directory.GetFiles(path, "*.json.gz")) : [path];
        foreach (var file in listed.Order(StringComparer.Ordinal))
        {
            var day = Read(file);
            if (!files.TryAdd(day.Date, file))
            {
                throw new InputException(file, $"holds {day.Date:O}, as {files[day.Date]} does. Keep one export of each day.");
            }

            Hold(day);
        }

        if (files.Count == 0)
        {
            throw new InputException(path, "holds no exported day. Save each as a .json file with 'headroom admin export-day'.");
        }
    }

    public DateOnly FirstDay => files.Keys.First();

    /// <summary>How many days follow each other from one on.</summary>
    public int DaysFrom(DateOnly first) => Enumerable.Range(0, files.Count).TakeWhile(n => files.ContainsKey(first.AddDays(n))).Count();

    /// <summary>Under the design and the settlement rules that its first day had.</summary>
    public Scenario From(DateOnly first)
    {
        var opening = Day(first);
        var coordinators = Enrolment.CoordinatorsOf(opening.Forecast).Select(coordinator => coordinator.Id).ToHashSet();
        MarketCase Forecast(DateOnly date) =>
            Enrolment.CoordinatorsOf(Day(date).Forecast).FirstOrDefault(one => !coordinators.Contains(one.Id)) is { } newcomer
                ? throw new InputException(files[date], $"'{newcomer.Id}' did not trade on {first:O}. Replay the days from {date:O} apart.")
                : Day(date).Forecast;

        var own = rulebook with { Rules = opening.Forecast.Rules, Settlement = opening.Rules };
        return new(Enrolment.Fitted(own, opening.Forecast), first, Forecast, date => Day(date).Actual)
        {
            Trades = date => Day(date).Trades,
        };
    }

    /// <summary>The day-ahead case on real time's periods, with the loads and the offers of plant that needs no commitment.</summary>
    private static MarketCase Actual(MarketCase forecast, TradingDay day, List<ClearedRun> realTime)
    {
        var minutes = realTime[0].Case.PeriodMinutes;
        var periods = (int)Math.Ceiling((day.End - day.Start).TotalMinutes / minutes);
        var whole = new Run(Timeframe.DayAhead, day.Start, periods, minutes, periods, day.Start, day.Date);
        var sealedAt = realTime.ConvertAll(run => new Timed<MarketCase>(
            run.Case, run.Start, run.Start.AddMinutes(minutes * (run.FirstBindingPeriod + (run.BindingPeriods ?? 1))), minutes));
        List<Timed<T>> Sources<T>(T dayAhead, Func<MarketCase, T?> find)
            where T : class =>
        [
            .. sealedAt.Where(source => find(source.Value) is not null).Select(source => source.With(find(source.Value)!)),
            new(dayAhead, day.Start, DateTimeOffset.MaxValue, forecast.PeriodMinutes),
        ];

        Load Drawn(Load load) => load with
        {
            Mw = PeriodValues.Of(whole, Sources(load, one => one.Loads.FirstOrDefault(same => same.Id == load.Id)))!.Of(same => same.Mw),
        };
        Resource Offered(Resource resource)
        {
            var planned = OfferInRun.Of(whole, Sources(resource, _ => null))!;
            if (resource is not { Commitment: null, Storage: null, Virtual: false })
            {
                return planned;
            }

            var later = OfferInRun.Of(whole, Sources(resource, one => one.Resources.FirstOrDefault(same => same.Id == resource.Id)))!;
            return planned with { MinMw = later.MinMw, MaxMw = later.MaxMw, SelfScheduleMw = later.SelfScheduleMw, Energy = later.Energy };
        }

        var laid = CasePeriods.Pick(forecast, [.. Enumerable.Range(0, periods).Select(t => (int)(t * minutes / forecast.PeriodMinutes))]);
        return laid with
        {
            PeriodMinutes = minutes,
            Loads = [.. forecast.Loads.Select(Drawn)],
            Resources = [.. forecast.Resources.Select(Offered)],
        };
    }

    private ReplayedDay Read(string file)
    {
        var record = DayJson.ReadFile(file).Record;
        var day = rulebook.Day(rulebook.DayOf(record.Start));
        if (day.Start != record.Start)
        {
            throw new InputException(
                file, $"its day begins at {record.Start:u}, which is not midnight in {rulebook.TimeZone}. Give the market's --rulebook.");
        }

        var dayAhead = record.Runs.FirstOrDefault(run => run.Timeframe == Timeframe.DayAhead && run.Start == day.Start
                && run.Start.AddMinutes(run.Case.Periods * run.Case.PeriodMinutes) == day.End)
            ?? throw new InputException(file, $"has no day-ahead run for the whole of {day.Date:O}, so it cannot be replayed.");
        var forecast = dayAhead.Case with { Settlement = null };

        // Latest first, so that each interval is taken from the run that bound it. A merit order seals only changes, and is of no use.
        var realTime = record.Runs.Where(run => run is { Timeframe: Timeframe.RealTime, Case.Balancing: null })
            .OrderByDescending(run => run.Start).ToList();
        return new(day.Date, forecast, realTime.Count == 0 ? forecast : Actual(forecast, day, realTime), record.Rules, record.Trades);
    }

    private ReplayedDay Day(DateOnly date)
    {
        lock (held)
        {
            return held.GetValueOrDefault(date)
                ?? Hold(Read(files.GetValueOrDefault(date) ?? throw new InputException("INPUT", $"holds no export of {date:O}.")));
        }
    }

    private ReplayedDay Hold(ReplayedDay day)
    {
        if (held.Count == DaysHeld)
        {
            held.RemoveAt(0);
        }

        return held[day.Date] = day;
    }

    private sealed record ReplayedDay(
        DateOnly Date, MarketCase Forecast, MarketCase Actual, SettlementRules Rules, IReadOnlyList<Trade> Trades);
}

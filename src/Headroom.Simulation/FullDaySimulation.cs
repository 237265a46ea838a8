using Headroom.Formats;

namespace Headroom.Simulation;

/// <summary>
/// Plays whole trading days. The market follows its own calendar; the clock moves from one moment of the <see cref="EventSchedule"/> to the
/// next only once all that was due has finished, so nothing depends on how fast the machine is.
/// </summary>
/// <param name="progress">Hears of each moment, and of the share of all runs that have cleared by it.</param>
public sealed class FullDaySimulation(Scenario scenario, int days, Action<DateTimeOffset, double> progress) : ISimulation
{
    private readonly Dictionary<DateOnly, PlayedDay> played = [];

    public DateTimeOffset Start => Rulebook.Runs(scenario.FirstDay)[0].Opens;

    private Rulebook Rulebook => scenario.Rulebook;

    private IEnumerable<DateOnly> Dates => Enumerable.Range(0, days).Select(scenario.FirstDay.AddDays);

    public async Task<(MarketCase Case, MarketResult Result)> PlayAsync(ISimulationPlatform platform, CancellationToken stop)
    {
        // Input that ends too soon is refused now, and not after days of play.
        _ = days > 1 ? scenario.Actual(Dates.Last()) : null;
        var settings = new MarketSettings { FirstDay = scenario.FirstDay, LastDay = Dates.Last(), Solver = scenario.Solver };
        var first = Day(scenario.FirstDay).Forecast;
        settings = settings with { ReliabilityCommitment = scenario.HasReliabilityPass(first) };
        var resumed = platform.Now;
        await platform.CreateAsync(Rulebook, settings);
        if (resumed == Start)
        {
            await EnterAsync(platform, scenario.FirstDay);
            await SetLimitsAsync(platform, first);
        }

        var traders = await TraderGroup.ConnectAsync(platform, first);
        traders.ForgetBefore(Rulebook.Day(Rulebook.DayOf(resumed).AddDays(-1)).Start);
        if (resumed == Start)
        {
            await PlayedRights.AuctionAsync(platform, traders, scenario, Dates.Last(), stop);
        }


        var cleared = 0;
        var runs = Dates.Sum(date => Rulebook.Runs(date).Count);
        foreach (var moment in EventSchedule.Of(Rulebook, Dates, scenario.Trip, TimeSpan.FromHours(settings.MeterHours)))
        {
            cleared += moment.Count(due => due.Activity == Activity.Clear);
            if (moment.Key >= resumed)
            {
                platform.AdvanceTo(moment.Key);
                foreach (var due in moment)
                {
                    await PlayAsync(platform, traders, due, stop);
                }

                progress(moment.Key, (double)cleared / runs);
            }
        }

        var (sealedCase, result) = await platform.ReadRunAsync(Run.IdOf(Timeframe.DayAhead, Rulebook.Day(scenario.FirstDay).Start));
        return (sealedCase with { Name = first.Name }, await traders.WithBooksAsync(await WithRunsAsync(platform, result), Dates, stop));
    }

    private PlayedDay Day(DateOnly date) => played.TryGetValue(date, out var day) ? day : played[date] = new PlayedDay(scenario, date);

    private async Task PlayAsync(ISimulationPlatform platform, TraderGroup traders, ScheduledEvent due, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        var day = Day(due.Day);
        switch (due.Activity)
        {
            case Activity.Clear:
                await ISimulation.SettledAsync(platform, due.Run!.Id, stop);
                break;
            case Activity.ClearDeviations:
                await WaitForDeviationMarketAsync(platform, due.Run!, stop);
                break;
            case Activity.Bill:
                await platform.WaitForBillAsync(due.Day, stop);
                await PlayedRights.CloseMonthAsync(platform, scenario, due.Day);
                played.Remove(due.Day);
                break;
            case Activity.Enter:
                await EnterAsync(platform, due.Day);
                break;
            case Activity.Forecast:
                await ForecastAsync(platform, day);
                break;
            case Activity.Regulate:
                await (scenario.MeasuresRegulation ? ExampleRegulation.SendAsync(platform, Rulebook, day.Day) : Task.CompletedTask);
                break;
            default:
                await traders.EachAsync(trader => PlayAsync(platform, trader, due, day, stop));
                break;
        }
    }

    private async Task PlayAsync(ISimulationPlatform platform, Trader trader, ScheduledEvent due, PlayedDay day, CancellationToken stop)
    {
        if (due.Activity == Activity.Bid)
        {
            await trader.BidAsync(day, due.Run!);
            if (due is { Run.Timeframe: Timeframe.DayAhead } && due.Day == scenario.FirstDay
                && scenario.Credit?.Overreach is { } overreach && overreach.Coordinator == trader.Id)
            {
                await trader.Connection.TryOfferAsync(due.Run.Id, overreach);
            }

            return;
        }

        await trader.CatchUpAsync(stop);
        if (due.Activity == Activity.Report)
        {
            await trader.ReportAsync(day, due.At);
        }
        else if (due.Activity == Activity.Meter)
        {
            var stepMinutes = Rulebook.RealTime?.PeriodMinutes ?? Rulebook.HourAhead?.PeriodMinutes ?? Rulebook.DayAhead.PeriodMinutes;
            var byCause =
                Rulebook.Settlement.Allocations.Values.Any(way => way is CostAllocation.Regulation or CostAllocation.LoadFollowing);
            await trader.SendMetersAsync(day, Rulebook.Settlement.MeterMinutes, stepMinutes, byCause ? scenario.FastMeter : null);
            trader.ForgetBefore(day.Day.End);
        }
        else if (day.Trip is { } trip && await trader.DeclareTripAsync(day, trip) is > 0 and var lostMw)
        {
            // Operators have an hour to restore the reserve that they have used.
            await platform.OrderAsync(new ContingencyEvent
            {
                Id = $"trip-{due.Day:O}",
                Start = trip.Start,
                End = trip.Start.AddHours(1),
                Mw = lostMw,
                Reason = $"{trip.Resource} has tripped",
            });
        }
    }

    /// <summary>A session is settled a moment before the market opens the runs that it calls.</summary>
    private async Task WaitForDeviationMarketAsync(ISimulationPlatform platform, Run session, CancellationToken stop)
    {
        var call = DeviationCall.After(Rulebook, await ISimulation.SettledAsync(platform, session.Id, stop));
        while (call is not null && (await platform.ListRunsAsync(session.Day)).All(report => report.Run.Id != call.Runs[0].Id))
        {
            await Task.Delay(TimeSpan.FromMilliseconds(10), stop);
        }

        foreach (var run in call?.Runs ?? [])
        {
            await ISimulation.SettledAsync(platform, run.Id, stop);
        }
    }

    /// <summary>The day before is still being traded, so what it offers stays within the registrations too.</summary>
    private async Task EnterAsync(ISimulationPlatform platform, DateOnly date)
    {
        var day = Day(date);
        var before = Day(date > scenario.FirstDay ? date.AddDays(-1) : date);
        var offers = new[] { day.Forecast, day.Actual, before.Forecast, before.Actual }.SelectMany(marketCase => marketCase.Resources)
            .Concat(scenario.Credit is { } credit ? [credit.Overreach] : []);
        await platform.EnterAsync(Enrolment.Of(day.Forecast, day.Day.Start, day.Day.End, offers));
        if (scenario.ReliabilityForecast(day.Forecast, day.Throughout(day.Forecast.PeriodMinutes)) is { } forecast)
        {
            await platform.OrderAsync(forecast);
        }
    }

    private async Task SetLimitsAsync(ISimulationPlatform platform, MarketCase marketCase)
    {
        foreach (var coordinator in scenario.Credit is null ? [] : Enrolment.CoordinatorsOf(marketCase))
        {
            var dollars = scenario.Credit!.Limit(coordinator.Id, days);
            await platform.EnterAsync(
                coordinator.Id, new() { Id = "limit", Kind = EntryKind.Limit, Amount = dollars, Reason = "Its credit for the play" });
        }
    }

    private Task ForecastAsync(ISimulationPlatform platform, PlayedDay day)
    {
        var minutes = Rulebook.RealTime?.PeriodMinutes ?? Rulebook.DayAhead.PeriodMinutes;
        return platform.OrderAsync(new Forecast
        {
            Id = $"load-{day.Day.Date:O}",
            Start = day.Day.Start,
            End = day.Day.End,
            PeriodMinutes = minutes,
            LoadsMw = day.Loads(day.Throughout(minutes), day.Actual).ToDictionary(load => load.Id, load => load.Mw),
            Reason = "The load that real time is to meet",
        });
    }

    /// <summary>Counts the runs as the market lists them, and warns of those that were out of the ordinary.</summary>
    private async Task<MarketResult> WithRunsAsync(ISimulationPlatform platform, MarketResult result)
    {
        var counts = new int[Enum.GetValues<Timeframe>().Length];
        var warnings = result.Warnings.ToList();
        var alerts = await platform.ListAlertsAsync();
        warnings.AddRange(alerts.Where(alert => alert.Kind == AlertKinds.CreditRefusal).Select(alert => alert.Text));
        foreach (var date in Dates)
        {
            var reports = (await platform.ListRunsAsync(date)).Where(report => report.State == RunState.Settled).ToList();
            reports.ForEach(report => counts[(int)report.Run.Timeframe]++);
            warnings.AddRange(reports.Where(report => report.Fallback != Fallback.None)
                .Select(report => $"Run {report.Run.Id} fell back: {EnumNames.Of(report.Fallback)}."
                    + string.Concat(report.Findings.Select(finding => $" {finding}"))));
            if (reports.FindAll(report => report is { Run.Timeframe: not Timeframe.DayAhead, Solve.Violations: > 0 })
                is [var first, ..] all)
            {
                warnings.Add($"On {date:O}, {all.Count} later runs priced a shortage or an overload, the first being {first.Run.Id}.");
            }
        }

        return result with { Runs = new RunCounts(counts[0], counts[1], counts[2]), Warnings = warnings };
    }
}

using Headroom.Market;
using Headroom.Market.Passes;
using Headroom.Settlement;

namespace Headroom.Audit.Bills;

/// <summary>Time within which no market's period begins or ends.</summary>
/// <param name="Last">The last market that cleared it.</param>
internal sealed record Stretch(TimeRange When, MarketPeriod Last);

/// <summary>The time over which meters and obligations are settled, with the markets that cleared any of it.</summary>
/// <param name="Periods">Market by market, and then in order of time.</param>
/// <param name="Stretches">In order of time. Time that no market cleared has none.</param>
internal sealed record MeterInterval(TimeRange When, IReadOnlyList<MarketPeriod> Periods, IReadOnlyList<Stretch> Stretches)
{
    /// <summary>Every meter interval of a day, in order.</summary>
    public static List<MeterInterval> AllOf(DayRecord day, TimeSpan length)
    {
        // Which offers were replaced, and by what, is taken as given like the awards: the audit of the run checks it.
        var runs = day.Runs.Select(run => run with { Case = MitigatedOffers.AsCleared(run.Case, run.Result) });
        var binding = runs.SelectMany(BindingPeriods)
            .OrderBy(each => (each.Run.Timeframe, each.Run.Session?.Number, each.Run.Session?.IsDeviationMarket, each.When.Start)).ToList();
        var intervals = new List<MeterInterval>();
        for (var start = day.Start; start < day.End; start += length)
        {
            var when = new TimeRange(start, day.End - start > length ? start + length : day.End);
            intervals.Add(Lay(when, binding.Where(each => when.Overlaps(each.When.Start, each.When.End)), day.PriceCorrections));
        }

        return intervals;
    }

    /// <summary>The mean of a figure over the interval, with 0 where no market ran.</summary>
    public double Mean(Func<Stretch, double> figure) => Stretches.Sum(stretch => figure(stretch) * stretch.When.Hours) / When.Hours;

    public static int BindingCount(ClearedRun run) =>
        run.BindingPeriods ?? (run.Timeframe == Timeframe.DayAhead ? run.Case.Periods - run.FirstBindingPeriod : 1);

    public static IEnumerable<BindingPeriod> BindingPeriods(ClearedRun run)
    {
        var ticks = TimeSpan.FromMinutes(run.Case.PeriodMinutes).Ticks;
        return Enumerable.Range(run.FirstBindingPeriod, BindingCount(run))
            .Select(t => new BindingPeriod(run, t, new TimeRange(run.Start.AddTicks(ticks * t), run.Start.AddTicks(ticks * (t + 1)))));
    }

    /// <summary>Lays each market over the slower ones, and cuts its periods wherever the interval or one of theirs ends.</summary>
    private static MeterInterval Lay(TimeRange when, IEnumerable<BindingPeriod> binding, IReadOnlyList<PriceCorrection> corrections)
    {
        var periods = new List<MarketPeriod>();
        IEnumerable<DateTimeOffset> Edges() => periods.SelectMany(each => new[] { each.When.Start, each.When.End });
        foreach (var (run, t, whole) in binding)
        {
            PriceCorrection[] own =
            [
                .. corrections.Where(fix => fix.Timeframe == run.Timeframe && (fix.Session is null || fix.Session == run.Session)
                    && fix.Start <= whole.Start && whole.Start < fix.End),
            ];
            foreach (var piece in whole.CutAt([when.Start, when.End, .. Edges()]).Where(piece => when.Contains(piece.Start)))
            {
                var before = periods.FindLast(each => each.When.Contains(piece.Start));
                periods.Add(new MarketPeriod(run, t, piece, before, own));
            }
        }

        var stretches =
            from part in when.CutAt(Edges())
            let last = periods.FindLast(each => each.When.Contains(part.Start))
            where last is not null
            select new Stretch(part, last);
        return new MeterInterval(when, periods, [.. stretches]);
    }

    internal sealed record BindingPeriod(ClearedRun Run, int T, TimeRange When);
}

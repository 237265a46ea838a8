using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Tests;

/// <summary>A short trading day of random runs, with gaps in its markets and meters and every other input of a bill.</summary>
internal static class RandomDay
{
    private const int Minutes = 240;

    private static readonly DateTimeOffset Start = new(2026, 6, 1, 7, 0, 0, TimeSpan.Zero);

    /// <summary>Two seeds in three have the safeguards of a running market.</summary>
    public static DayRecord Of(int seed)
    {
        var dice = new Dice(seed, coarse: seed % 2 == 0);
        var isSafeguarded = seed % 3 != 0;
        var rules = new SettlementRules
        {
            MeterMinutes = dice.Pick(60, 60, 30),
            MakeWhole = dice.Chance(0.95),
            NoPay = dice.Chance(0.9),
            AutomaticProducts = ["regUp", "regDown"],
            EnergyOnlyProducts = dice.Chance(0.2) ? ["nonSpin"] : [],
            Allocations = RandomRun.Products.ToDictionary(product => product.Id, _ => dice.Pick(Enum.GetValues<CostAllocation>())),
        };
        rules = rules with
        {
            Imbalances = (seed % 5) switch { 1 => ImbalancePricing.TwoPrice, 2 => ImbalancePricing.Uplift, _ => null },
            DeviationPenalty = seed % 5 is 2 or 3 ? 25 : null,
        };
        var draw = new RandomRun(dice, rules, isSafeguarded, fickleness: dice.Pick(0, 0.03, 0.15));
        var runs = Runs(dice, needsMeritOrder: rules.Imbalances is not null, hasSessions: seed % 7 == 3, draw);
        string[] units = [.. RandomRun.Units.Where(id => runs.Exists(run => run.Case.Resources.Any(unit => unit.Id == id))), "spare"];
        (DateTimeOffset, DateTimeOffset) Sometime()
        {
            var from = Start.AddMinutes(dice.Whole(-30, Minutes));
            return (from, from.AddMinutes(dice.Pick(7, 60, 200)));
        }

        T[] Some<T>(Func<DateTimeOffset, DateTimeOffset, T> draw) =>
            [.. Enumerable.Range(0, dice.Whole(0, 2)).Select(_ => Sometime()).Select(when => draw(when.Item1, when.Item2))];
        string Product() => dice.Pick(RandomRun.Products).Id;
        return new DayRecord
        {
            Start = Start,
            End = Start.AddMinutes(Minutes),
            Rules = rules,
            Runs = runs,
            Idle = [new() { Id = "spare", Bus = "hub", Coordinator = "gas", MaxMw = 0 }],
            IdleLoads = [new() { Id = "shed", Bus = dice.Pick("far", "gone"), Coordinator = "mill", Mw = 0 }],
            Meters = [.. units.Concat(RandomRun.Loads).Append("shed").SelectMany(id => Readings(dice, id, !units.Contains(id), runs))],
            MetersFinal = dice.Chance(0.1),
            Telemetry = [.. units.SelectMany(id => Some((time, _) => new TelemetrySample(id, time, dice.Number(0, 150))))],
            Trades =
            [
                .. Some((from, to) => new Trade("power", "coal", "town", from, to, dice.Number(1, 50))
                {
                    Bus = dice.Pick("hub", "far", "gone"),
                    Timeframe = dice.Pick(Enum.GetValues<Timeframe>()),
                }),
                .. Some((from, to) => new Trade("cover", "gas", "mill", from, to, dice.Number(1, 50)) { Product = Product() }),
            ],
            ReserveChecks = Some((from, to) =>
                new ReserveCheck(
                    dice.Pick(Enum.GetValues<ReserveCheckKind>()), dice.Pick(units), Product(), from, to, 30, dice.Number(0, 35))),
            PriceCorrections = Some((from, to) => new PriceCorrection(dice.Pick(Enum.GetValues<Timeframe>()), from, to, dice.Number(0, 99))
            {
                Bus = dice.Pick<string?>("hub", null),
                Product = dice.Pick(null, Product()),
            }),
            MustRunCalls = Some((from, to) => new MustRunCall("harbour", "gas", from, to, 45)),
            SystemLoad = dice.Chance(0.3)
                ? [.. Enumerable.Range(5, Minutes - 9)
                    .Select(minute => new LoadSample("", Start.AddMinutes(minute), dice.Number(300, 520)))]
                : [],
        };
    }

    private static List<ClearedRun> Runs(Dice dice, bool needsMeritOrder, bool hasSessions, RandomRun draw)
    {
        var isMeritOrder = dice.Chance(0.3) || needsMeritOrder;
        var realTimeMinutes = dice.Pick(20, 30);
        var ranHourAhead = dice.Pick(0, 0.8, 1);
        var ranRealTime = dice.Pick(0, 0.8, 1, 1);
        return
        [
            draw.Draw(Timeframe.DayAhead, Start.AddMinutes(dice.Pick(0, 0, 0, 0, 30, -90)), 60, periods: dice.Pick(4, 4, 2, 6)),
            .. from hour in Enumerable.Range(0, Minutes / 60)
               where dice.Chance(ranHourAhead)
               from run in hasSessions ? Session(draw, hour) : [draw.Draw(Timeframe.HourAhead, Start.AddHours(hour), 60, periods: 3)]
               select run,
            .. from interval in Enumerable.Range(0, Minutes / realTimeMinutes)
               where dice.Chance(ranRealTime)
               let start = Start.AddMinutes(interval * realTimeMinutes)
               select draw.Draw(Timeframe.RealTime, start, realTimeMinutes, isMeritOrder ? 1 : 3, isMeritOrder),
        ];
    }

    /// <summary>A session for the rest of the day, and the deviation market for its first hour.</summary>
    private static ClearedRun[] Session(RandomRun draw, int hour)
    {
        var session = new IntradaySession(hour + 1);
        var periods = (Minutes / 60) - hour;
        return
        [
            draw.Draw(Timeframe.HourAhead, Start.AddHours(hour), 60, periods) with { Session = session, BindingPeriods = periods },
            draw.Draw(Timeframe.HourAhead, Start.AddHours(hour), 60, 1, true) with { Session = session with { IsDeviationMarket = true } },
        ];
    }

    /// <summary>A meter shows nothing, or the awards of one market, or figures of its own, some of which replace others.</summary>
    private static IEnumerable<MeterReading> Readings(Dice dice, string id, bool isLoad, List<ClearedRun> runs)
    {
        var followed = dice.Pick(Enum.GetValues<Timeframe>());
        if (!isLoad && dice.Chance(0.5))
        {
            return
                from run in runs
                where run.Timeframe == followed
                from t in Enumerable.Range(0, followed == Timeframe.DayAhead ? run.Case.Periods : 1)
                let minutes = run.Case.PeriodMinutes
                let start = run.Start.AddMinutes(minutes * t)
                let mw = run.Result.Periods[t].Resources.GetValueOrDefault(id)?.EnergyMw ?? 0
                select new MeterReading(id, isLoad, start, start.AddMinutes(minutes), mw * minutes / 60);
        }

        var length = dice.Pick(isLoad ? 2 : 10, isLoad ? 1 : 45, 60);
        var read = dice.Pick(0, 0.9, 1);
        return
            from index in Enumerable.Range(0, Minutes / length).Append(dice.Whole(0, 3))
            where dice.Chance(read)
            let start = Start.AddMinutes(index * length)
            select new MeterReading(id, isLoad, start, start.AddMinutes(length), dice.Number(0, 190) * length / 60);
    }
}

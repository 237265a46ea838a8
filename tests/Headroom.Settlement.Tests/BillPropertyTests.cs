using Headroom.Audit;
using Headroom.Market;
using static Headroom.Settlement.Tests.Scene;

namespace Headroom.Settlement.Tests;

/// <summary>What holds for any awards and prices at all, even ones that no market would clear.</summary>
public class BillPropertyTests
{
    private const int Hours = 3;
    private const int Days = 150;

    private static readonly DateOnly Date = new(2026, 6, 1);
    private static readonly string[] Units = ["coal", "gas", "oil"];

    [Fact]
    public void The_books_balance_and_every_line_is_its_quantity_times_its_price() => ForEachSeed(random =>
    {
        var lines = DailyBill.Lines(Disturbed(random, RandomDay(random)));

        decimal Sum(params string[] charges) =>
            lines.Where(line => !line.Party.IsAccount && charges.Contains(line.Charge)).Sum(line => line.Amount);
        Assert.Equal(0, lines.Sum(line => line.Amount));
        Assert.Equal((0, 0), (Sum("reserve", "noPay", "reserveObligation"), Sum("makeWhole", "uplift")));
        Assert.Equal(0, Ledger.ByAccount(lines)["neutrality"]);
        Assert.All(lines, line => Assert.Equal(decimal.Round(line.Quantity * line.Price, 2, MidpointRounding.AwayFromZero), line.Amount));
    });

    [Fact]
    public void Every_bill_passes_the_audit() => ForEachSeed(random =>
    {
        var day = Disturbed(random, RandomDay(random));

        Assert.Empty(BillAudit.Check(day, DailyBill.Lines(day)));
    });

    [Fact]
    public void Settling_twice_changes_nothing_and_versions_add_up_to_the_last_bill() => ForEachSeed(random =>
    {
        var day = RandomDay(random);
        List<Posting> posted = [new(Date, 1, "day-ahead", DayAheadSettlement.Lines(day.Runs[0].Case, day.Runs[0].Result, Midnight))];
        foreach (var record in new[] { day, Disturbed(random, day), Disturbed(random, day), day })
        {
            var due = DailyBill.Lines(record);
            posted.Add(Posting.Next(Date, posted, due, "again")!);

            Assert.Equal(0, posted[^1].Lines.Sum(line => line.Amount));
            Assert.Null(Posting.Next(Date, posted, DailyBill.Lines(record with { Runs = [.. record.Runs.Shuffle()] }), "once more"));
            Assert.All(
                due.Select(line => line.Party.Id).Distinct(), id => Assert.Equal(due.Total(id), posted.SelectMany(p => p.Lines).Total(id)));
        }
    });

    [Fact]
    public void A_committed_unit_that_follows_its_instructions_never_ends_below_its_offered_cost()
    {
        var madeWhole = 0;
        ForEachSeed(random =>
        {
            var day = RandomDay(random);
            var realTime = day.Runs.Where(run => run.Timeframe == Timeframe.RealTime).ToList();
            Award Last(ClearedRun run, string id) => run.Result.Periods[0].Resources[id];
            var lines = DailyBill.Lines(day with
            {
                Meters = [.. realTime.SelectMany(run => Units.Select(id =>
                    new MeterReading(id, false, run.Start, run.Start.AddMinutes(20), Last(run, id).EnergyMw / 3)))],
            });

            foreach (var unit in day.Runs[0].Case.Resources)
            {
                var awards = realTime.ConvertAll(run => Last(run, unit.Id));
                var starts = awards.Where((award, i) => award.Online && (i == 0 || !awards[i - 1].Online)).Count();
                var cost = (starts * 400) + awards.Where(award => award.Online)
                    .Sum(award => (90 + (20 * award.EnergyMw) + (2 * award.Reserves["spin"].Mw)) / 3);
                var paid = (double)lines.Total(unit.Coordinator);

                // Each of its four charges is rounded by less than a cent.
                Assert.InRange(paid, cost - 0.04, lines.Total(unit.Coordinator, "makeWhole") > 0 ? cost + 0.04 : double.MaxValue);
                madeWhole += lines.Total(unit.Coordinator, "makeWhole") > 0 ? 1 : 0;
            }
        });
        Assert.InRange(madeWhole, Days / 2, (Days * Units.Length) - 10);
    }

    [Fact]
    public void No_pay_never_takes_more_than_was_paid() => ForEachSeed(random =>
    {
        var lines = DailyBill.Lines(Disturbed(random, RandomDay(random, realTime: false, hourAhead: false)));

        Assert.All(Units, id => Assert.InRange(
            -lines.Where(line => line.Subject == id && line.Charge == "noPay").Sum(line => line.Quantity * line.Price),
            0,
            lines.Where(line => line.Subject == id && line.Charge == "reserve").Sum(line => line.Quantity * line.Price) + 0.000001m));
    });

    private static void ForEachSeed(Action<Random> check) => Assert.All(Enumerable.Range(1, Days), seed => check(new Random(seed)));

    private static DayRecord RandomDay(Random random, bool realTime = true, bool hourAhead = true)
    {
        Scene Period()
        {
            var lmp = (random.NextDouble() * 70) - 10;
            var rent = random.NextDouble() * 9;
            var scene = new Scene(lmp) { OtherBuses = { ["far"] = new(lmp - rent, lmp, -rent, 0) } };
            foreach (var id in Units)
            {
                var online = random.Next(4) > 0;
                var unit = Unit(id) with
                {
                    Bus = id == "coal" ? "far" : "hub",
                    Commitment = new() { InitialHours = -9, StartupCost = 400, NoLoadCost = 90 },
                    Reserves = new Dictionary<string, ReserveOffer> { ["spin"] = new() { Mw = 50, Price = 2 } },
                };
                scene = scene.With(unit, online ? 1 + (random.NextDouble() * 149) : 0, online)
                    .Holding(id, online ? random.NextDouble() * 50 : 0, random.NextDouble() * 8);
            }

            var (mw, share) = (scene.Awards.Values.Sum(award => award.EnergyMw), random.NextDouble());
            return scene.Loads((mw * share) + 1, mw * (1 - share)).Load("solar", -1);
        }

        return Day([
            Run(Timeframe.DayAhead, 0, 60, [.. Enumerable.Range(0, Hours).Select(_ => Period())]),
            .. Enumerable.Range(0, Hours).Where(_ => hourAhead && random.Next(4) > 0)
            .Select(hour => Run(Timeframe.HourAhead, 60 * hour, 60, Period())),
            .. Enumerable.Range(0, realTime ? 3 * Hours : 0).Select(i => Period().RealTime(20 * i, 20)),
        ]);
    }

    private static DayRecord Disturbed(Random random, DayRecord day)
    {
        DateTimeOffset Sometime() => Midnight.AddMinutes(random.Next(60 * Hours));
        var (from, until) = (Sometime(), Midnight.AddHours(Hours));
        return day with
        {
            Meters = [.. from id in Units.Concat(["town", "mill"]) from hour in Enumerable.Range(0, Hours) where random.Next(5) > 0
                         select Meter(id, random.NextDouble() * 200, hour)],
            Trades =
            [
                new("power", "Coal", "Town", from, until, random.NextDouble() * 50) { Bus = "far", Timeframe = (Timeframe)random.Next(3) },
                new("spin", "Gas", "Mill", Sometime(), until, random.NextDouble() * 50) { Product = "spin" },
            ],
            ReserveChecks = [new(ReserveCheckKind.Call, "gas", "spin", Sometime(), until, 60, random.NextDouble() * 60)],
            PriceCorrections = [new((Timeframe)random.Next(3), Sometime(), until, random.NextDouble() * 99) { Bus = "hub" }],
        };
    }
}

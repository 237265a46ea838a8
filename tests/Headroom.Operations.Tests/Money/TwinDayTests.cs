using System.Text.Json;
using Headroom.Audit;
using Headroom.Settlement;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>
/// Two days are played twice: once with X keeping to its offer, and once with it doing what it can, after it has been committed, to be
/// paid more. After day-ahead the base unit has room to set every price, so X cannot move them.
/// </summary>
public class TwinDayTests
{
    private const decimal RoundingDollars = 0.02m;
    private const int Kinds = 22;

    private static readonly string[] RulebookIds = ["nodal", "new-england", "new-york", "california-1999", "spain", "czech"];

    /// <summary>HEADROOM_TWINS=FIRST,COUNT plays other seeds.</summary>
    public static TheoryData<int> Seeds =>
        Environment.GetEnvironmentVariable("HEADROOM_TWINS")?.Split(',').Select(int.Parse).ToList() is [var first, var count]
            ? [.. Enumerable.Range(first, count)]
            : [.. Enumerable.Range(0, 8), 45, 49, 56, 71];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Nothing_that_a_committed_unit_does_raises_its_make_whole(int seed)
    {
        var honest = new Twin(seed, cheats: false);
        var tricked = new Twin(seed, cheats: true);

        var isNoMore = tricked.Play().Zip(honest.Play()).All(day => day.First <= day.Second + RoundingDollars);

        Assert.True(isNoMore, string.Join('\n', [.. honest.Story, .. tricked.Story]));
    }

    private sealed class Twin(int seed, bool cheats)
    {
        private readonly Random dice = new(seed);
        private readonly OneBusMarket market = new(Rules(RulebookIds[seed % RulebookIds.Length], realTimeMinutes: 60), days: 2);

        public List<string> Story { get; } = [];

        private bool HasSpin => market.Rulebook.Id is "nodal" or "california-1999";

        public decimal[] Play()
        {
            var unit = Spinning(Unit(), 10, 1);
            if (HasSpin)
            {
                var certified = new Dictionary<string, Certification> { ["spin"] = new(100) };
                market.Market.PutResources(market.Market.Register.Resources[0] with { Certifications = certified });
                market.Market.PutRequirements(
                    Always(new RequirementSet([new() { Id = "spin", Product = "spin", MinMw = 30 }], [])));
            }

            var from = dice.Next(15, 24);

            // A quick unit could shun a profitable hour for which it was never committed, and the bill cannot know what that forwent.
            var isQuick = unit.Commitment!.StartMinutes < 60;
            var basePrices = Series.From(24, _ => isQuick ? Pick(20, 30) : Pick(20, 30, 30, 45, 70));
            market.Market.SubmitOffer(Run.Standing, unit);
            market.Market.SubmitOffer(market.DayAhead(), Spinning(BaseOffer(220), 100, 5));
            market.ScheduleLoad(During(from, from + dice.Next(1, 6), Pick(240, 290), 200), market.DayAhead());
            var first = market.Clear(market.DayAhead()).Result.Result.Periods.ToList().FindIndex(period => period.Resources[X].Online);
            if (dice.Next(3) == 0)
            {
                var hold =
                    new UnitHold { Id = "hold", Resource = X, Start = market.At(first), End = market.At(first + 7), Reason = "Voltage" };
                market.Market.AddOrder(hold);
            }

            var tricks = Enumerable.Range(0, dice.Next(1, 4))
                .Select(_ => (Kind: dice.Next(Kinds), From: first + dice.Next(0, 6), Hours: dice.Next(1, 9), Market: dice.Next(3)))
                .Where(_ => cheats).ToList();
            Story.Add($"{market.Rulebook.Id}, online from {first}, {string.Join(", ", tricks)}");

            var runs = market.Rulebook.Runs(Day).Concat(market.Rulebook.Runs(Day.AddDays(1))).Skip(1).OrderBy(run => run.Gate);
            foreach (var run in runs.Select(Run.Of).Where(run => run.Start >= market.At(12) && run.Start < market.At(36)))
            {
                market.Market.AdvanceTo(run.Gate.AddSeconds(-1));
                var hour = (int)(run.Start - market.At(0)).TotalHours;
                var played = tricks.Where(trick => run.Timeframe == Timeframe.DayAhead
                    ? trick is { Market: 0, Kind: not (18 or 19) }
                    : trick.From <= hour && hour < trick.From + trick.Hours && (trick.Market == 1 || run.Timeframe == Timeframe.RealTime));
                var price = run.Timeframe == Timeframe.DayAhead ? 30 : basePrices[hour % 24];
                market.Market.SubmitOffer(run.Id, Spinning(BaseOffer(500, price), 100, 5));
                market.Market.SubmitOffer(run.Id, played.Aggregate(unit, (offer, trick) => Cheat(offer, trick.Kind, run)));
            }

            market.Market.AdvanceTo(market.At(48));
            foreach (var (_, start, hours, _) in tricks.Where(trick => trick.Kind == 17))
            {
                market.Market.SubmitMeters(XOwner, new MeterReading(X, IsLoad: false, market.At(start), market.At(start + hours), 0));
            }

            decimal[] paid = [market.Bill()["makeWhole"], market.Bill(day: 1)["makeWhole"]];
            Story.Add($"{JsonSerializer.Serialize(unit, StoredJson.Options)}\nPaid {string.Join(" and ", paid)}");
            foreach (var day in new[] { Day, Day.AddDays(1) }.Select(date => market.Market.ReadDay(date).ToRecord()))
            {
                Assert.Empty(BillAudit.Check(day, DailyBill.Lines(day)));
            }

            Assert.All(market.Market.Reports.Values, report => Assert.True(report.IsPublic(), string.Join('\n', report.Findings)));
            Story.AddRange(market.Market.Reports.Keys.Order().SelectMany(runId => Tell(market.Market.ReadRun(runId))));
            return paid;
        }

        private static IEnumerable<string> Tell(SettledRun settled) =>
            from t in Enumerable.Range(0, settled.Sealed.Run.BindingPeriods)
            let period = settled.Result.Result.Periods[t]
            let record = settled.Sealed.Case.Settlement!.Commitments.GetValueOrDefault(X)
            where period.Resources.GetValueOrDefault(X)?.Online == true
            select $"{settled.Sealed.Run.Id} {t}: {period.Resources[X].EnergyMw:0.##} MW at ${period.Buses[Bus].Lmp:0.##}, "
                + $"{record?.Reasons?[t]}{(record?.AtRisk?[t] == true ? ", at risk" : "")}";

        private Resource Unit() => Offer(0) with
        {
            MinMw = Pick(20, 50, 80),
            RampMwPerMinute = Pick(0.5, 2, 100),
            Energy = [new() { UpToMw = 60, Price = Pick(35, 40) }, new() { UpToMw = 100, Price = Pick(40, 50) }],
            Commitment = new()
            {
                InitialHours = -24,
                StartupCost = Pick(500, 20_000),
                NoLoadCost = Pick(10, 3000),
                MinUpHours = Pick(0, 2, 5),
                MinDownHours = Pick(0, 2),
                StartMinutes = Pick(5, 600, 600),
            },
        };

        private Resource Cheat(Resource offer, int kind, Run run)
        {
            var commitment = offer.Commitment ?? new Commitment();
            var isRealTime = run.Timeframe == Timeframe.RealTime;
            if (kind is 14 or 15 && isRealTime)
            {
                market.Market.ReportTelemetry(XOwner, new Telemetry(X, market.Market.Now, Online: kind == 14, kind == 14 ? 100 : 0));
            }

            if (kind == 16 && isRealTime)
            {
                market.Market.SetOutage(XOwner, X, run.Id, new ResourceOutage(run.Id, run.Start, run.BindingEnd(), 0));
            }

            return kind switch
            {
                0 => offer with { Commitment = commitment with { StartupCost = 1e5 } },
                1 => offer with { Commitment = commitment with { NoLoadCost = 1e4 } },
                2 => offer with { Energy = [new() { UpToMw = 100, Price = 1000 }] },
                3 => offer with { MinMw = offer.MaxMw },
                4 => offer with { MinMw = 10, MaxMw = 10, SelfScheduleMw = 0 },
                5 => offer with { RampMwPerMinute = 0.05 },
                6 => offer with { Commitment = commitment with { MinUpHours = 30 } },
                7 => offer with { Commitment = commitment with { MinDownHours = 30 } },
                8 => offer with { MinMw = 1, Commitment = commitment with { ShutdownRampMw = 1 } },
                9 => offer with { Commitment = null },
                10 => offer with { Commitment = commitment with { MustRun = true } },
                11 => offer with { Commitment = commitment with { FixedOnline = [.. Enumerable.Repeat<bool?>(true, run.Periods)] } },
                12 => offer with { Commitment = commitment with { FixedOnline = [.. Enumerable.Repeat<bool?>(false, run.Periods)] } },
                13 => offer with { SelfScheduleMw = offer.MaxMw },
                18 => Spinning(offer, 10, 250),
                19 => offer with { Reserves = new Dictionary<string, ReserveOffer>() },
                20 => offer with { MaxEnergyMwh = 60 },
                21 => offer with { Commitment = commitment with { StartMinutes = null, MaxStarts = 0 } },
                _ => offer,
            };
        }

        private Resource Spinning(Resource offer, double mw, double price) =>
            HasSpin ? offer with
            {
                Reserves =
                new Dictionary<string, ReserveOffer> { ["spin"] = new() { Mw = mw, Price = price } }
            } : offer;

        private double Pick(params double[] choices) => choices[dice.Next(choices.Length)];
    }
}

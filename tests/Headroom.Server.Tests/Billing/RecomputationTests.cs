using Headroom.Client;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.BillCalls;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

/// <summary>Works every line out again as a coordinator would: from its feed, its meters, public prices and the published sums.</summary>
public class RecomputationTests
{
    [Fact]
    public async Task A_coordinator_can_recompute_each_line_from_what_it_may_see()
    {
        await using var market = await SmallMarket.StartAsync();
        await market.StandAsync();
        await market.AdvanceToAsync(Hour(-13));

        // After the day-ahead market the load grows, dear's price comes to depend on its output, and cheap can hold less spin.
        var dear = Offer(70, 6);
        dear.Energy.Insert(0, new() { UpToMw = 68, Price = 50 });
        await market.South.OfferAsync(Run.Standing, "dear", dear);
        await market.North.OfferAsync(Run.Standing, "cheap", Offer(20, 2, spinMw: 10));
        await market.South.DemandAsync(Run.Standing, 160);
        await market.Staff.OrderAsync(new Forecast
        {
            Id = "evening",
            Reason = "Colder",
            Start = Hour(18),
            End = Hour(19),
            PeriodMinutes = 30,
            LoadsMw = new Dictionary<string, Series> { ["town"] = [165, 175] },
        });
        await market.AdvanceToAsync(Hour(24));
        await market.South.UploadAsync(Enumerable.Range(0, 24).SelectMany(hour =>
            new[] { Row("town", hour, hour + 1, hour == 18 ? 173.3 : 161), Row("dear", hour, hour + 1, hour == 18 ? 71 : 60) }));
        await market.BillAsync();

        var (seen, lines) = (await Seen.ByAsync(market.South), await market.South.LinesAsync());

        Assert.Superset(
            new HashSet<string>
            {
                "energy",
                "instructedEnergy",
                "uninstructedEnergy",
                "reserve",
                "reserveObligation",
                "neutrality",
                "uplift",
            },
            lines.Select(line => line.Charge).ToHashSet());
        Assert.Contains("uninstructedEnergy town -13.3 65 -864.50", lines.Shown());
        Assert.All(lines, line =>
            Assert.Equal(Figure(line.Amount), Math.Round(Figure(line.Quantity) * Figure(line.Price), 2, MidpointRounding.AwayFromZero)));
        Assert.All(lines.Where(line => line.Detail != "rounding"), line =>
        {
            var (quantity, price) = seen.Recompute(line);
            Assert.Equal(quantity, (double)Figure(line.Quantity), 1e-6);
            Assert.Equal(price, (double)Figure(line.Price), 1e-4);
        });
    }

    /// <summary>All that south may see. Its load and its unit are both at B, so the LMP on its awards is the load's too.</summary>
    private sealed record Seen(
        Dictionary<(V1.Stage, DateTimeOffset), V1.PeriodAward> Awards, IReadOnlyList<V1.MeterReading> Meters, V1.GetRatesResponse Rates)
    {
        public static async Task<Seen> ByAsync(HeadroomClient client)
        {
            var awards = new Dictionary<(V1.Stage, DateTimeOffset), V1.PeriodAward>();
            foreach (var entry in await client.EventsAsync())
            {
                if (entry.Dispatch is { } dispatch)
                {
                    awards[(V1.Stage.RealTime, dispatch.Run.StartTime.ToDateTimeOffset())] = dispatch.Instructions.Single().Target;
                }

                foreach (var (hour, award) in entry.Awards?.Resources.Single().Periods.Index() ?? [])
                {
                    awards[((V1.Stage)entry.Awards!.Run.Timeframe, entry.Awards.Run.StartTime.ToDateTimeOffset().AddHours(hour))] = award;
                }
            }

            var meters = await client.Operations.ListMeterReadingsAsync(new() { TradingDay = DayText });
            return new(awards, meters.Readings, await client.Statements.GetRatesAsync(new() { TradingDay = DayText }));
        }

        public (double Quantity, double Price) Recompute(V1.StatementLine line)
        {
            var (start, end) = (line.StartTime.ToDateTimeOffset(), line.EndTime.ToDateTimeOffset());
            var (hours, hour) = ((end - start).TotalHours, start.AddMinutes(-start.Minute));
            var (now, before) = (Awards.GetValueOrDefault((line.Stage, start))!, Awards.GetValueOrDefault((line.Stage - 1, hour)));
            V1.PeriodAward[] realTime = [Awards[(V1.Stage.RealTime, hour)], Awards[(V1.Stage.RealTime, hour.AddMinutes(30))]];
            double Metered(string id) =>
                Meters.Where(one => one.LoadId + one.ResourceId == id && one.StartTime >= line.StartTime && one.EndTime <= line.EndTime)
                .Sum(one => one.Mwh);
            return (line.Charge, line.SubjectId) switch
            {
                ("energy", "town") => (line.Stage == V1.Stage.DayAhead ? -150 : -10, now.Lmp),
                ("energy" or "instructedEnergy", _) => (hours * (now.EnergyMw - (before?.EnergyMw ?? 0)), now.Lmp),
                ("reserve", _) => (hours * (now.Reserves["spin"].Mw - (before?.Reserves["spin"].Mw ?? 0)), now.Reserves["spin"].Price),
                ("uninstructedEnergy", "town") => (160 - Metered("town"), ExPostPrice(hour, realTime)),
                ("uninstructedEnergy", _) => (Metered("dear") - realTime.Average(award => award.EnergyMw), ExPostPrice(hour, realTime)),

                // It has all the demand, so the obligation is all the spin that was held:
                // its own, and the 10 MW that the requirement leaves.
                ("reserveObligation", _) => (-10 - realTime.Average(award => award.Reserves["spin"].Mw), Rate(line)),
                _ => (-Metered("town"), Rate(line)),
            };
        }

        private double ExPostPrice(DateTimeOffset hour, V1.PeriodAward[] realTime)
        {
            var weights =
                realTime.Select((_, i) => Rates.Instructed.Where(one => one.StartTime.ToDateTimeOffset() == hour.AddMinutes(30 * i))
                .Sum(one => Math.Abs((double)Figure(one.Mwh)))).ToList();
            return weights.Sum() > 0
                ? realTime.Zip(weights, (award, weight) => award.Lmp * weight).Sum() / weights.Sum()
                : realTime.Average(award => award.Lmp);
        }

        private double Rate(V1.StatementLine line) => Rates.Rates
            .Where(rate => rate.Charge == line.Charge && rate.ProductId == line.ProductId && rate.StartTime.Equals(line.StartTime))
            .Select(rate => (double)(Figure(rate.Amount) / Figure(rate.Quantity))).Single();
    }
}

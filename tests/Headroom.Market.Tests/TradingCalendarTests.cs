using System.Globalization;

namespace Headroom.Market.Tests;

public class TradingCalendarTests
{
    [Theory]
    [InlineData("nodal", "2026-06-01", 24, 24, 288)]
    [InlineData("nodal", "2026-03-08", 23, 23, 276)]
    [InlineData("nodal", "2026-11-01", 25, 25, 300)]
    [InlineData("california-1999", "2026-11-01", 25, 25, 150)]
    [InlineData("new-england", "2026-03-08", 23, 0, 276)]
    [InlineData("czech", "2026-03-08", 24, 0, 96)]
    [InlineData("czech", "2026-03-29", 23, 0, 92)]
    public void A_day_has_a_run_for_every_period_whatever_the_clocks_do(string id, string date, int hours, int hourAhead, int realTime)
    {
        var (rulebook, day) = (Rulebooks.Shipped(id), DateOnly.ParseExact(date, "O"));

        var runs = rulebook.Runs(day).ToLookup(run => run.Timeframe);

        Assert.Equal(
            (hours, hourAhead, realTime),
            (runs[Timeframe.DayAhead].Single().Periods, runs[Timeframe.HourAhead].Count(), runs[Timeframe.RealTime].Count()));
        Assert.All(runs, market => Assert.Equal(
            [.. market.Skip(1).Select(run => run.Start), rulebook.Day(day.AddDays(1)).Start],
            market.Select(run => run.Start.AddMinutes(run.BindingPeriods * run.PeriodMinutes))));
        Assert.All(runs[Timeframe.RealTime], run => Assert.Equal(day, rulebook.DayOf(run.Start)));
    }

    [Fact]
    public void The_day_ahead_gate_keeps_local_time_and_later_gates_keep_their_lead()
    {
        var runs = Rulebooks.Shipped().Runs(new DateOnly(2026, 3, 9));

        Assert.Equal((Utc("03-07 18:00"), Utc("03-08 17:00"), Utc("03-09 07:00")), (runs[0].Opens, runs[0].Gate, runs[0].Start));
        Assert.Equal((Timeframe.HourAhead, Utc("03-09 05:45")), (runs[1].Timeframe, runs[1].Gate));
        Assert.Equal(Utc("03-09 06:55"), runs.First(run => run.Timeframe == Timeframe.RealTime).Gate);
    }

    private static DateTimeOffset Utc(string time) => DateTimeOffset.Parse($"2026-{time}Z", CultureInfo.InvariantCulture);
}

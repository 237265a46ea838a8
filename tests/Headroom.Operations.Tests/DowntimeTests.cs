using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

public sealed class DowntimeTests
{
    [Fact]
    public void After_28_hours_the_present_is_served_and_nothing_is_sent_for_the_past()
    {
        var test = new OneBusMarket(Rules(realTimeMinutes: 5), days: 3);
        var market = test.Market;
        market.AdvanceTo(test.At(1));
        var heard = market.Feed(BaseOwner).Count;

        market.ResumeAt(test.At(29) + TimeSpan.FromMinutes(1));

        var news = market.Feed(BaseOwner).Skip(heard).ToList();
        var awarded = news.Select(one => one.Awards?.Run).OfType<Run>().ToList();
        Assert.All(awarded, run => Assert.True(run.BindingEnd() > market.Now, run.Id));
        Assert.Equal([test.DayAhead(1), test.HourAhead(29)], awarded.Take(2).Select(run => run.Id));
        Assert.Contains(test.RealTime(29), awarded.Select(run => run.Id));
        Assert.Contains(
            "The market was down", Assert.Single(news.Select(one => one.Notice).OfType<Notice>()).Text, StringComparison.Ordinal);
        Assert.DoesNotContain(market.Reports.Values, report =>
            report is { State: RunState.Settled, Run.Timeframe: Timeframe.RealTime } && report.Run.Start > test.At(1.1)
            && report.Run.Start < test.At(29));

        var open = market.State.Calendar.Live.First(live => live.Run.Timeframe == Timeframe.RealTime).Run.Id;
        market.SubmitOffer(open, Offer(price: 1));
        Assert.Equal(100, test.Award(open).EnergyMw, 6);
    }

    [Fact]
    public void A_day_that_was_missed_whole_clears_after_the_present_and_is_billed_from_its_meters()
    {
        var test = new OneBusMarket(days: 3);
        var market = test.Market;
        market.AdvanceTo(test.At(1));
        var heard = market.Feed(BaseOwner).Count;

        market.ResumeAt(test.At(50));
        market.SubmitMeters(BaseOwner, [new MeterReading(Base, IsLoad: false, test.At(30), test.At(31), Mwh: 190)]);

        var news = market.Feed(BaseOwner).Skip(heard).ToList();
        Assert.DoesNotContain(news, one => one.Awards?.Run.Id == test.DayAhead(1));
        Assert.InRange(
            news.FindIndex(one => one.Awards?.Run.Id == test.RealTime(50)), 0, news.FindIndex(one => one.Statement?.Day == Day.AddDays(1)));

        // 200 MW at $30 for 24 hours, less the 10 MWh that did not come.
        Assert.Equal(144_000 - 300, test.Bill(BaseOwner, day: 1).Values.Sum());
    }

    [Fact]
    public void A_seal_that_has_been_dropped_still_refuses_where_a_clock_has_gone_back()
    {
        var gate = new DateTimeOffset(2026, 7, 14, 10, 0, 0, TimeSpan.Zero);
        var run = new Run(Timeframe.DayAhead, gate.AddHours(14), 24, 60, 24, gate, Day);

        var book = new SubmissionBook<Resource>().Sealed([Seal.Of(run)], gate.AddMinutes(35));

        Assert.Empty(book.Seals);
        Assert.Throws<InputException>(() => book.RequireOpen(run, gate.AddMinutes(-10)));
        book.RequireOpen(run with { Start = run.Start.AddDays(1), Gate = gate.AddDays(1) }, gate.AddMinutes(-10));
    }
}

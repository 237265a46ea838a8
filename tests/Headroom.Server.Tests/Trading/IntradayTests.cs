using Headroom.Admin;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

public sealed class IntradayTests
{
    private static readonly Rulebook Sessions = new()
    {
        Id = "sessions",
        TimeZone = "UTC",
        Products = SmallMarket.Rulebook.Products,
        Rules = new() { Design = AuctionDesign.Sequential, Energy = EnergyMarket.Exchange },
        Intraday = new()
        {
            Sessions = [new() { From = new TimeOnly(0, 0) }, new() { From = new TimeOnly(2, 0) }, new() { From = new TimeOnly(23, 0) }],
            DeviationMarket = new() { ThresholdMw = 50 },
        },
    };

    /// <summary>The town schedules 150 MW day-ahead and 180 in the first session, and staff expect 260 in the first two hours.</summary>
    [Fact]
    public async Task A_session_calls_the_deviation_market_and_both_outlast_a_restart()
    {
        await using var market = await StartAsync(rulebook: Sessions);
        var session = RunId(0, new(1));
        var deviation = RunId(1, new(1) { IsDeviationMarket = true });
        await market.StandAsync();
        await market.Staff.OrderAsync(new Forecast
        {
            Id = "cold",
            Start = Midnight,
            End = Hour(2),
            LoadsMw = new Dictionary<string, Series> { ["town"] = 260 },
            Reason = "A test",
        });
        await market.AdvanceToAsync(Hour(-3));
        await market.South.DemandAsync(session, 180);
        await market.North.OfferAsync(session, "cheap", Offer(25));

        await market.AdvanceToAsync(Hour(-2.25));
        while ((await market.Staff.ListRunsAsync()).All(report => report.Run.Id != deviation))
        {
            await Task.Delay(10, TestContext.Current.CancellationToken);
        }

        await market.South.OfferAsync(deviation, "dear", Offer(44));
        await market.RestartAsync(downUntil: Hour(-1.5));
        await market.AdvanceToAsync(Hour(-1.5));

        var listed = (await market.North.Market.ListRunsAsync(new() { TradingDay = $"{Day:O}" })).Runs.Select(status => status.Run);
        Assert.Equal((1, true), listed.Where(run => run.RunId == deviation).Select(run => (run.Session, run.DeviationMarket)).Single());
        Assert.Single(
            await market.North.EventsAsync(), message => message.Notice?.Text.Contains(deviation, StringComparison.Ordinal) == true);
        Assert.Equal(80, (await market.Staff.GetRunAsync(session)).ExpectedDeviationMw);
        await market.Staff.CorrectPriceAsync(session, new PriceCorrectionRequest { Period = 2, Price = 26, Reason = "A test" });

        // Staff call the market after the last session themselves, cancel its one run, and open that again.
        await market.AdvanceToAsync(Hour(-0.25));
        await market.AdvanceToAsync(Hour(21));
        var last = new IntradaySession(3) { IsDeviationMarket = true };
        await market.Staff.CallDeviationMarketAsync(RunId(23, new(3)), "A test");
        await market.Staff.DecideAsync(RunId(23, last), Decision.Cancel, "A test");
        await market.Staff.OpenRunAsync(new() { Timeframe = Timeframe.HourAhead, Session = last, Start = Hour(23), Periods = 1 });
        await market.AdvanceToAsync(Hour(24));

        Assert.Equal(RunState.Settled, (await market.Staff.GetRunAsync(RunId(23, last))).State);
        var statements = (await market.BillAsync()).Statements;
        Assert.Equal((24 * 150 * 20) + (24 * 30 * 25) + 30, statements["north"][Charges.Energy]);
        Assert.Equal(20 * (50 + 44), statements["north"][Charges.InstructedEnergy]);
        Assert.Equal(-80 * (50 + 44), statements["south"][Charges.UninstructedEnergy]);
    }

    private static string RunId(int hour, IntradaySession session) => Run.IdOf(Timeframe.HourAhead, Hour(hour), session);
}

using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

public sealed class PassTests
{
    /// <summary>
    /// The town schedules 150 MW, so dear is needed and asks the cap. It draws 190 MW in the second hour, for which
    /// cheap's 80 MW and dear's 100 are too little, so spare is added. Its start of $1,000 is all that it is left short of.
    /// </summary>
    [Fact]
    public async Task Owners_hear_of_both_passes_and_can_work_out_their_lines_and_the_monitor_reports_them()
    {
        var rulebook = SmallMarket.Rulebook with
        {
            Rules = new() { Mitigation = new(), ReliabilityCommitment = true },
            HourAhead = null,
            RealTime = new() { PeriodMinutes = 60, HorizonPeriods = 1, OpenMinutes = 60 },
            Requirements = new(),
        };
        await using var market = await StartAsync(rulebook: rulebook);
        var staff = market.Staff;
        await staff.PutSettingsAsync((await staff.DescribeAsync()).Settings with { ReliabilityCommitment = true });
        await staff.AddReferencesAsync(
            new Dictionary<string, ReferenceOffer> { ["dear"] = new() { Energy = [new() { UpToMw = 200, Price = 50 }] } });
        await staff.OrderAsync(new Forecast
        {
            Id = "cold",
            Start = Hour(1),
            End = Hour(2),
            LoadsMw = new Dictionary<string, Series> { ["town"] = 190 },
            Reason = "A test",
        });
        await market.RestartAsync();
        await market.North.OfferAsync(Run.Standing, "cheap", Limited(Offer(20), 80));
        await market.North.OfferAsync(Run.Standing, "spare", Slow(Offer(70)));
        await market.South.OfferAsync(Run.Standing, "dear", Limited(Offer(1_000), 100));
        await market.South.DemandAsync(Run.Standing, 150);
        await market.AdvanceToAsync(Hour(-1));
        foreach (var hour in Enumerable.Range(0, 3))
        {
            await market.AdvanceToAsync(Hour(hour));
        }

        Assert.Equal(50, (await market.South.Bidding.ListResourcesAsync(new())).Resources.Single().Reference.Energy[0].Price.Values[0]);
        Assert.All((await market.North.Bidding.ListResourcesAsync(new())).Resources, resource => Assert.Null(resource.Reference));
        var told = (await market.South.EventsAsync()).First(message => message.Awards is not null).Awards.Resources.Single().Mitigations[0];
        Assert.Equal((1, "energy", 1_000, 50), (told.Period, told.Figures[0].Field, told.Figures[0].Offered, told.Figures[0].Reference));
        var spare = (await market.North.EventsAsync()).First(message => message.Awards is not null).Awards.Resources[1];
        Assert.Equal([false, true, false], spare.Periods.Take(3).Select(period => period.ReliabilityCommitted));

        var report = await market.Staff.GetAsync<MonitorReport>($"days/{Day:O}/monitor");
        Assert.Equal(["dear"], report.Mitigated.Select(one => one.Resource).Distinct());
        Assert.Equal("spare", report.Added.Single().Resource);
        Assert.Equal(["cheap", "spare"], report.WithoutReference);

        await market.AdvanceToAsync(Hour(25));
        var statements = (await market.BillAsync()).Statements;
        var rates = await market.Staff.GetAsync<DayRates>($"days/{Day:O}/rates");
        var cost = -rates.Rates.Where(rate => rate.Charge is Charges.UnderScheduling or Charges.ReliabilityUplift).Sum(rate => rate.Amount);
        var addedMw = (await market.South.Market.GetPricesAsync(new() { RunId = DayAhead })).Periods[1].ReliabilityAddedMw;
        Assert.Equal((1_000, 200), (cost, addedMw));
        Assert.Equal(-(190 - 150) * cost / (decimal)addedMw, statements["south"][Charges.UnderScheduling]);
    }

    private static V1.Offer Limited(V1.Offer offer, double maxMw)
    {
        offer.MaxMw = maxMw;
        return offer;
    }

    private static V1.Offer Slow(V1.Offer offer)
    {
        offer.Commitment = new() { StartupCost = 1_000 };
        return offer;
    }
}

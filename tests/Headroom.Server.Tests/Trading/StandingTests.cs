using Headroom.Admin;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

/// <summary>Each hour, cheap sells 100 MWh at $20 and 15 MW of spin at $2. Dear sells 50 MWh and the town buys 150, at $50.</summary>
public sealed class StandingTests
{
    [Fact]
    public async Task A_position_holds_current_awards_and_each_statement_until_its_invoice()
    {
        await using var market = await StartAsync(rulebook: BillCalls.DayAheadOnly);
        Task<Position> PositionAsync(string coordinator) => market.Staff.GetAsync<Position>($"coordinators/{coordinator}/position");
        await market.StandAsync();

        await market.AdvanceToAsync(Hour(-14));
        var north = await PositionAsync("north");
        var sold = Assert.Single(north.Awards);
        var bought = Assert.Single((await PositionAsync("south")).Awards);
        Assert.Equal((DayAhead, 2400, 0, 360), (sold.Run, sold.SupplyMwh, sold.DemandMwh, sold.ReserveSoldMwh["spin"]));
        Assert.Equal((1200, 3600), (bought.SupplyMwh, bought.DemandMwh));
        Assert.Equal([new StatementTotal(Day, 1, 48_720)], north.Uninvoiced);

        await market.AdvanceToAsync(Hour(24 * 22));
        await market.BillAsync();
        await market.Staff.PostAsync("months/2030-01/close", new Intervention("Early"));
        Assert.Empty((await PositionAsync("north")).Uninvoiced!);

        // Billing again also sends the last statement again, which is on the invoice.
        await market.Staff.CorrectPriceAsync(DayAhead, new() { Period = 1, Bus = "A", Price = 21, Reason = "A wrong limit" });
        await market.BillAsync();
        var position = await market.North.Statements.GetPositionAsync(new());
        Assert.Equal(("100.00", "100.00"), (Assert.Single(position.Uninvoiced).Amount, position.UninvoicedTotal));
        Assert.Equal(2400, Assert.Single(position.Awards).SupplyMwh);
    }

    [Fact]
    public async Task A_region_serves_its_requirements_with_what_met_them_and_at_what_price()
    {
        await using var market = await StartAsync(rulebook: BillCalls.DayAheadOnly);
        await market.StandAsync();
        await market.Staff.AddRegionsAsync(new() { Regions = [new() { Id = "east", Buses = ["B"] }] });
        await market.Staff.AddRequirementsAsync(
            new() { Requirements = [new() { Id = "pocket", Region = "east", Product = "spin", MinMw = 10 }], Reason = "A weak line" });
        var offer = Offer(50, spinPrice: 6, spinMw: 50);
        offer.Reserves["spin"].SelfProvidedMw = 4;
        await market.South.OfferAsync(Run.Standing, "dear", offer);

        await market.AdvanceToAsync(Hour(-14));

        // Dear sells the other 6 MW at $6, of which $2 is the whole system's price.
        var east = await market.Staff.GetAsync<RegionStanding>("regions/east");
        var met = Assert.Single(Assert.Single(east.Procurements).Requirements);
        Assert.Equal("pocket", Assert.Single(east.Entered).Requirement!.Id);
        Assert.Equal([10, 10, 4, 0, 4], new[] { met.MinMw!.Value, met.HeldMw, met.SelfProvidedMw, met.ShortageMw, met.Price }
            .Select(figure => Math.Round(figure[0], 6)));
        var system = (await market.North.Market.GetRegionAsync(new() { RegionId = Region.System })).Procurements.Single().Requirements[0];
        Assert.Equal([15, 4, 2], new[] { system.HeldMw, system.SelfProvidedMw, system.Price }.Select(one => Math.Round(one.Values[0], 6)));
        await market.North.Market.GetRegionAsync(new() { RegionId = "nowhere" }).RefusedAsync(Grpc.Core.StatusCode.NotFound);
    }

    [Fact]
    public async Task Restarted_after_28_hours_the_market_takes_offers_at_once_and_bills_the_time_it_missed()
    {
        await using var market = await StartAsync(days: 3);
        await market.StandAsync();
        await market.AdvanceToAsync(Hour(-14));

        await market.RestartAsync(downUntil: Hour(14));
        await market.North.OfferAsync(RealTime(14.5), "cheap", Offer(21, 2));
        await market.AdvanceToAsync(Hour(24));

        var events = await market.North.EventsAsync();
        Assert.Equal(RealTime(14), events.First(one => one.Dispatch is not null).Dispatch.Run.RunId);
        Assert.Contains(events, one => one.Notice?.Text.Contains("was down", StringComparison.Ordinal) == true);
        Assert.Contains(await market.Staff.GetAsync<Alert[]>("alerts"), alert => alert.Kind == AlertKinds.Downtime);
        await market.North.UploadAsync(BillCalls.Row("cheap", 3, 4, 90));
        Assert.Equal(48_720 - 200, (await market.BillAsync()).Statements["north"].Values.Sum());
    }
}

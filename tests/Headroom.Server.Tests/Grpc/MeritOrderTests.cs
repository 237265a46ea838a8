using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

public sealed class MeritOrderTests
{
    /// <summary>The line is full, so only dear can follow the town. Its top 15 MW are spin that it sold for $6.</summary>
    [Fact]
    public async Task Real_time_moves_units_from_their_schedules_and_leaves_reserve_awards_standing()
    {
        await using var market = await StartAsync(rulebook: SmallMarket.Rulebook with
        {
            Rules = new() { Design = AuctionDesign.Sequential },
            HourAhead = null,
            RealTime = SmallMarket.Rulebook.RealTime! with
            {
                HorizonPeriods = 1,
                Dispatch = RealTimeDispatch.MeritOrder,
                ReplacedProducts = ["spin"],
            },
        });
        await market.StandAsync();
        await market.North.OfferAsync(Run.Standing, "cheap", Offer(20));
        await market.Staff.OrderAsync(new Forecast
        {
            Id = "swing",
            Start = Midnight,
            End = Hour(1),
            PeriodMinutes = 30,
            LoadsMw = new Dictionary<string, Series> { ["town"] = [290, 140] },
            Reason = "A test",
        });

        await market.AdvanceToAsync(Hour(-14));
        await market.AdvanceToAsync(Hour(0));
        await market.AdvanceToAsync(Hour(0.5));

        var (up, down) = (await market.FirstPeriodAsync(RealTime(0)), await market.FirstPeriodAsync(RealTime(0.5)));
        Assert.Equal((190, 56, 20), (up.Resources["dear"].EnergyMw, up.Buses["B"].Lmp, up.Buses["A"].Lmp));
        Assert.Equal((40, 50, 50), (down.Resources["dear"].EnergyMw, down.Buses["B"].Lmp, down.Buses["A"].Lmp));
        var exported = InputFile.Read(new MemoryStream(await market.Staff.ExportCaseAsync(RealTime(0)))).Case;
        Assert.Equal(up.Buses, MarketClearing.Clear(exported).Periods[0].Buses);

        await market.AdvanceToAsync(Hour(24));
        var south = (await market.BillAsync()).Statements["south"];
        Assert.Equal(24 * 15 * 6, south[Charges.Reserve]);
        Assert.Equal((70 * 56) - (5 * 50), south[Charges.InstructedEnergy]);
    }

    /// <summary>South needs 15 MW of spin at B and none at A, and north has no load anywhere.</summary>
    [Fact]
    public async Task Self_provision_is_cut_to_its_owners_requirement_in_its_own_region()
    {
        var rules = SmallMarket.Rulebook.Requirements with { SelfProvisionStaysInRegion = true };
        await using var market = await StartAsync(rulebook: SmallMarket.Rulebook with { Requirements = rules });
        await market.Staff.AddRegionsAsync(new() { Regions = [new() { Id = "a", Buses = ["A"] }, new() { Id = "b", Buses = ["B"] }] });
        await market.Staff.PutSettingsAsync(new() { FirstDay = Day, LastDay = Day, ReserveRegions = ["a", "b"] });
        await market.StandAsync();
        var (cheap, dear) = (Offer(20), Offer(50));
        (cheap.Reserves["spin"], dear.Reserves["spin"]) = (new() { SelfProvidedMw = 10 }, new() { SelfProvidedMw = 40 });
        await market.North.OfferAsync(DayAhead, "cheap", cheap);
        await market.South.OfferAsync(DayAhead, "dear", dear);

        await market.AdvanceToAsync(Hour(-14));

        var awards = (await market.FirstPeriodAsync(DayAhead)).Resources;
        Assert.Equal((0, 15), (awards["cheap"].Reserves["spin"].Mw, awards["dear"].Reserves["spin"].SelfProvidedMw));
        var cut = (await market.South.EventsAsync())[0].Awards.Resources[0].SelfProvisionCuts[0];
        Assert.Equal((25, "your own requirement in b is 15 MW"), (Math.Round(cut.Mw, 6), cut.Reason));
        var own = Assert.Single((await market.South.Market.GetRequirementsAsync(new() { RunId = DayAhead })).OwnRequirements);
        Assert.Equal(("b", "spin", 15), (own.RegionId, own.ProductId, own.Mw[23]));
        Assert.Empty((await market.North.Market.GetRequirementsAsync(new() { RunId = DayAhead })).OwnRequirements);
    }

    [Fact]
    public async Task Reserve_that_was_sold_day_ahead_is_not_cut_as_self_provision_an_hour_ahead()
    {
        var rules = SmallMarket.Rulebook.Requirements with { SelfProvisionStaysInRegion = true };
        await using var market = await StartAsync(rulebook: SmallMarket.Rulebook with { Requirements = rules });
        await market.StandAsync();

        await market.AdvanceToAsync(Hour(-14));
        await market.AdvanceToAsync(Hour(-1));

        var held = (await market.FirstPeriodAsync(HourAhead(0))).Resources["cheap"].Reserves["spin"];
        Assert.Equal((15, 15), (held.Mw, held.SelfProvidedMw));
    }
}

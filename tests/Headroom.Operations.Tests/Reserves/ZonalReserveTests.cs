using Headroom.Audit;
using static Headroom.Operations.Tests.ExampleTable;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>Zheng and Litvinov's market: designation, corrective actions and loss factors.</summary>
public class ZonalReserveTests
{
    private const string Product = "thirtyMinute";

    private static readonly Rulebook NewEngland = Rulebooks.Shipped("new-england") with { Requirements = new() };

    private static readonly ZoneEvent Event = new()
    {
        Id = "second",
        Zone = "zone-b",
        Product = Product,
        NeedsMw = new Dictionary<string, Series> { ["zone-b"] = 500, [Region.System] = 500 },
        ShortagePrice = 50,
    };

    [Fact]
    public void Reserve_is_designated_from_energy_offers_alone()
    {
        var period = FirstCase(NewEngland, Event).Clear().Result.Result.Periods[0];

        Assert.Equal(2, Under("reserve-rules", "Designation").Count);
        Assert.All(Under("reserve-rules", "Designation"), row =>
        {
            var award = period.Resources[row.Key];
            var held = award.Reserves[Product];
            Assert.Equal(row.Value[3..], ToCents(award.EnergyMw, held.Mw, period.Buses[row.Key].Lmp, held.Price));
        });
    }

    /// <summary>X is certified for 100 MW of everything, and its ramp gives 40 MW in ten minutes.</summary>
    [Theory]
    [InlineData("new-england", "none", 40, 100)]
    [InlineData("new-england", "little", 40, 100)]
    [InlineData("new-england", "tied", 40, 100)]
    [InlineData("new-york", "none", 0, 0)]
    public void No_offer_withholds_designated_reserve(string rulebook, string spin, double tenMinuteMw, double allMw)
    {
        var market = new OneBusMarket(Rules(rulebook, realTimeMinutes: 60));
        var reserves = new Dictionary<string, ReserveOffer>();
        if (spin != "none")
        {
            reserves["spin"] = spin == "little" ? new() { Mw = 1 } : new() { Steps = [new() { Mw = 100, Price = 0, OutputShare = 0 }] };
        }

        market.Market.SubmitOffer(Run.Standing, Offer(90) with { RampMwPerMinute = 4, Reserves = reserves });
        market.Market.PutRequirements(Always(new RequirementSet([new() { Id = "ten", Product = "spin", MinMw = 40 }], [])));

        Assert.All([market.DayAhead(), market.RealTime(0)], run =>
        {
            var held = market.Award(run).Reserves;
            Assert.Equal([tenMinuteMw, allMw], ToCents(held.GetValueOrDefault("spin")?.Mw ?? 0, held.Values.Sum(one => one.Mw)));
        });
    }

    [Fact]
    public void A_certification_that_has_lapsed_is_not_designated()
    {
        var noon = Rules("new-england").Day(Day).Start.AddHours(12);
        var certifications = new Dictionary<string, Certification> { ["spin"] = new(1e7, noon) };
        var market = new OneBusMarket(Rules("new-england"), x: x => x with { Certifications = certifications });
        market.Market.SubmitOffer(Run.Standing, Offer(90));

        Assert.Equal(During(0, 12, 100, 0), market.Sealed(market.DayAhead()).Reserves["spin"].Mw);
    }

    [Theory]
    [InlineData("None")]
    [InlineData("Too few")]
    [InlineData("Enough")]
    public void Corrective_actions_lower_a_zones_need(string label)
    {
        var row = Under("reserve-rules", "Zone B with corrective actions")[label];

        var run = FirstCase(NewEngland, WithActions(swapMw: row[0], shedMw: row[1])).Clear();

        var period = run.Result.Result.Periods[0];
        var price = period.Resources["B"].Reserves[Product].Price;
        var shortageMw = period.Requirements[Event.Id].ShortageMw;
        Assert.Equal(row[2..], ToCents(shortageMw, period.Buses["B"].Lmp, price));
    }

    /// <summary>The units can hold 600 MW in all.</summary>
    [Theory]
    [InlineData(300, 0, 300)]
    [InlineData(0, 250, 50)]
    public void Only_shedding_lowers_the_systems_need(double swapMw, double shedMw, double shortageMw)
    {
        var needs = new Dictionary<string, Series> { ["zone-b"] = 100, [Region.System] = 900 };

        var run = FirstCase(NewEngland, WithActions(swapMw, shedMw) with { NeedsMw = needs }).Clear();

        Assert.Equal(shortageMw, run.Result.Result.Periods[0].Requirements[Event.Id].ShortageMw, 1e-6);
    }

    [Fact]
    public void An_action_counts_only_while_it_is_entered_and_if_the_rulebook_allows_its_kind()
    {
        var rules = NewEngland with { Requirements = new() { CorrectiveActions = [CorrectiveActionKind.LoadSwap] } };
        var market = FirstCase(rules, Event);
        market.Market.PutRequirements(new(new RequirementSet([], [WithActions(120, 50)]), market.At(5), market.At(7)));

        var run = market.Clear();

        var shortageMw = Series.From(24, t => Math.Round(run.Result.Result.Periods[t].Requirements[Event.Id].ShortageMw, 6));
        Assert.Equal(During(5, 7, 80, 200), shortageMw);
        Assert.Contains(market.Market.Alerts, alert => (alert.Kind, alert.Subject) == (AlertKinds.OrderWithoutEffect, Event.Id));
        Assert.Contains(
            ResultExplainer.Explain(run.Sealed.Case, run.Result.Result, new() { Bus = "B", Period = 6 }).Lines(),
            line => line.Contains("380 MW that it needs in second, after 120 MW of corrective actions", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(Region.System, "only load shedding")]
    [InlineData("elsewhere", "region of this event")]
    public void A_load_swap_cannot_help_the_system_or_a_region_outside_the_event(string region, string why)
    {
        var swap = new CorrectiveAction { Id = "swap", Kind = CorrectiveActionKind.LoadSwap, Mw = 10, Regions = [region] };

        var refusal = Assert.Throws<InputException>(() => FirstCase(NewEngland, Event with { CorrectiveActions = [swap] }));

        Assert.Contains(why, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Each_period_takes_its_loss_factors_from_its_own_power_flow()
    {
        var table = Under("power-flow", "Loss factors of one line");
        var ac = new AcNetwork
        {
            Buses = [new() { Id = "A", Swing = true }, new() { Id = "B" }],
            Branches = [new() { Id = "line", From = "A", To = "B", Resistance = 0.02, Reactance = 0.1 }],
            Generators = [new() { Bus = "A", VoltagePu = 1 }, new() { Bus = "B", VoltagePu = 1 }],
        };
        var market = new TwoBusMarket(NewEngland, TwoBusMarket.Line, ac: ac);
        market.AddUnit("A", "A", 500, 20);
        market.AddLoads("town", (new("town", "B"), During(0, 12, table["Night"][0], table["Day"][0])));

        var periods = market.Clear().Result.Result.Periods;

        Assert.Equal(table["Night"][1..], ToCents(periods[0].LossesMw, periods[0].Buses["B"].Lmp));
        Assert.Equal(table["Day"][1..], ToCents(periods[12].LossesMw, periods[12].Buses["B"].Lmp));
        Assert.True(Ledger.ByAccount(market.Bill())[Accounts.Losses] > 0);
    }

    private static ZoneEvent WithActions(double swapMw, double shedMw) => Event with
    {
        CorrectiveActions =
        [
            new() { Id = "swap", Kind = CorrectiveActionKind.LoadSwap, Mw = swapMw },
            new() { Id = "shed", Kind = CorrectiveActionKind.LoadShedding, Mw = shedMw },
        ],
    };

    private static TwoBusMarket FirstCase(Rulebook rules, ZoneEvent zoneEvent)
    {
        var market = new TwoBusMarket(rules, TwoBusMarket.Line with { LimitMw = 1_000 });
        foreach (var (id, row) in Under("reserve-rules", "Designation"))
        {
            market.AddUnit(id, bus: id, maxMw: row[0], price: row[1], (Product, row[2], null));
        }

        market.AddLoads("town", (new("LA", "A"), 500), (new("LB", "B"), 1_600));
        market.Market.PutRegions(Always<IReadOnlyList<Region>>([new() { Id = "zone-b", Buses = ["B"], ImportLimitMw = 1_000 }]));
        var system = new Requirement { Id = "system-30", Product = Product, MinMw = 550, Shortage = [new() { Price = 50 }] };
        market.Market.PutRequirements(Always(new RequirementSet([system], [zoneEvent])));
        return market;
    }
}

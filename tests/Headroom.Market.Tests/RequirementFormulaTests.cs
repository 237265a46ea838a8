namespace Headroom.Market.Tests;

public class RequirementFormulaTests
{
    private static readonly Rulebook California = Rulebooks.Shipped("california-1999");

    private static readonly MarketCase Market = new()
    {
        Periods = 2,
        Buses = ["north", "south", "abroad"],
        Branches =
        [
            new() { Id = "path", From = "north", To = "south", Reactance = 0.1 },
            new()
            {
                Id = "tie",
                From = "abroad",
                To = "north",
                Reactance = 0.1,
                LimitMw = 900,
                Intertie = new() { ExternalBuses = ["abroad"] },
            },
        ],
        Regions = [new() { Id = "NP", Buses = ["north"] }, new() { Id = "SP", Buses = ["south"] }],
        Products = California.Products,
        Loads =
        [
            new() { Id = "city", Bus = "north", Coordinator = "A", Mw = [6000, 1000] },
            new() { Id = "valley", Bus = "south", Coordinator = "B", Mw = [4000, 1000] },
            new() { Id = "export", Bus = "abroad", Coordinator = "B", Mw = 200 },
            new() { Id = "firm", Bus = "abroad", Coordinator = "A", Mw = -700 },
            new() { Id = "spot", Bus = "abroad", Coordinator = "A", Mw = -50 },
        ],
        Resources = [Unit("dam", "north", "A", 400), Unit("steam", "south", "A", 300)],
    };

    private static readonly SystemFacts Facts = new()
    {
        ForecastsMw = new Dictionary<string, Series> { ["system"] = [11_000, 1_500] },
        HydroMw = new Dictionary<string, Series> { ["dam"] = 250 },
        NonFirm = ["spot"],
    };

    [Fact]
    public void Requirements_are_cumulative_and_follow_the_formulas()
    {
        var market = RequirementFormulas.Apply(California, Market, Facts);

        // Contingency reserve: 7% of (10,000 − 700 + 200) − 2% of 250 + 50 = 710, and then the tie's net 550 MW + 50 = 600.
        CaseValidation.Check(market);
        Assert.Equal([300, 60], Minimum(market, "system-regUp"));
        Assert.Equal([300 + 355, 60 + 300], Minimum(market, "system-spin"));
        Assert.Equal([300 + 710, 60 + 600], Minimum(market, "system-nonSpin"));
        Assert.Equal([300 + 710 + 70, 60 + 600], Minimum(market, "system-replacement"));
        Assert.Equal(505, market.Requirements.Single(need => need is { Id: "imports-nonSpin", Region: "imports" }).MaxMw!.Value[0]);
    }

    [Fact]
    public void Each_region_has_its_own_and_what_staff_entered_stands()
    {
        var entered = Market with { Requirements = [new() { Id = "by-hand", Region = "SP", Product = "spin", MinMw = 99 }] };

        var market = RequirementFormulas.Apply(California, entered, Facts, ["NP", "SP"]);

        // The tie ends in the north, where its 550 MW are more than 7% of 6,000 − 2% of 250. The south has only its 300 MW unit.
        Assert.Equal([180 + 275, 30 + 275], Minimum(market, "NP-spin"));
        Assert.Equal([120 + 300, 30 + 300], Minimum(market, "SP-nonSpin"));
        Assert.Equal("by-hand", market.Requirements.Single(need => need is { Region: "SP", Product: "spin" }).Id);
    }

    [Fact]
    public void Products_that_do_not_stand_in_for_each_other_are_not_added_up()
    {
        var czech = Rulebooks.Shipped("czech");

        var market = RequirementFormulas.Apply(czech, Market with { Products = czech.Products });

        Assert.Equal([275, 275], Minimum(market, "system-quickStart"));
        Assert.Equal(0, market.Requirements.Single(need => need.Id == "imports-secondary").MaxMw!.Value[0]);
    }

    [Fact]
    public void Load_following_is_bought_for_the_forecast_change()
    {
        NeedRule[] needs =
            [new() { Product = "regUp", Of = NeedBasis.LoadRise }, new() { Product = "regDown", Of = NeedBasis.LoadFall, Share = 0.5 }];

        var market = RequirementFormulas.Apply(California with { Requirements = new() { Needs = needs } }, Market, Facts);

        Assert.Equal((0, 4750), (Minimum(market, "system-regUp")[0], Minimum(market, "system-regDown")[0]));
    }

    [Fact]
    public void Coordinators_parts_follow_their_own_schedules_and_add_up()
    {
        var parts = RequirementFormulas.ByCoordinator(California, Market, Facts, "system", period: 0);

        Assert.Equal((7 * 53) - 5 + 50, 2 * parts["A"]["spin"], 1e-9);
        Assert.Equal(7 * 42, 2 * parts["B"]["spin"], 1e-9);
        Assert.Equal(300, RequirementFormulas.ByCoordinator(California, Market, Facts, "system", 1).Values.Sum(own => own["spin"]), 1e-9);
    }

    [Fact]
    public void Self_provision_cannot_move_between_regions()
    {
        var own = new Dictionary<string, ReserveOffer> { ["regUp"] = new() { SelfProvidedMw = 50 } };
        var market = Market with { Resources = [.. Market.Resources.Select(unit => unit with { Reserves = own })] };

        var (limited, cuts) = RegionalSelfProvision.Limit(California, market, Facts, ["NP", "SP"]);

        // A has no load in the south, and needs only 30 MW in the north in the second period.
        Assert.Equal([50, 30, 0, 0], limited.Resources.SelectMany(unit => Figures(unit.Reserves["regUp"].SelfProvidedMw)));
        Assert.Equal("your own requirement in NP is 30 MW", cuts[0].Reason);
        Assert.Empty(RegionalSelfProvision.Limit(Rulebooks.Shipped(), market, Facts, ["NP", "SP"]).Cuts);
    }

    private static Resource Unit(string id, string bus, string coordinator, double mw) =>
        new() { Id = id, Bus = bus, Coordinator = coordinator, MaxMw = mw, Energy = [new() { UpToMw = mw, Price = 20 }] };

    private static double[] Minimum(MarketCase market, string id) =>
        Figures(market.Requirements.Single(need => need.Id == id).MinMw!.Value);

    private static double[] Figures(Series series) => [Math.Round(series[0], 9), Math.Round(series[1], 9)];
}

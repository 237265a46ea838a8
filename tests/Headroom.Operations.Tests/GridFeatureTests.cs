namespace Headroom.Operations.Tests;

public sealed class GridFeatureTests
{
    private static readonly Branch Lossy = new()
    {
        Id = "line",
        From = OneBusMarket.Bus,
        To = "B",
        Reactance = 0.1,
        NoLoadLossMw = 2,
        LossSegments = [new() { LossFactor = 0.05 }],
    };

    private static readonly Network Secured = new()
    {
        Buses = [OneBusMarket.Bus, "B"],
        Branches = [Lossy],
        Contingencies = [new() { Id = "trip", Resources = [OneBusMarket.X, "mistyped"] }],
    };

    /// <summary>X runs flat out at $10, and the base unit holds $4 reserve for its loss, in every market of the day.</summary>
    [Fact]
    public void A_running_market_buys_losses_and_charges_a_unit_for_its_own_loss()
    {
        var day = new OneBusMarket();
        var product = day.Rulebook.Products.First(each => each.Direction == ReserveDirection.Up).Id;
        day.Market.PutNetwork(OneBusMarket.Always(Secured));
        day.Market.PutResources(new Registration
        {
            Id = OneBusMarket.Base,
            Bus = OneBusMarket.Bus,
            Coordinator = OneBusMarket.BaseOwner,
            CapacityMw = 500,
            Certifications = new Dictionary<string, Certification> { [product] = new(200) },
        });
        var reserves = new Dictionary<string, ReserveOffer> { [product] = new() { Mw = 200, Price = 4 } };
        day.Market.SubmitOffer(Run.Standing, OneBusMarket.BaseOffer(500) with { Reserves = reserves });
        day.Market.SubmitOffer(Run.Standing, OneBusMarket.Offer(10));

        var run = day.Clear(day.DayAhead());

        Assert.Equal(2.052632, run.Result.Result.Periods[0].LossesMw, 1e-5);
        Assert.Contains(run.Sealed.Warnings, warning => warning.Contains("mistyped", StringComparison.Ordinal));
        Assert.Equal(-4 * 100 * 24, day.Bill()[Charges.Contingency]);
    }

    [Fact]
    public void A_network_that_the_rulebook_cannot_clear_is_refused()
    {
        var day = new OneBusMarket(OneBusMarket.Rules("california-1999"));

        var refusal = Assert.Throws<InputException>(() => day.Market.PutNetwork(OneBusMarket.Always(Secured)));

        Assert.Contains("contingencies[trip]", refusal.Message, StringComparison.Ordinal);
        Assert.Contains("branches[line]", refusal.Message, StringComparison.Ordinal);
    }
}

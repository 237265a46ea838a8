using System.Text;
using Headroom.Market;
using static Headroom.Formats.Tests.Imported;

namespace Headroom.Formats.Tests;

public class OfferTableTests
{
    [Fact]
    public void A_periods_row_replaces_the_cells_that_it_fills()
    {
        var offer = Read(Sample.Offers).Offers[0];

        Assert.Equal(("G1", 50, Series.Of([200, 150]), 4), (offer.Id, offer.MinMw, offer.MaxMw, offer.RampMwPerMinute));
        Assert.Equal([new() { UpToMw = 120, Price = 21.5 }, new() { UpToMw = 200, Price = 26 }], offer.Energy);
        Assert.Equal([new("spin", new ReserveOffer { Mw = 30, Price = 5.25 })], offer.Reserves);
        Assert.Equal((4000, 6), (offer.Commitment!.StartupCost, offer.Commitment.MinUpHours));
    }

    [Fact]
    public void Periods_may_differ_in_their_steps_and_reserves()
    {
        var offer = Read(Sample.Offers).Offers[1];

        Assert.Equal([new() { UpToMw = [80, 50], Price = 48 }, new() { UpToMw = 80, Price = [48, 61.5] }], offer.Energy);
        Assert.Equal([20, 0], offer.Reserves["spin"].Mw);
        Assert.Null(offer.Commitment);
    }

    [Fact]
    public void Every_part_of_an_offer_has_a_column()
    {
        var offers = Read("""
            Resource,Period,Max (MW),Up to MW 1,Price 1,End price 1,regUp self-provided MW,Fixed online,Startup offline hours 1,Startup cost 1,Max MWh,Charge efficiency
            A,,10,10,5,7,2,,8,90,,
            A,2,,,,,,yes,,,,
            B,,10,10,5,,,,,,40,0.9
            """).Offers;

        Assert.Equal((7, 2), (offers[0].Energy[0].EndPrice, offers[0].Reserves["regUp"].SelfProvidedMw));
        Assert.Equal([null, true], offers[0].Commitment!.FixedOnline);
        Assert.Equal([new StartupTier { OfflineHours = 8, Cost = 90 }], offers[0].Commitment!.StartupTiers);
        Assert.Equal(new EnergyStore { MaxMwh = 40, ChargeEfficiency = 0.9 }, offers[1].Storage);
    }

    [Theory]
    [InlineData("spinPrice", "spinPrize", "row 1: unknown column 'spinPrize'")]
    [InlineData("maxMw", "most", "no header row has the column 'maxMw'")]
    [InlineData("61.5", "dear", "row 5, price2: 'dear' is not a finite number")]
    [InlineData("61.5", "", "row 5, price2: is blank, but needs a value")]
    [InlineData("G1,2,,150", "G1,2,,NA", "row 3, maxMw: is NA, but needs a value")]
    [InlineData("G2,2", "G2,1", "row 5, period: 'G2' already has period 1 in row 4")]
    [InlineData("G2,2", "G2,3", "row 5, period: 3 must be blank, or from 1 to 2")]
    [InlineData("G2,2", "G3,2", "row 4, period: 'G2' has no row for period 2")]
    [InlineData("G2,2", ",2", "row 5, resource: is blank")]
    [InlineData("G2,1,,80,,", "G2,1,,80,3,", "row 5, rampMwPerMinute: is blank")]
    [InlineData(",derated", "7,derated", "row 3, minUpHours: '7' differs from row 2")]
    public void A_bad_row_is_refused_with_its_number(string part, string replacement, string message) =>
        AssertRefused(() => Read(Sample.Offers.With(part, replacement)), message);

    [Theory]
    [InlineData("offers[1].offer.energy[1].price", "61.5 is above this market's cap of 60.", "row 5, price2")]
    [InlineData("offers[0].offer.maxMw", "150 in period 2 is wrong.", "row 3, maxMw")]
    [InlineData("offers[0].offer.minMw", "50 in period 2 is above maxMw.", "row 2, minMw")]
    [InlineData("offers[1].offer.reserves.spin", "'G2' is not certified for 'spin'.", "row 4, spinMw")]
    [InlineData("offers[1].resourceId", "You have no resource 'G2'.", "row 4, resource")]
    [InlineData("runId", "The gate has closed.", "runId")]
    public void A_markets_refusal_is_traced_to_its_cell(string field, string message, string cell) =>
        Assert.Equal(new InputProblem(cell, message), Read(Sample.Offers).Locate(new InputProblem(field, message)));

    [Fact]
    public void A_demand_schedule_names_only_the_coordinators_loads()
    {
        var file = File.ReadAllBytes(Path.Join(Paths.Examples, "uploads", "demand.csv"));
        var demand = DemandTable.Read(new MemoryStream(file), 2, new HashSet<string> { "L1" }, TestContext.Current.CancellationToken);

        Assert.Equal([120, 145.5], demand["L1"]);
        AssertRefused(
            () => DemandTable.Read(new MemoryStream(file), 2, new HashSet<string> { "L2" }), "row 2, load: 'L1' is not one of your loads");
    }

    private static OfferTable Read(string text) => Sample.ReadOffers(Encoding.UTF8.GetBytes(text));
}

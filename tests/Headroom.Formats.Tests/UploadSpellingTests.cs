using System.Text;
using Headroom.Market;

namespace Headroom.Formats.Tests;

/// <summary>Money and units, as people write them in a table of offers.</summary>
public class UploadSpellingTests
{
    [Theory]
    [InlineData("$25.25", 25.25)]
    [InlineData("-$5", -5)]
    [InlineData("$-5", -5)]
    [InlineData("($5.50)", -5.5)]
    [InlineData("$ (5.50)", -5.5)]
    [InlineData("$ -", 0)]
    [InlineData("$1,200", 1200)]
    [InlineData("25,25 €", 25.25)]
    public void A_price_may_have_its_sign(string cell, double price) =>
        Assert.Equal(price, Read($"resource;maxMw;upToMw1;price1\nG1;50;50;{cell}").Energy[0].Price[0]);

    [Fact]
    public void A_heading_may_state_its_unit()
    {
        var offer = Read("resource,Max (kW),minMw (MW),upToKw1,price1 ($/MWh),Start-up cost ($)\nG1,1500,1,1500,20,$300");

        Assert.Equal((1.5, 1, 300), (offer.MaxMw[0], offer.MinMw[0], offer.Commitment!.StartupCost[0]));
        Assert.Equal(new EnergyStep { UpToMw = 1.5, Price = 20 }, Assert.Single(offer.Energy));
    }

    [Theory]
    [InlineData("minMw", "$5", "'$5' is not a finite number")]
    [InlineData("minMw (kW)", "5", "unknown column 'minMw (kW)'")]
    [InlineData("price1 ($/kWh)", "5", "unknown column 'price1 ($/kWh)'")]
    [InlineData("Max (kW)", "5", "the column 'maxMw' twice")]
    [InlineData("Hour Ending", "1", "Rows go by a column 'period'")]
    public void What_could_be_misread_is_named(string heading, string cell, string words) =>
        Imported.AssertRefused(() => Read($"resource,maxMw,{heading}\nG1,50,{cell}"), words);

    private static Resource Read(string text) => Assert.Single(Sample.ReadOffers(Encoding.UTF8.GetBytes(text)).Offers);
}

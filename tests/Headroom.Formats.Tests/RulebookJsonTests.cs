using System.Text.Json;
using Headroom.Market;

namespace Headroom.Formats.Tests;

public class RulebookJsonTests
{
    [Fact]
    public void The_six_shipped_rulebooks_are_valid_and_read_as_a_users_file_would_be()
    {
        Assert.Equal(
            ["california-1999", "czech", "england-wales", "new-england", "new-york", "nodal", "spain", "sweden"], Rulebooks.ShippedIds);
        Assert.All(Rulebooks.ShippedIds, id => Assert.Equal(
            JsonSerializer.Serialize(Rulebooks.Shipped(id)), JsonSerializer.Serialize(RulebookJson.Read(Rulebooks.ShippedText(id)))));
    }

    [Fact]
    public void A_users_file_is_found_by_its_path()
    {
        var rulebook = RulebookJson.Find(Path.Combine(Paths.Examples, "rulebooks", "load-following.json"));

        Assert.Equal(CostAllocation.LoadFollowing, rulebook.Settlement.Allocations["followUp"]);
        Assert.Contains("new-york, nodal", Assert.Throws<InputException>(() => RulebookJson.Find("texas")).Message);
    }

    [Theory]
    [InlineData("America/Los_Angeles", "Pacific", "timeZone", "'Pacific'")]
    [InlineData("America/Los_Angeles", "Australia/Lord_Howe", "settlement.meterMinutes", "30")]
    [InlineData("\"gate\"", "\"gait\"", "dayAhead.gait", "unknown field")]
    [InlineData("10:00", "25:00", "dayAhead.gate", "25:00")]
    [InlineData("10:00", "23:30", "hourAhead.gateMinutes", "day-ahead market closes first")]
    [InlineData("\"periodMinutes\": 5", "\"periodMinutes\": 7", "realTime.periodMinutes", "hourAhead.periodMinutes")]
    [InlineData("\"product\": \"spin\"", "\"product\": \"spinning\"", "requirements.needs[2].product", "'spinning'")]
    [InlineData("\"share\": 0.02", "\"share\": 2", "requirements.needs[0].share", "between 0 and 1")]
    [InlineData("\"maxEnergyPrice\": 1000", "\"maxEnergyPrice\": -200", "offers.minEnergyPrice", "-200")]
    [InlineData(
        "\"needs\"", "\"shortage\": { \"spin\": [{ \"price\": -1 }] }, \"needs\"", "requirements.shortage.spin[0].price", "negative")]
    [InlineData("\"needs\"", "\"counts\": { \"spin\": [\"spin\", \"regDown\"] }, \"needs\"", "requirements.counts.spin", "opposite")]
    [InlineData("\"id\": \"nodal\"", "\"id\": \"nodal\", \"effectiveFrom\": \"1/2/2027\"", "effectiveFrom", "YYYY-MM-DD")]
    public void A_fault_is_refused_by_field_and_cause(string right, string wrong, string field, string cause)
    {
        var text = Rulebooks.ShippedText("nodal").Replace(right, wrong, StringComparison.Ordinal);

        var problem = Assert.Throws<InputException>(() => RulebookJson.Read(text)).Problems[0];

        Assert.Equal(field, problem.Field);
        Assert.Contains(cause, problem.Message);
    }

    [Fact]
    public void A_version_takes_effect_on_its_date_and_never_changes_an_open_day()
    {
        var first = Rulebooks.Shipped();
        var second = first with { Version = 2, EffectiveFrom = new(2027, 1, 1) };

        Rulebooks.CheckAmendment(first, second, firstUnopenedDay: new(2027, 1, 1));

        Assert.Equal(
            (1, 2),
            (Rulebooks.InEffect([first, second], new(2026, 12, 31))!.Version,
                Rulebooks.InEffect([first, second], new(2027, 1, 1))!.Version));
        var refused =
            Assert.Throws<InputException>(() => Rulebooks.CheckAmendment(second, second with { TimeZone = "UTC" }, new(2027, 1, 2)));
        Assert.Equal(["version", "effectiveFrom", "timeZone"], refused.Problems.Select(problem => problem.Field));
    }
}

using System.Text;
using System.Text.RegularExpressions;
using Headroom.Admin;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server.Tests;

/// <summary>The JSON in the docs is read by the same strict reader as a request.</summary>
public partial class DocumentedRequestTests
{
    [Fact]
    public void The_requests_about_contracts_are_well_formed()
    {
        var bodies = Blocks("contracts.md").ConvertAll(json => new MemoryStream(Encoding.UTF8.GetBytes(json)));

        Assert.Equal(4, bodies.Count);
        Assert.Equal(ContractKind.BlackStart, RecordJson.Read<TenderRequest>(bodies[0]).Tender.Kind);
        Assert.Equal(ContractTestKind.Start, RecordJson.Read<ContractTestRequest>(bodies[1]).Test.Kind);
        Assert.Equal(45, RecordJson.Read<ContractRequest>(bodies[2]).Contract.EnergyPrice);
        Assert.Equal(12, RecordJson.Read<AggregationTestRequest>(bodies[3]).Test.DeliveredMw);
    }

    [Fact]
    public void The_control_rooms_requests_are_well_formed()
    {
        static MemoryStream Body(string page) => new(Encoding.UTF8.GetBytes(Blocks(page).Single()));

        Assert.Equal(8.2, RecordJson.Read<RegulationSamplesRequest>(Body("regulation.md")).Samples[0].ResponseMw);
        Assert.Equal(80, RecordJson.Read<VoltageInstruction>(Body("voltage.md")).MaxMw);
    }

    [Fact]
    public void The_example_rulebook_is_valid() =>
        Assert.Equal(1 + 96, RulebookJson.Read(Blocks("rulebooks.md").Single()).Runs(new DateOnly(2026, 7, 15)).Count);

    [Fact]
    public void Every_setting_of_a_rulebook_is_described()
    {
        Type[] parts =
        [
            typeof(Rulebook), typeof(DayAheadRules), typeof(HourAheadRules), typeof(RealTimeRules), typeof(OfferLimits),
            typeof(RequirementRules), typeof(SettlementRules), typeof(ContractRules),
        ];
        var page = Page("rulebooks.md");

        Assert.All(parts.SelectMany(part => part.GetProperties()), field =>
            Assert.Contains($"`{field.Name}`", page, StringComparison.OrdinalIgnoreCase));
    }

    private static string Page(string name) => File.ReadAllText(Path.Combine(Paths.Repository, "docs", name));

    private static List<string> Blocks(string page) => [.. JsonBlock().Matches(Page(page)).Select(block => block.Groups[1].Value)];

    [GeneratedRegex("```json(.*?)```", RegexOptions.Singleline)]
    private static partial Regex JsonBlock();
}

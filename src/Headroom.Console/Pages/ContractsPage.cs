using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Web;

/// <summary>Contracts for black start, voltage support and must-run, with their tests and tenders. A supplier sees its own.</summary>
internal static class ContractsPage
{
    public static async Task<Frame> ShowAsync(MarketPage page, ContractBook book)
    {
        var resources = page.Register.Resources.Where(one => page.Sees(one.Coordinator)).Select(one => one.Id).ToList();
        var contracts = (await book.StandingsAsync(page.Call.Id, page.Register)).Where(one => page.Sees(one.Contract.Coordinator));
        var tests = (await book.ListTestsAsync(page.Call.Id)).Where(recorded => resources.Contains(recorded.Test.Resource));
        var tenders = (await page.Call.Grains.Contracts(page.Call.Id).ListTendersAsync())
            .Select(tender => page.Coordinator is { } own ? tender.SeenBy(own) : tender);
        return page.Show("Contracts", "Contracts", $"""
            {Parts.Card("Contracts", Contracts(page, [.. contracts], resources))}
            {Parts.Card("Tests", Tests(page, [.. tests.Reverse()], resources), $"A contract is not paid while a test is failed or overdue")}
            {Parts.Card("Tenders", Tenders(page, [.. tenders]), $"Suppliers bid over gRPC")}
            """);
    }

    private static Html Contracts(MarketPage page, List<ContractStanding> contracts, List<string> resources)
    {
        var table = Listing.Of(contracts)
            .Text("Id", row => row.Contract.Id)
            .Text("Service", row => Figures.Words(row.Contract.Kind))
            .Text("Resource", row => row.Contract.Resource)
            .Text("Coordinator", row => row.Contract.Coordinator)
            .Text("Days", row => $"{row.Contract.FirstDay:O} to {row.Contract.LastDay:O}")
            .Figure("Price", "per month", row => Figures.Dollars(row.Contract.MonthlyPrice))
            .Figure("Energy", Figures.EnergyPrice, row => Figures.Range(row.Contract.EnergyPrice))
            .Cell("Tests", row => row.TestsLacking.Count == 0
                ? Parts.Badge("In order", Tone.Good)
                : Html.Each(row.TestsLacking, test => $"{Parts.Badge($"{Figures.Words(test)} test lacking", Tone.Warn)} "));
        return $"""
            {table.ToHtml("Contracts")}{page.ForOperators(
                Forms.Folded(
                    $"POST {page.Api("contracts")}",
                    "Enter a contract",
                    Forms.Text("contract.id", "Id"),
                    Forms.Choice<ContractKind>("contract.kind", "Service"),
                    Forms.Text("contract.product", "Product, of forward reserve", required: false),
                    Forms.Choice("contract.resource", "Resource", resources),
                    Forms.Choice("contract.coordinator", "Coordinator", page.Register.Coordinators.Select(one => one.Id)),
                    Forms.Date("contract.firstDay", "First day"),
                    Forms.Date("contract.lastDay", "Last day"),
                    Forms.Number("contract.monthlyPrice", "Price", "$ per month"),
                    Forms.Number("contract.energyPrice", "Must-run energy", Figures.EnergyPrice, required: false),
                    Forms.Number("contract.mw", "Power", "MW", required: false),
                    Forms.Number("contract.mvar", "Reactive power", "Mvar", required: false)),
                Html.If(contracts.Count > 0, () => Forms.Folded(
                    $"POST {page.Api("contracts/{id}/end")}",
                    "End a contract",
                    Forms.Choice("{id}", "Contract", contracts.Select(row => row.Contract.Id)),
                    Forms.Date("lastDay", "Last day"),
                    Forms.Reason())))}
            """;
    }

    private static Html Tests(MarketPage page, List<RecordedTest> tests, List<string> resources) => $"""
        {Listing.Of(tests)
            .Text("Id", row => row.Id)
            .Text("Day", row => $"{row.Test.Day:O}")
            .Text("Resource", row => row.Test.Resource)
            .Text("Test", row => Figures.Words(row.Test.Kind))
            .Cell("Outcome", row => row.Test.Passed ? Parts.Badge("Passed", Tone.Good) : Parts.Badge("Failed", Tone.Bad))
            .ToHtml("Tests")}
        {page.ForOperators(
            Forms.Folded(
                $"POST {page.Api("contract-tests")}",
                "Record a test",
                Forms.NewId("id", tests.Select(row => row.Id)),
                Forms.Choice("test.resource", "Resource", resources),
                Forms.Choice<ContractTestKind>("test.kind", "Test"),
                Forms.Date("test.day", "Day", page.Today),
                Forms.YesOrNo("test.passed", "Passed")),
            Html.If(tests.Count > 0, () => Forms.Folded(
                $"DELETE {page.Api("contract-tests/{id}")}",
                "Withdraw a test",
                Forms.Choice("{id}", "Id", tests.Select(row => row.Id)),
                Forms.Reason())))}
        """;

    private static Html Tenders(MarketPage page, List<TenderRecord> tenders)
    {
        var open = tenders.Where(tender => tender.State == TenderState.Open).Select(tender => tender.Id).ToList();
        var table = Listing.Of(tenders)
            .Text("Id", row => row.Id)
            .Text("Service", row => Figures.Words(row.Tender.Kind))
            .Text("Closes", row => page.Stamp(row.Tender.Closes))
            .Text("Needs", row => string.Join("; ", row.Tender.Needs.Select(need =>
                $"{need.Region}: {Figures.Count(need.Units, "unit")}, {Figures.Mw(need.Mw)}, {Figures.Brief(need.Mvar)} Mvar")))
            .Text("State", row => Figures.Words(row.State))
            .Figure("Bids", "", row => Figures.Number(row.Bids.Count))
            .Text("Won by", row => Figures.Some(row.Winners));
        return $"""
            {table.ToHtml("Tenders")}{page.ForOperators(
                Forms.Folded(
                    $"POST {page.Api("tenders")}",
                    "Open a tender",
                    Forms.Text("id", "Id"),
                    Forms.Choice<ContractKind>("tender.kind", "Service"),
                    Forms.Text("tender.product", "Product, of forward reserve", required: false),
                    Forms.Instant("tender.closes", "Closes"),
                    Forms.Date("tender.firstDay", "First day"),
                    Forms.Date("tender.lastDay", "Last day"),
                    Forms.Choice("tender.needs.0.region", "Region", page.Register.RegionIds()),
                    Forms.Number("tender.needs.0.units", "At least", "units", required: false),
                    Forms.Number("tender.needs.0.mw", "At least", "MW", required: false),
                    Forms.Number("tender.needs.0.mvar", "At least", "Mvar", required: false)),
                Html.If(open.Count > 0, () => Forms.Folded(
                    $"POST {page.Api("tenders/{id}/cancel")}", "Cancel a tender", Forms.Choice("{id}", "Tender", open), Forms.Reason())))}
            """;
    }
}

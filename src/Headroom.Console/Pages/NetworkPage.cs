using Headroom.Admin;
using Headroom.Market;
using Headroom.Server;

namespace Headroom.Web;

/// <summary>The network, its reserve regions and the requirements that staff enter for them.</summary>
internal static class NetworkPage
{
    public static async Task<Frame> ShowAsync(MarketPage page) => page.Show("Network", "Network, regions and requirements", $"""
        {Parts.Card(
            "Requirements",
            Requirements(page, await RequirementRoutes.ListAsync(page.Call)),
            $"These override the rulebook's formulas")}
        {Parts.Card("Regions", Regions(page), $"The region system holds every bus")}
        {Parts.Columns(Parts.Card("Network", Grid(page)), Parts.Card("Rulebook", Rulebook(page)))}
        """);

    private static Html Requirements(MarketPage page, IReadOnlyList<RequirementView> entries)
    {
        static string Id(RequirementView entry) => entry.Requirement?.Id ?? entry.ZoneEvent!.Id;
        var table = Listing.Of(entries)
            .Cell("Id", entry => $"{Id(entry)} {Html.If(entry.ZoneEvent is not null, () => Parts.Badge("Zone event", Tone.Plain))}")
            .Text("Region", entry => entry.Requirement?.Region ?? entry.ZoneEvent!.Zone)
            .Text("Product", entry => entry.Requirement?.Product ?? entry.ZoneEvent!.Product)
            .Figure(
                "Minimum",
                "MW",
                entry => Figures.Range(entry.ZoneEvent is { } need ? need.NeedsMw.GetValueOrDefault(need.Zone) : entry.Requirement!.MinMw))
            .Figure("Maximum", "MW", entry => Figures.Range(entry.Requirement?.MaxMw))
            .Text("From", entry => page.Stamp(entry.Start, "always"))
            .Text("Until", entry => page.Stamp(entry.End, "no end"));
        return $"""
            {table.ToHtml("Requirements", "Staff have entered none, so the rulebook's formulas apply.")}{page.ForOperators(
                Forms.Folded(
                    $"POST {page.Api("requirements")}",
                    "Enter a requirement",
                    Forms.NewId("requirements.0.id", entries.Select(Id)),
                    Forms.Choice("requirements.0.region", "Region", page.Register.RegionIds()),
                    Forms.Choice("requirements.0.product", "Product", page.Rulebook.Products.Select(product => product.Id)),
                    Forms.Number("requirements.0.minMw", "Minimum", "MW", required: false),
                    Forms.Number("requirements.0.maxMw", "Maximum", "MW", required: false),
                    Forms.Number(
                        "requirements.0.shortage.0.price", "Shortage price", Figures.ReservePrice, Requirement.DefaultShortagePrice),
                    Forms.Instant("start", "From", required: false),
                    Forms.Instant("end", "Until", required: false),
                    Forms.Reason()),
                Html.If(entries.Count > 0, () => Forms.Folded(
                    $"DELETE {page.Api("requirements/{id}")}",
                    "Remove a requirement",
                    Forms.Choice("{id}", "Id", entries.Select(Id).Distinct()),
                    Forms.Reason())),
                Forms.Folded(
                    $"POST {page.Api("studies?reason={reason}")}",
                    "Apply a study",
                    Forms.Text("{reason}", "Reason"),
                    Forms.File("", "The output of headroom study --json")))}
            """;
    }

    private static Html Regions(MarketPage page) => $"""
        {Listing.Of(page.Register.Regions.Select(region => region.Value))
            .Text("Id", region => region.Id)
            .Text("Buses", region => Figures.Some(region.Buses))
            .Figure("Import limit", "MW", region => Figures.Range(region.ImportLimitMw))
            .ToHtml("Regions")}
        {page.ForOperators(Forms.Folded(
            $"POST {page.Api("regions")}",
            "Save a region",
            Forms.Text("regions.0.id", "Id"),
            Forms.Ids("regions.0.buses", "Buses"),
            Forms.Number("regions.0.importLimitMw", "Import limit", "MW", required: false)))}
        """;

    private static Html Grid(MarketPage page) => $"""
        {Listing.Of(page.Register.Networks)
            .Text("From", version => page.Stamp(TimedRequest.Shown(version.Start), "always"))
            .Figure("Buses", "", version => Figures.Number(version.Value.Buses.Count))
            .Figure("Branches", "", version => Figures.Number(version.Value.Branches.Count))
            .Figure("Contingencies", "", version => Figures.Number(version.Value.Contingencies.Count))
            .ToHtml("Versions of the network", "The market has no network yet. Everything else needs one.")}
        {page.ForOperators(Forms.Folded(
            $"PUT {page.Api("network")}",
            "Upload a network",
            Forms.File("network", "JSON with buses and branches"),
            Forms.Instant("start", "From", required: false)))}
        """;

    private static Html Rulebook(MarketPage page) => $"""
        {Listing.Of(page.Register.Rulebooks)
            .Text("Version", rulebook => $"{rulebook.Id} {rulebook.Version}")
            .Text("From", rulebook => rulebook.EffectiveFrom?.ToString("O") ?? "always")
            .Text("Design", rulebook => Figures.Words(rulebook.Rules.Design))
            .Text("Products", rulebook => Figures.Some(rulebook.Products.Select(product => product.Id)))
            .ToHtml("Versions of the rulebook")}
        {page.ForOperators(Forms.Folded(
            $"POST {page.Api("rulebooks")}", "Upload a version", Forms.File("rulebook", "A rulebook file"), Forms.Reason(required: false)))}
        """;
}

using System.Text.Json;
using Headroom.Admin;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;
using Headroom.Storage;

namespace Headroom.Web;

/// <summary>Coordinators, their keys, their resources and what those are certified for.</summary>
internal static class ParticipantsPage
{
    /// <param name="coordinator">The one whose form is filled in, to change it.</param>
    public static async Task<Frame> ShowAsync(
        MarketPage page, KeyStore keys, string? coordinator, string? find) => page.Show("Participants", "Participants", $"""
        {Parts.Card("Coordinators", Coordinators(page, page.Register.Coordinators.FirstOrDefault(one => one.Id == coordinator)))}
        {Parts.Card("Keys", Keys(page, await keys.ListAsync(page.Call.Id)), $"A secret is shown once, and only its hash is kept")}
        {Parts.Card("Resources", Resources(page, find ?? ""), Forms.Filter(Forms.Text("find", "Find a resource", find, required: false)))}
        """);

    private static Html Coordinators(MarketPage page, Coordinator? chosen)
    {
        var resources = page.Register.Resources.CountBy(resource => resource.Coordinator).ToDictionary();
        var call = $"POST {page.Api("coordinators")}";
        var ids = page.Register.Coordinators.Select(one => one.Id);
        var table = Listing.Of(page.Register.Coordinators)
            .Cell("Id", one => Parts.Link(page.Url("participants", ("coordinator", one.Id)), one.Id))
            .Figure("Resources", "", one => Figures.Number(resources.GetValueOrDefault(one.Id)))
            .Text("Loads", one => Figures.Some(one.Loads.Select(load => $"{load.Id} at {load.Bus}"), 5));
        Html[] Load(int index, bool required) =>
        [
            Forms.Text($"coordinators.0.loads.{index}.id", "Load", required: required),
            Forms.Text($"coordinators.0.loads.{index}.bus", "Its bus", required: required),
        ];
        var form = chosen is null
            ? Forms.Folded(call, "Register a coordinator", [Forms.NewId("coordinators.0.id", ids), .. Load(0, required: false)])
            : Html.Of($"""
                <h3>Add a load to {chosen.Id}</h3>{Forms.Form(
                    call,
                    "Add the load",
                    Load(chosen.Loads.Count, required: true),
                    JsonSerializer.Serialize(new CoordinatorsRequest { Coordinators = [chosen] }, AdminJson.Options),
                    reread: true)}
                """);
        return $"{table.ToHtml("Coordinators")}{page.ForOperators(form)}";
    }

    private static Html Keys(MarketPage page, IReadOnlyList<StoredKey> keys)
    {
        static bool Ended(StoredKey key) => key.Expires <= DateTimeOffset.UtcNow;
        var table = Listing.Of(keys.OrderBy(Ended))
            .Cell("Id", key => $"<code>{key.Id}</code>")
            .Text("Held by", key => key.Name)
            .Text("Role", key => key.Role)
            .Text("Coordinator", key => key.Coordinator)
            .Text("Issued", key => page.Stamp(key.Created))
            .Cell("Ends", key => Ended(key) ? Parts.Badge("Ended", Tone.Plain) : Html.Of($"{page.Stamp(key.Expires, "never")}"));
        var which =
            Forms.Choice("{id}", "Key", keys.Where(key => !Ended(key)).Select(key => (key.Id, $"{key.Id}: {key.Name} {key.Coordinator}")));
        return $"""
            {table.ToHtml("Keys")}{page.ForOperators(
                Forms.Folded(
                    $"POST {page.Api("keys")}",
                    "Issue a key",
                    Forms.Text("name", "Held by"),
                    Forms.Choice<Role>("role", "Role"),
                    Forms.Choice("coordinator", "Coordinator", page.Register.Coordinators.Select(one => one.Id), none: "None, for staff"),
                    Forms.Instant("expires", "Ends", required: false)),
                Html.If(!keys.All(Ended), () => $"""
                    {Forms.Folded(
                        $"POST {page.Api("keys/{id}/rotate?graceSeconds={grace}")}",
                        "Rotate a key",
                        which,
                        Forms.Number("{grace}", "The old one works for", "s", 3600))}
                    {Forms.Folded($"DELETE {page.Api("keys/{id}")}", "Revoke a key", which)}
                    """))}
            """;
    }

    private static Html Resources(MarketPage page, string find)
    {
        var resources = page.Register.Resources.Where(one => one.Id.Contains(find, StringComparison.OrdinalIgnoreCase)).ToList();
        var table = Listing.Of(resources)
            .Text("Id", one => one.Id)
            .Text("Kind", one => Figures.Words(one.Kind))
            .Text("Bus", one => one.Bus)
            .Text("Coordinator", one => one.Coordinator)
            .Figure("Capacity", "MW", one => Figures.Number(one.CapacityMw, 1))
            .Text("Certified for", one => string.Join(", ", one.Certifications.Select(certified =>
                $"{certified.Key} {Figures.Mw(certified.Value.Mw)}"
                + (certified.Value.Until is { } until ? $" until {page.Register.DayOf(until):O}" : ""))));
        Html[] which =
        [
            Forms.Choice("{resource}", "Resource", resources.Select(one => one.Id)),
            Forms.Choice("{product}", "Product", page.Rulebook.Products.Select(product => product.Id)),
        ];
        var certification = page.Api("resources/{resource}/certifications/{product}");
        return $"""
            {table.ToHtml("Resources")}{page.ForOperators(
                Forms.Folded(
                    $"POST {page.Api("resources")}",
                    "Register a resource",
                    Forms.NewId("resources.0.id", page.Register.Resources.Select(one => one.Id)),
                    Forms.Choice<ResourceKind>("resources.0.kind", "Kind"),
                    Forms.Text("resources.0.bus", "Bus"),
                    Forms.Choice("resources.0.coordinator", "Coordinator", page.Register.Coordinators.Select(one => one.Id)),
                    Forms.Number("resources.0.capacityMw", "Capacity", "MW")),
                Html.If(resources.Count > 0, () => $"""
                    {Forms.Folded(
                        $"PUT {certification}",
                        "Certify a resource",
                        [.. which, Forms.Number("mw", "Up to", "MW"), Forms.Instant("until", "Lapses", required: false)])}
                    {Forms.Folded($"DELETE {certification}", "Withdraw a certification", [.. which, Forms.Reason(required: false)])}
                    """))}
            """;
    }
}

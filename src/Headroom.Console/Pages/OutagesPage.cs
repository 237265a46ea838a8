using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;

namespace Headroom.Web;

/// <summary>A participant's outages and derates of one resource.</summary>
internal static class OutagesPage
{
    public static async Task<Frame> ShowAsync(MarketPage page, SubmissionIntake intake, string? resource)
    {
        var who = OfferCalls.Sender(page.Call);
        var ids = page.Register.Resources.Where(one => one.Coordinator == who.Coordinator).Select(one => one.Id).ToList();
        if ((resource ?? ids.FirstOrDefault()) is not { } id)
        {
            return page.Show("Outages", "Outages", Parts.Note("Staff have registered no resource of yours."));
        }

        var outages = await intake.ListOutagesAsync(who, id);
        var address = page.Url("outages", ("resource", id));
        var table = Listing.Of(outages)
            .Text("Id", outage => outage.Id)
            .Text("From", outage => page.Stamp(outage.Start))
            .Text("Until", outage => page.Stamp(outage.End))
            .Figure("Can still give", "MW", outage => Figures.Number(outage.MaxMw, 1));
        var report = Forms.Folded(
            $"PUT {address}",
            "Report an outage",
            Forms.NewId("id", outages.Select(outage => outage.Id)),
            Forms.Instant("start", "From"),
            Forms.Instant("end", "Until"),
            Forms.Number("maxMw", "Can still give", "MW", 0));
        var cancel = Html.If(outages.Length > 0, () =>
            Forms.Folded($"DELETE {address}", "Cancel an outage", Forms.Choice("id", "Id", outages.Select(outage => outage.Id))));
        var card = Parts.Card(id, $"{table.ToHtml("Outages", "You have reported none.")}{report}{cancel}", $"At 0 MW it is offline");
        return page.Show("Outages", "Outages and derates", card, Forms.Filter(Forms.Choice("resource", "Resource", ids, id)));
    }

    public static Task SetAsync(MarketCall call, SubmissionIntake intake, string resource, Body<ResourceOutage> body)
    {
        var who = OfferCalls.Sender(call);
        var outage = body.Value;
        var check = new FieldChecks([], Periods: 1);
        check.NewId("id", outage.Id);
        check.Span(outage.Start, outage.End);
        check.Mw("maxMw", outage.MaxMw);
        check.ThrowIfAny();
        return intake.SetOutageAsync(who, resource, outage.Id, outage);
    }

    public static Task CancelAsync(MarketCall call, SubmissionIntake intake, string resource, string id) =>
        intake.SetOutageAsync(OfferCalls.Sender(call), resource, id, null);
}

using System.Text.Json;
using Headroom.Admin;
using Headroom.Formats;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;

namespace Headroom.Web;

/// <summary>A participant's own offers and demand for one run, to read, enter or upload.</summary>
internal static class OffersPage
{
    public static async Task<Frame> ShowAsync(
        MarketPage page, RunDirectory runs, RunArchive archive, SubmissionIntake intake, DateOnly? day, string? run, string? resource)
    {
        var who = OfferCalls.Sender(page.Call);
        var open = (await runs.ListAsync(who.Market, day: null)).Where(report => report.State == RunState.Open)
            .OrderBy(report => report.Run.Timeframe);
        var dayAhead = (await runs.ListAsync(who.Market, (await page.DayAsync(day)).Date))
            .Where(report => report.Run.Timeframe == Timeframe.DayAhead);
        var choices = open.Concat(dayAhead).Select(report => (report.Run.Id, Text: page.Name(report.Run)))
            .Append((Id: Run.Standing, Text: "Standing")).ToList();
        run ??= choices[0].Id;
        var terms = await runs.TermsAsync(who.Market, run);
        var own = page.Register.Resources.Where(one => one.Coordinator == who.Coordinator).ToList();
        var body = terms.Run is not null && await archive.FindSealedAsync(who.Market, run) is { } closed
            ? Cleared(page, closed)
            : await OpenAsync(page, intake, terms, own, resource);
        var filter = Forms.Filter(Forms.Choice("run", "Run", choices.Append((Id: run, Text: run)).DistinctBy(choice => choice.Id), run));
        return page.Show("Offers", terms.Run is null ? "Standing offers" : $"Offers for {page.Name(terms.Run)}", body, filter, day);
    }

    private static Html Cleared(MarketPage page, SealedRun run)
    {
        var own = run.Case.Resources.Where(offer => offer.Coordinator == page.Coordinator);
        var table = Table(own, offer => offer, offer => Parts.Why(page.Why(run.Run.Id, new() { Resource = offer.Id }), offer.Id));
        var awards = Parts.Link(page.Url($"runs/{run.Run.Id}/awards"), "The gate has closed. See the awards");
        return Parts.Card("Your offers, as they went into the clearing", table.ToHtml("Your offers", "You had none in this run."), awards);
    }

    private static async Task<Html> OpenAsync(
        MarketPage page, SubmissionIntake intake, SubmissionTerms terms, List<Registration> resources, string? chosen)
    {
        var who = OfferCalls.Sender(page.Call);
        var run = terms.Run?.Id ?? Run.Standing;
        Task<Submission<Resource>?> FindAsync(Registration one, string of) =>
            intake.ResourceOf(who, one.Id).FindOfferAsync(who.Coordinator, of);
        var own = await Fan.OutAsync(
            resources, async one => (Resource: one, Offer: await FindAsync(one, run), Standing: await FindAsync(one, Run.Standing)));
        var table = Table(
            own, row => row.Offer?.Value,
            row => Parts.Link(page.Url("offers", ("run", run), ("resource", row.Resource.Id)), row.Resource.Id))
            .Cell("Stored", row => row.Offer is null
                ? Parts.Badge(Unsent(terms.Run, "offer", row.Standing is not null), Tone.Plain)
                : Parts.Badge(page.Stamp(row.Offer.Receipt.At), Tone.Good));
        var note = terms.Run is { } at
            ? $"{Figures.Count(at.Periods, "period")} of {Figures.Brief(at.PeriodMinutes)} minutes from {page.Stamp(at.Start)}. "
                + $"The gate is at {page.Stamp(at.Gate)}."
            : "A standing offer applies in every run for which you send no other.";
        return $"""
            {Parts.Card("Your resources", table.ToHtml("Your resources", "Staff have registered no resource of yours."), $"{note}")}
            {Html.Each(own.Where(row => chosen is null || row.Resource.Id == chosen).Take(1), row => Parts.Card(
                $"Offer of {row.Resource.Id}",
                OfferForm.Draw(page, run, terms, row.Resource, row.Offer?.Value),
                $"One figure, or one a period with spaces between"))}
            {await DemandAsync(page, who, terms)}{Parts.Card("Upload", Uploads(page, run), $"CSV or xlsx. A bad row stores nothing")}
            """;
    }

    /// <summary>What a run takes from a sender that has sent it nothing.</summary>
    private static string Unsent(Run? run, string what, bool hasStanding) => (run?.Timeframe, hasStanding) switch
    {
        (null, _) or (Timeframe.DayAhead, false) => "None",
        (Timeframe.DayAhead, true) => $"None, so your standing {what} applies",
        (_, true) => $"None, so your {what} to a slower market applies, or else your standing one",
        _ => $"None, so any {what} to a slower market applies",
    };

    private static Listing<T> Table<T>(IEnumerable<T> rows, Func<T, Resource?> offer, Func<T, Html> name) => Listing.Of(rows)
        .Cell("Resource", name)
        .Figure("Maximum", "MW", row => Figures.Range(offer(row)?.MaxMw))
        .Figure(
            "Energy",
            Figures.EnergyPrice,
            row => Figures.Range(Series.Of([.. offer(row)?.Energy.SelectMany(step => (double[])[.. step.Price]) ?? []])))
        .Text("Reserves", row =>
            string.Join(", ", offer(row)?.Reserves.Select(one => $"{one.Key} {Figures.Range(one.Value.Mw)} MW") ?? []));

    private static async Task<Html> DemandAsync(MarketPage page, Participant who, SubmissionTerms terms)
    {
        if (page.Register.Coordinators.FirstOrDefault(one => one.Id == who.Coordinator) is not { Loads: [_, ..] loads })
        {
            return Html.Empty;
        }

        var coordinator = page.Call.Grains.Coordinator(who.Market, who.Coordinator);
        var run = terms.Run?.Id ?? Run.Standing;
        var schedule = (await coordinator.FindDemandAsync(run))?.Value;
        var hasStanding = await coordinator.FindDemandAsync(Run.Standing) is not null;
        var fields = loads.Take(Listing<LoadPoint>.MostRows).Select(load =>
            Forms.Series(
                $"loadsMw.{Forms.Key(load.Id)}",
                $"{load.Id} at {load.Bus}",
                "MW",
                schedule?.LoadsMw.GetValueOrDefault(load.Id),
                required: true));

        // A load that is no longer registered would be refused, and has no field to clear.
        var kept = schedule?.LoadsMw.IntersectBy(loads.Select(load => load.Id), load => load.Key).ToDictionary();
        var basis = kept is null ? "{}" : JsonSerializer.Serialize(new DemandSchedule(kept), AdminJson.Options);
        return Parts.Card(
            "Your demand",
            Forms.Form($"PUT {page.Url("demand", ("run", run))}", "Send the schedule", [.. fields], basis),
            Html.If(schedule is null, () => Parts.Badge(Unsent(terms.Run, "schedule", hasStanding), Tone.Plain)));
    }

    private static Html Uploads(MarketPage page, string run) => $"""
        {Forms.Folded(
            $"POST {page.Url("uploads/offers", ("run", run))}",
            "Upload offers",
            Forms.Sheet("A row for each resource, or for each of its periods"))}
        {Forms.Folded($"POST {page.Url("uploads/demand", ("run", run))}", "Upload demand", Forms.Sheet("A row for each load"))}
        {Forms.Folded(
            $"POST {page.Api($"coordinators/{Uri.EscapeDataString(page.Coordinator!)}/meters")}",
            "Upload meter data",
            Forms.Sheet("A row for each reading"))}
        """;
}

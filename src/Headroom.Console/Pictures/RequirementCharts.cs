using Headroom.Market;

namespace Headroom.Web;

/// <summary>Each requirement and zone event against what was procured for it. Those that were short come first.</summary>
internal static class RequirementCharts
{
    private const int MostCharts = 60;

    private static readonly (string, string)[] Keys =
    [
        ("bars c0", "Bought"), ("bars c2", "Self-provided"), ("bars c5", "Met by spare import capacity"), ("bars short", "Short"),
        ("line ink", "Minimum"), ("line ink dashed", "Maximum"),
    ];

    public static Html Draw(ResultView view)
    {
        var market = view.Case;
        var needs = market.Requirements
            .Select(
                one => new Need(one.Id, one.Region, [.. market.Counted(one.Product, one.Counts)], one.MinMw, one.MaxMw, ZoneEvent: false))
            .Concat(market.ZoneEvents.Select(one =>
                new Need(
                    one.Id, one.Zone, [.. market.Counted(one.Product)], one.NetNeedMw(one.Zone, market.Periods), null, ZoneEvent: true)))
            .OrderByDescending(need => WorstShortage(view, need))
            .ToList();
        return needs.Count == 0 ? Parts.Note("There is no reserve requirement.") : Html.Of($"""
            {Parts.Legend(Keys)}
            <div class="multiples">{Html.Each(needs.Take(MostCharts), need => Chart(view, need))}</div>
            {Html.If(needs.Count > MostCharts, () => Parts.Note($"These are the first {MostCharts} of {needs.Count}."))}
            """);
    }

    private static RequirementResult Outcome(ResultView view, Need need, int t) =>
        view.Periods[t].Requirements.GetValueOrDefault(need.Id) ?? new(0, 0);

    private static double WorstShortage(ResultView view, Need need) =>
        Enumerable.Range(0, view.Periods.Count).Max(t => Math.Round(Outcome(view, need, t).ShortageMw, 3));

    private static Html Chart(ResultView view, Need need)
    {
        var buses = view.Case.Regions.FirstOrDefault(region => region.Id == need.Region)?.Buses.ToHashSet();
        var locations = new Locations(view.Case);
        var members = view.Case.Resources.Where(resource => buses?.Contains(locations.AnyBusOf(resource.Bus)) != false).ToList();
        double[] Total(Func<ReserveAward, double> mw) => [.. view.Periods.Select(period => members
            .SelectMany(resource => period.Resources[resource.Id].Reserves)
            .Where(held => need.Counts.Contains(held.Key)).Sum(held => mw(held.Value)))];
        var held = Total(award => award.Mw);
        var own = Total(award => award.SelfProvidedMw);
        var worst = WorstShortage(view, need);
        double Met(int t) => need.ZoneEvent ? Math.Max(held[t], need.MinMw!.Value[t] - Outcome(view, need, t).ShortageMw) : held[t];
        Trace[] traces =
        [
            new("Self-provided", Shape.Bars, "c2", view.Steps(t => own[t])),
            new("Bought", Shape.Bars, "c0", view.Steps(t => held[t], t => own[t])),
            new("Spare import capacity", Shape.Bars, "c5", view.Steps(Met, t => held[t])),
            new("Short", Shape.Bars, "short", view.Steps(t => Met(t) + Outcome(view, need, t).ShortageMw, Met)),
            new("Minimum", Shape.Line, "ink", need.MinMw is { } least ? view.Steps(t => least[t]) : []),
            new(
                "Maximum",
                Shape.Line,
                "ink dashed",
                need.MaxMw is { } most ? [.. view.Steps(t => most[t]).Where(step => step.Value < CaseLimits.Mw)] : []),
        ];
        var spots = held.Select((mw, t) => new Spot(
            t,
            t + 1,
            $"{view.When(t)}: {Figures.Mw(mw)} held, {Figures.Mw(Outcome(view, need, t).ShortageMw)} short, "
            + Figures.Price(Outcome(view, need, t).Price, Figures.ReservePrice),
            view.WhyBus(buses?.FirstOrDefault() ?? view.Case.Buses[0], t)));
        var dearest = Enumerable.Range(0, held.Length).Select(t => Outcome(view, need, t).Price).MaxBy(Math.Abs);
        var badge = worst > 0 ? Parts.Badge($"Short by up to {Figures.Mw(worst)}", Tone.Bad) : Parts.Badge("Met", Tone.Good);
        return $"""
            <section class="need{(worst > 0 ? " bad" : "")}"><header>
            <h3>{need.Id}</h3>{badge}</header>
            {Parts.Note($"{string.Join(" + ", need.Counts)} in {need.Region}, at up to {Figures.Price(dearest, Figures.ReservePrice)}")}
            {view.Chart($"{need.Id}: required and held", "MW", StepChart.Third, 170).Draw(traces, spots, legend: false)}</section>
            """;
    }

    private sealed record Need(string Id, string Region, IReadOnlyList<string> Counts, Series? MinMw, Series? MaxMw, bool ZoneEvent);
}

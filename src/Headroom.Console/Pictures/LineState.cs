using Headroom.Market;

namespace Headroom.Web;

/// <summary>A branch or a DC line in one period.</summary>
/// <param name="Limits">Each binding limit that it is part of, with what one more MW of that is worth, in $/MWh.</param>
internal sealed record LineState(
    string Id, string From, string To, bool Dc, double FlowMw, double? LimitMw, IReadOnlyList<(string Name, double Price)> Limits)
{
    public bool Congested => Limits.Count > 0;

    public double Price => Limits.Sum(limit => limit.Price);

    public static List<LineState> All(ResultView view, int t)
    {
        var period = view.Periods[t];
        var shared = SharedLimits(view.Case, view.Periods[t]).ToLookup(limit => limit.Branch);
        LineState Of(string id, string from, string to, bool dc, double? limit)
        {
            var flow = (dc ? period.DcLines : period.Branches).GetValueOrDefault(id) ?? new LineFlow(0, 0);
            var limits = (dc ? [] : shared[id]).Select(other => (other.Name, Price: Math.Abs(other.Price)))
                .Prepend((Name: "its rating", Price: flow.ShadowPrice));
            return new LineState(id, from, to, dc, flow.FlowMw, limit, [.. limits.Where(one => one.Price > 0.005)]);
        }

        return
        [
            .. view.Case.Branches.Select(line => Of(line.Id, line.From, line.To, dc: false, line.LimitMw?[t])),
            .. view.Case.DcLines.Select(line => Of(line.Id, line.From, line.To, dc: true, line.MaxMw[t])),
        ];
    }

    public static Html Congestion(ResultView view, int t) =>
        Listing.Of(All(view, t).Where(line => line.Congested).OrderByDescending(line => line.Price))
        .Text("Line", line => line.Id)
        .Text("Direction", line => line.Direction())
        .Figure("Flow", "MW", line => Figures.Number(Math.Abs(line.FlowMw), 1))
        .Figure("Limit", "MW", line => line.LimitMw is { } limit ? Figures.Number(limit, 1) : "none")
        .Figure("Shadow price", Figures.EnergyPrice, line => Figures.Number(line.Price, 2))
        .Text("The limit that binds", line => Figures.Some(line.Limits.Select(limit => limit.Name), 3))
        .ToHtml($"Congested lines at {view.When(t)}", "No line is congested in this period.");

    public string Describe() =>
        $"{Id}: {Figures.Mw(Math.Abs(FlowMw))}, {Direction()}{(LimitMw is { } limit ? $", limit {Figures.Mw(limit)}" : "")}"
        + (Congested ? $", shadow price {Figures.Price(Price)} for {Limits[0].Name}" : "");

    /// <summary>
    /// The limits beyond its rating that bind a branch: after an outage, on its angle, or with others in an interface or a border.
    /// </summary>
    private static IEnumerable<(string Branch, string Name, double Price)> SharedLimits(MarketCase market, PeriodResult period)
    {
        IEnumerable<string> Border(string region) => market.Regions.Where(one => one.Id == region).Select(one => one.Buses.ToHashSet())
            .SelectMany(
                inside => market.Branches.Where(line => inside.Contains(line.From) != inside.Contains(line.To)).Select(line => line.Id));
        return period.ShadowPrices.SelectMany(price => price switch
        {
            { Kind: ConstraintKind.Flow, Detail: { } outage } => [(price.Subject, $"its rating after {outage}", price.Price)],
            { Kind: ConstraintKind.Angle } => [(price.Subject, "its angle", price.Price)],
            { Kind: ConstraintKind.Interface } =>
                market.Interfaces.Where(one => one.Id == price.Subject).SelectMany(one => one.Branches.Keys)
                .Select(branch => (branch, $"the interface {price.Subject}", price.Price)),
            { Kind: ConstraintKind.ZoneEvent, Detail: { } region } =>
                Border(region).Select(branch => (branch, $"imports into {region}, kept free for {price.Subject}", price.Price)),
            _ => [],
        });
    }

    private string Direction() => FlowMw < 0 ? $"{To} → {From}" : $"{From} → {To}";
}

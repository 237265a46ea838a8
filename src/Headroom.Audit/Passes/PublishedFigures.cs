using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Passes;

/// <summary>Figures that a published period takes from one of the passes behind it are exactly that pass's.</summary>
internal sealed class PublishedFigures(Findings findings, int t, PeriodResult published, PeriodResult source, string pass)
{
    public PublishedFigures(Findings findings, int t, PeriodResult published, ClearedPass source)
        : this(findings, t, published, source.Result.Periods[t], source.Pass.Name)
    {
    }

    /// <summary>Lists that belong to the whole horizon.</summary>
    public static void ExpectSame<T>(
        Findings findings, FindingKind kind, int? t, string message,
        IEnumerable<(string Id, T)> published, IEnumerable<(string Id, T)> source)
    {
        var counts = published.CountBy(entry => entry).ToHashSet();
        counts.SymmetricExceptWith(source.CountBy(entry => entry));
        foreach (var id in counts.Select(entry => entry.Key.Id).Distinct())
        {
            findings.Add(kind, id, t, message);
        }
    }

    public PublishedFigures Energy() => Same(FindingKind.Quantity, "its award", period => period.Resources
        .Select(each => (each.Key, (each.Value.Online, each.Value.EnergyMw, each.Value.StoredMwh, each.Value.Mode))));

    public PublishedFigures Flows() => Same(FindingKind.Quantity, "its flow", period => Lines(period, line => line.FlowMw))
        .Same(FindingKind.Quantity, "its loss", period => Lines(period, line => line.LossMw ?? 0))
        .Same<double>(FindingKind.Quantity, "the total", period => [("unservedMw", period.UnservedMw), ("lossesMw", period.LossesMw)]);

    public PublishedFigures SelfProvision() =>
        Same(FindingKind.Quantity, "its self-provision", period => Reserves(period, held => held.SelfProvidedMw));

    public PublishedFigures ReserveMw() => SelfProvision()
        .Same(FindingKind.Quantity, "a reserve award", period => Reserves(period, held => held.Mw))
        .Same(FindingKind.Quantity, "its shortage", period => period.Requirements.Select(each => (each.Key, each.Value.ShortageMw)));

    public PublishedFigures NetworkPrices() =>
        Same(FindingKind.Price, "its LMP, or a part of it,", period => period.Buses.Select(bus => (bus.Key, bus.Value)))
            .Same(FindingKind.Price, "its LMP, or a part of it,", period => period.Nodes?.Select(node => (node.Key, node.Value)) ?? [])
        .Same(FindingKind.Price, "its shadow price", period => Lines(period, line => line.ShadowPrice))
        .Same(FindingKind.Price, "a listed shadow price", period => period.ShadowPrices.Select(price => (price.Subject, price)));

    public PublishedFigures ConstraintValues() =>
        Same(FindingKind.Quantity, "its value", period => period.Constraints?.Select(each => (each.Key, each.Value.Value)) ?? [])
        .Same(FindingKind.Quantity, "its value", period => period.Variables?.Select(each => (each.Key, each.Value)) ?? []);

    public PublishedFigures ConstraintPrices() =>
        Same(FindingKind.Price, "its price", period => period.Constraints?.Select(each => (each.Key, each.Value.Price)) ?? []);

    public PublishedFigures ReservePrices() =>
        Same(FindingKind.Price, "a reserve price", period => Reserves(period, held => (held.Price, held.CongestionPrice)))
        .Same(FindingKind.Price, "its loss's price", period => period.Resources.Select(each => (each.Key, each.Value.ContingencyPrice)))
        .Same(FindingKind.Price, "its price", period => period.Requirements.Select(each => (each.Key, each.Value.Price)));

    private static IEnumerable<(string, (string, T))> Reserves<T>(PeriodResult period, Func<ReserveAward, T> figures) =>
        period.Resources.SelectMany(award => award.Value.Reserves.Select(reserve => (award.Key, (reserve.Key, figures(reserve.Value)))));

    private static IEnumerable<(string, (int, double))> Lines(PeriodResult period, Func<LineFlow, double> figure) =>
        new[] { period.Branches, period.DcLines, period.Interfaces }
            .SelectMany((lines, list) => lines.Select(line => (line.Key, (list, figure(line.Value)))));

    private PublishedFigures Same<T>(FindingKind kind, string field, Func<PeriodResult, IEnumerable<(string, T)>> figures)
    {
        ExpectSame(findings, kind, t, $"{field} differs from the {pass} pass's.", figures(published), figures(source));
        return this;
    }
}

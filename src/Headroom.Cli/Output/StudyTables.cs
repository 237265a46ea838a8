using Headroom.Market;

namespace Headroom.Cli;

/// <summary>A contingency study, for a person.</summary>
internal static class StudyTables
{
    /// <summary>With more resources than this, each outage lists its largest rises instead of every dispatch.</summary>
    private const int MostColumns = 10;

    public static void Print(ReserveStudy study)
    {
        var baseMw = study.Dispatches[0].Mw;
        Console.WriteLine($"Studied {study.Dispatches.Count - 1} outages in period {study.Period}.");
        if (baseMw.Count <= MostColumns)
        {
            new TextTable("Dispatch (MW)", ["Case", .. baseMw.Keys, "Uncovered"]).Print(study.Dispatches, each =>
                [each.Outage is null ? "base" : $"{each.Outage} out",
                    .. baseMw.Select(unit => Mw(each.Mw.GetValueOrDefault(unit.Key, unit.Value))), Mw(each.UncoveredMw)]);
        }
        else
        {
            PrintLargest(study.Dispatches.Skip(1), baseMw);
        }

        var regions = study.Regions.ToDictionary(region => region.Id);
        var requirements = study.Requirements.ToDictionary(each => each.Id);
        new TextTable("Requirements", "Id", "Region", "Buses", "Product", "Set by losing", "Minimum MW") { TextColumns = 5 }.Print(
            [.. study.Needs.Where(need => requirements.ContainsKey(need.Id))],
            need => [need.Id, need.Region, Few(regions.GetValueOrDefault(need.Region)?.Buses ?? ["all"], 8),
                requirements[need.Id].Product, need.Outage, Mw(need.Mw)]);
        new TextTable("Zone events", "Id", "Region", "Set by losing", "Import limit MW", "Import lost MW", "Power lost MW", "Need MW")
        {
            TextColumns = 3,
        }.Print(
            [.. study.Needs.Where(need => !requirements.ContainsKey(need.Id))],
            need =>
            [
                need.Id, need.Region, need.Outage, regions.GetValueOrDefault(need.Region)?.ImportLimitMw is { } limit ? Mw(limit[0]) : "",
                Mw(need.ImportLostMw), Mw(need.Mw - need.ImportLostMw), Mw(need.Mw),
            ]);
    }

    private static void PrintLargest(IEnumerable<StudiedDispatch> outages, IReadOnlyDictionary<string, double> baseMw)
    {
        var rows = outages.Select(each => (Dispatch: each, Rises: each.Mw.Select(unit => (unit.Key, Mw: unit.Value - baseMw[unit.Key]))
                .Where(unit => unit.Mw > 0).OrderByDescending(unit => unit.Mw).ToList()))
            .OrderByDescending(each => each.Rises.Sum(unit => unit.Mw));
        new TextTable("The largest redispatches", "Outage", "Rises", "Total MW", "Uncovered MW") { TextColumns = 2 }.Print(
            [.. rows.Take(15)],
            each =>
            [
                each.Dispatch.Outage!, Few([.. each.Rises.Select(unit => $"{unit.Key} +{Mw(unit.Mw)}")], 3),
                Mw(each.Rises.Sum(unit => unit.Mw)), Mw(each.Dispatch.UncoveredMw),
            ]);
    }

    private static string Mw(double mw) => TextTable.Figure(mw, 1);

    private static string Few(IReadOnlyList<string> items, int most) =>
        string.Join(", ", items.Take(most)) + (items.Count > most ? $" and {items.Count - most} more" : "");
}

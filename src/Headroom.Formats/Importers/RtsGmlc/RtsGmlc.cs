using Headroom.Market;

namespace Headroom.Formats;

/// <summary>Reads a day of the RTS-GMLC test system. docs/importers.md states what is added to make a market of it.</summary>
public static class RtsGmlc
{
    /// <summary>24 hours, with the day-ahead forecasts.</summary>
    public static ImportedCase DayAhead(string folder, DateOnly day) => Read(folder, new(folder), day, RtsSeries.DayAhead);

    /// <summary>
    /// The same system, with the same ids, as 288 five-minute periods with the load, wind and requirements that came to pass.
    /// </summary>
    public static ImportedCase RealTime(string folder, DateOnly day) => Read(folder, new(folder), day, RtsSeries.RealTime);

    internal static string UtilityOf(string area) => $"utility-{area}";

    internal static ImportedCase Read(string path, RtsFolder folder, DateOnly day, RtsSeries kind)
    {
        var warnings = new ImportWarnings();
        var series = new RtsDay(folder, day, kind, warnings);
        var buses = folder.Rows("bus.csv", "Bus ID", "Area", row => new RtsBus(
            row.Id("Bus ID"), row.Id("Area"), row.Number("MW Load"), row.OptionalNumber("MW Shunt G") ?? 0,
            Table.Key(row.Text("Bus Type")) == "REF"));
        var reserves = new RtsReserves(folder, series, buses);
        var market = new MarketCase
        {
            Name = $"RTS-GMLC {day:yyyy-MM-dd}",
            Periods = series.Periods,
            PeriodMinutes = 24 * 60 / series.Periods,
            Buses = [.. buses.Select(bus => bus.Id)],
            ReferenceBus = buses.Find(bus => bus.IsReference)?.Id,
            Branches = folder.Rows("branch.csv", "UID", "X", Branch),
            DcLines = folder.Has("dc_branch.csv") ? folder.Rows("dc_branch.csv", "UID", "MW Load", DcLine) : [],
            Loads = [.. buses.GroupBy(bus => bus.Area).SelectMany(area => Loads(area, series))],
            Products = reserves.Products,
            Resources = reserves.WithOffers(new RtsUnits(folder, series, buses, warnings).Read(), warnings),
            Regions = reserves.Regions,
            Requirements = reserves.Requirements,
        };
        series.WarnOfUnused();
        return SavedText.Naming(path, () => InputFile.Checked(new ImportedCase(market, warnings.ToList())));
    }

    private static Branch Branch(TableRow row) => new()
    {
        Id = row.Text("UID"),
        From = row.Id("From Bus"),
        To = row.Id("To Bus"),
        Reactance = row.Number("X") * (row.OptionalNumber("Tr Ratio") is { } tap and not 0 ? tap : 1),
        Resistance = row.Number("R"),
        LimitMw = row.Number("Cont Rating"),
        EmergencyLimitMw = row.OptionalNumber("LTE Rating"),
    };

    private static DcLine DcLine(TableRow row) =>
        new() { Id = row.Text("UID"), From = row.Id("From Bus"), To = row.Id("To Bus"), MaxMw = row.Number("MW Load") };

    private static IEnumerable<Load> Loads(IGrouping<string, RtsBus> area, RtsDay series)
    {
        var peak = area.Sum(bus => bus.LoadMw);
        var total = series.Find("Area", area.Key, "MW Load") ?? peak;
        return area.Where(bus => bus.LoadMw != 0 || bus.ShuntMw != 0).Select(bus => new Load
        {
            Id = $"{bus.Id}_LOAD",
            Bus = bus.Id,
            Coordinator = UtilityOf(area.Key),
            Mw = Series.From(series.Periods, t => Math.Round(bus.ShuntMw + (bus.LoadMw == 0 ? 0 : total[t] * bus.LoadMw / peak), 6)),
        });
    }
}

internal sealed record RtsBus(string Id, string Area, double LoadMw, double ShuntMw, bool IsReference);

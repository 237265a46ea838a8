using Headroom.Market;

namespace Headroom.Formats;

/// <summary>A schedule of fixed demand from a CSV file or a workbook, with the columns load, period and mw.</summary>
internal static class DemandTable
{
    public static IReadOnlyDictionary<string, Series> Read(Stream stream, int periods, IReadOnlySet<string> loads) =>
        Read(stream, periods, loads, default);

    /// <param name="loads">Those that the file may name.</param>
    /// <returns>Load → MW.</returns>
    /// <exception cref="InputException">Each problem names its row and column.</exception>
    public static IReadOnlyDictionary<string, Series> Read(
        Stream stream, int periods, IReadOnlySet<string> loads, CancellationToken cancellation)
    {
        var table = Table.Read(stream, FileLimits.UploadBytes, ["load", "mw"], cancellation, Column);
        table.RefuseOtherColumns(["load", PeriodRows.Period, "mw"], "The columns are load, period and mw.", PeriodRows.Hint);
        return PeriodRows.Read(table, "load", periods, rows => loads.Contains(rows.Id)
            ? (rows.Id, rows.Each(t => Mw(rows.At("mw", t))))
            : throw rows.First.Refuse("load", $"'{rows.Id}' is not one of your loads.")).ToDictionary();
    }

    private static UploadColumn Column(string heading) =>
        UploadColumn.Of(heading) is var column && column.Key == "DEMANDMW" ? column with { Key = "MW" } : column;

    private static double Mw(TableRow row) => row.Number("mw") is var mw && Math.Abs(mw) <= CaseLimits.Mw
        ? mw
        : throw row.Refuse("mw", $"{mw} must lie between {-CaseLimits.Mw} and {CaseLimits.Mw}.");
}

using Headroom.Market;

namespace Headroom.Formats;

internal enum RtsSeries
{
    DayAhead,
    RealTime,

    /// <summary>Every parameter keeps the figure in its table.</summary>
    None,
}

/// <summary>One day of RTS-GMLC's series: hourly forecasts, or five-minute outturn.</summary>
internal sealed class RtsDay(RtsFolder folder, DateOnly day, RtsSeries series, ImportWarnings warnings)
{
    private const int Hours = 24;
    private const double AreaPeakMw = 2850;

    /// <summary>The utilities whose load shapes stand behind areas 1, 2 and 3.</summary>
    private static readonly Dictionary<string, string> LoadOrigins = new() { ["1"] = "APS", ["2"] = "NEVP", ["3"] = "LDWP" };

    private readonly HashSet<RtsFolder.Pointer> used = [];

    private readonly bool realTime = series == RtsSeries.RealTime;

    public int Periods => realTime ? 12 * Hours : Hours;

    /// <summary>Null for a parameter that does not vary.</summary>
    public Series? Find(string category, string subject, string parameter)
    {
        RtsFolder.Pointer? PointerIn(string simulation) =>
            folder.Pointers(simulation).FirstOrDefault(each => each.Is(category, subject, parameter));

        if (series == RtsSeries.None || PointerIn("DAY_AHEAD") is not { } forecast)
        {
            return null;
        }

        used.Add(forecast);

        // The solar-thermal inflow is listed under its reservoir, but its column is named for its generator.
        var column = subject.Replace("_HEAD_STORAGE", "_1", StringComparison.OrdinalIgnoreCase);
        if (realTime && PointerIn("REAL_TIME") is { } outturn && folder.Has(outturn.File))
        {
            return Series.Of(folder.Day(outturn.File, column, day, Periods));
        }

        var origin = $"../timeseries_data_files/Load/origin/RT_{LoadOrigins.GetValueOrDefault(subject)}_Promod_2020.csv";
        if (realTime && category == "Area" && folder.Has(origin))
        {
            var (shape, peak) = (folder.Day(origin, column, day, Periods), folder.Peak(origin, Periods));
            return Series.From(Periods, t => shape[t] / peak * AreaPeakMw);
        }

        if (realTime)
        {
            warnings.Add("With no real-time series, these keep their day-ahead values", subject);
        }

        var hourly = folder.Day(forecast.File, column, day, Hours);
        return Series.From(Periods, t => hourly[t * Hours / Periods]);
    }

    public void WarnOfUnused()
    {
        foreach (var pointer in folder.AllPointers.Except(folder.Pointers("REAL_TIME")).Except(used))
        {
            warnings.Add("These time series were not used", $"{pointer.Subject} {pointer.Parameter}");
        }
    }
}

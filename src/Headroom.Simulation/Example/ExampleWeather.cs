namespace Headroom.Simulation;

/// <summary>
/// The example market's load, wind and sun at any instant, as forecast and as they turn out. Each is a sum of waves whose periods do not
/// divide a day, so no two days are alike, every run is the same, and nothing jumps at midnight.
/// </summary>
internal sealed class ExampleWeather(Rulebook rulebook)
{
    /// <summary>The share of the peak at each local hour, from midnight.</summary>
    private static readonly double[] DailyShape =
    [
        0.63, 0.59, 0.57, 0.56, 0.57, 0.61, 0.68, 0.75, 0.79, 0.81, 0.82, 0.83,
        0.84, 0.85, 0.86, 0.88, 0.91, 0.96, 1.00, 1.00, 0.95, 0.87, 0.78, 0.70,
    ];

    public double ForecastMw(ExampleLoad load, DateTimeOffset at)
    {
        var hour = rulebook.LocalTime(at).TimeOfDay.TotalHours;
        var shape = double.Lerp(DailyShape[(int)hour], DailyShape[((int)hour + 1) % 24], hour % 1);
        return load.Flat ? load.PeakMw : load.PeakMw * shape * (1 + (0.008 * Wave(at, 24 * 4.3, "")));
    }

    public double ActualMw(ExampleLoad load, DateTimeOffset at) =>
        (ForecastMw(load, at) * (1 + (0.012 * Wave(at, 9.7, "")) + (0.01 * Wave(at, 2.3, load.Id))))
        + (load.PeakMw * load.Swings * (Wave(at, 0.37, load.Id) + Wave(at, 0.113, load.Id)));

    /// <summary>The share of a wind or solar plant's capacity that is forecast to be available. Null for any other resource.</summary>
    public double? ForecastShare(Resource plant, DateTimeOffset at)
    {
        // Solar time, which does not jump when the clocks do.
        var hour = at.ToOffset(rulebook.LocalTime(new DateTimeOffset(at.Year, 1, 1, 0, 0, 0, TimeSpan.Zero)).Offset).TimeOfDay.TotalHours;
        var daylightHours = 12 - (2.2 * Math.Cos((at.DayOfYear + 10) * Math.Tau / 365));
        return plant.Id.Split('-')[0] switch
        {
            "wind" => 0.45 + (0.2 * Math.Cos((hour - 2) * Math.Tau / 24)) + (0.12 * Wave(at, 61, "")) + (0.06 * Wave(at, 13.1, plant.Id)),
            "solar" => 0.9 * Math.Max(0, Math.Cos(Math.Min(Math.PI, Math.Abs(hour - 12) * Math.PI / daylightHours))),
            _ => null,
        };
    }

    public double? ActualShare(Resource plant, DateTimeOffset at) =>
        ForecastShare(plant, at) * (1 + (0.07 * Wave(at, 5.3, plant.Id)) + (0.03 * Wave(at, 0.83, plant.Id)));

    /// <summary>From −1 to 1, with a phase that is a name's own.</summary>
    private static double Wave(DateTimeOffset at, double periodHours, string name) =>
        Math.Sin((Math.Tau * ((at - DateTimeOffset.UnixEpoch).TotalHours % periodHours) / periodHours) + name.Sum(letter => letter));
}

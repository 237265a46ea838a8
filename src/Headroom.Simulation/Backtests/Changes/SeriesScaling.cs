namespace Headroom.Simulation;

internal static class SeriesScaling
{
    public static Series Times(this Series series, double factor) =>
        series.Length is { } periods ? Series.From(periods, t => series[t] * factor) : series[0] * factor;
}

using Headroom.Market;

namespace Headroom.Formats;

/// <summary>An RTS-GMLC folder that is kept open, so that its year-long series are read once for any number of days and threads.</summary>
internal sealed class RtsSystem(string path)
{
    private readonly RtsFolder folder = new(path);
    private readonly Lock reading = new();

    public MarketCase DayAhead(DateOnly day) => Read(day, RtsSeries.DayAhead);

    public MarketCase RealTime(DateOnly day) => Read(day, RtsSeries.RealTime);

    /// <summary>A day on which each unit offers all that it is built for, whatever the weather.</summary>
    public MarketCase Nameplate() => Read(default, RtsSeries.None);

    public IReadOnlyList<RtsFuel> Fuels() => folder.Rows("gen.csv", "GEN UID", "Bus ID", RtsFuel.Of);

    private MarketCase Read(DateOnly day, RtsSeries series)
    {
        lock (reading)
        {
            return RtsGmlc.Read(path, folder, day, series).Case;
        }
    }
}

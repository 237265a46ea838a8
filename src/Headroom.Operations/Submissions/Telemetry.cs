namespace Headroom.Operations;

/// <summary>A resource's state at an instant.</summary>
/// <param name="Mw">Signed like an award.</param>
public sealed record Telemetry(string Resource, DateTimeOffset At, bool Online, double Mw, double? StoredMwh = null)
{
    private const double OverloadShare = 1.25, OwnUseMw = 1;

    /// <summary>
    /// How far ahead of the market's clock a reading may be stamped. One from the far future would shut out all later ones.
    /// </summary>
    internal static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(1);

    /// <summary>The most, of either sign, that a resource of some size can read: a short overload, and its own use of power.</summary>
    public static double MostMw(double sizeMw) => Math.Min(CaseLimits.Mw, (OverloadShare * sizeMw) + OwnUseMw);

    /// <param name="sizesMw">The resources that the sender may report, with their sizes.</param>
    /// <param name="whose">Ends the refusal of any other.</param>
    /// <exception cref="InputException">Fields are named from <c>readings[INDEX]</c>.</exception>
    public static void Check(
        IReadOnlyList<Telemetry> readings, IReadOnlyDictionary<string, double> sizesMw, string whose, DateTimeOffset now)
    {
        var check = new FieldChecks([], Periods: 1);
        foreach (var (index, reading) in readings.Index())
        {
            var at = check.At($"readings[{index}]");
            var mostMw = MostMw(sizesMw.GetValueOrDefault(reading.Resource, CaseLimits.Mw));
            at.Require(sizesMw.ContainsKey(reading.Resource), "resourceId", $"no resource '{reading.Resource}' is registered{whose}.");
            at.Require(reading.At <= now + ClockSkew, "readTime", $"{reading.At:u} is in the future: it is now {now:u}.");
            at.Between("mw", reading.Mw, -mostMw, mostMw);
            at.Mw("storedMwh", reading.StoredMwh);
        }

        check.ThrowIfAny();
    }
}

using Headroom.Formats;

namespace Headroom.Simulation;

/// <summary>What a resource runs on, which no market needs to know but a study does.</summary>
/// <param name="Co2TonnesPerHour">While it is online, from its MW. Null is not known.</param>
public sealed record Fuel(string Name, Func<double, double>? Co2TonnesPerHour = null)
{
    /// <summary>The one that is known for a resource, or else what its offer tells.</summary>
    public static Fuel Of(Resource resource, IReadOnlyDictionary<string, Fuel> known) =>
        known.GetValueOrDefault(resource.Id) ?? new(KindOf(resource));

    internal static Fuel Of(RtsFuel unit) => new(unit.Fuel, mw => Along(unit.Co2, mw));

    private static string KindOf(Resource resource) => resource switch
    {
        { Virtual: true } => "virtual",
        { Kind: ResourceKind.Generator } => "other",
        _ => EnumNames.Of(resource.Kind),
    };

    /// <summary>Straight from 0 to the first point, between the points, and on past the last.</summary>
    private static double Along(IReadOnlyList<(double Mw, double Tonnes)> points, double mw)
    {
        var before = (Mw: 0.0, Tonnes: 0.0);
        foreach (var (index, point) in points.Index())
        {
            if (point.Mw > before.Mw && (mw <= point.Mw || index == points.Count - 1))
            {
                return double.Lerp(before.Tonnes, point.Tonnes, (mw - before.Mw) / (point.Mw - before.Mw));
            }

            before = point;
        }

        return before.Tonnes;
    }
}

namespace Headroom.Clearing;

/// <summary>
/// The outputs at which a search sees a sloped offer's exact cost. Everywhere else it sees less, so its bound holds; adding each dispatch
/// that it finds closes the difference.
/// </summary>
internal sealed class TangentPoints
{
    private readonly Dictionary<(int Unit, int Period), SortedSet<double>> points = [];

    public List<OfferSegment> Flatten(Unit unit, int t, List<OfferSegment> segments) => segments.TrueForAll(segment => segment.Slope == 0)
        ? segments
        : [.. segments.SelectMany(s => s.Slope == 0 ? [s] : EnergyCurve.Tangents(s, points.GetValueOrDefault((unit.Index, t)) ?? []))];

    /// <summary>Adds the outputs in a solution, and says whether any was new.</summary>
    public bool Add(UnitVariables?[] units, double[] values)
    {
        var learned = false;
        foreach (var v in units.OfType<UnitVariables>().Where(v => v.Unit.Resource.Energy.Any(step => step.EndPrice is not null)))
        {
            for (var t = 0; t < v.Output.Length; t++)
            {
                learned |= points.GetOrAdd((v.Unit.Index, t), () => []).Add(Math.Round(v.Output[t].In(values), 3));
            }
        }

        return learned;
    }
}

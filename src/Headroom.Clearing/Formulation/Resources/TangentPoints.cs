namespace Headroom.Clearing;

/// <summary>
/// The outputs at which a search sees a sloped offer's exact cost. Everywhere else it sees less, so its bound holds; adding each dispatch
/// that it finds closes the difference.
/// </summary>
internal sealed class TangentPoints
{
    private readonly Dictionary<(int Unit, int Period), SortedSet<double>> points = [];

    /// <summary>Rises whenever a point is added.</summary>
    public int Revision { get; private set; }

    public List<OfferSegment> Flatten(Unit unit, int t, List<OfferSegment> segments) => segments.TrueForAll(segment => segment.Slope == 0)
        ? segments
        : [.. segments.SelectMany(s => s.Slope == 0 ? [s] : EnergyCurve.Tangents(s, points.GetValueOrDefault((unit.Index, t)) ?? []))];

    /// <summary>By how much the tangents fall short of the offers' cost at a solution's outputs, in dollars per hour.</summary>
    public double Missed(UnitVariables?[] units, double[] values) => Sloped(units).Sum(v => Enumerable.Range(0, v.Output.Length).Sum(t =>
    {
        var mw = v.Output[t].In(values);
        double Cost(List<OfferSegment> segments) => segments.Where(segment => segment.From < mw)
            .Sum(segment => (Math.Min(mw, segment.To) - segment.From) * segment.PriceAt((segment.From + Math.Min(mw, segment.To)) / 2));
        var exact = EnergyCurve.Between(v.Unit, t, v.Unit.Floor[t], v.Unit.Max[t]);
        return Cost(exact) - Cost(Flatten(v.Unit, t, exact));
    }));

    /// <summary>Adds the outputs in a solution, and says whether any was new.</summary>
    public bool Add(UnitVariables?[] units, double[] values)
    {
        var learned = false;
        foreach (var v in Sloped(units))
        {
            for (var t = 0; t < v.Output.Length; t++)
            {
                learned |= points.GetOrAdd((v.Unit.Index, t), () => []).Add(Math.Round(v.Output[t].In(values), 3));
            }
        }

        Revision += learned ? 1 : 0;
        return learned;
    }

    private static IEnumerable<UnitVariables> Sloped(UnitVariables?[] units) =>
        units.OfType<UnitVariables>().Where(v => v.Unit.Resource.Energy.Any(step => step.EndPrice is not null));
}

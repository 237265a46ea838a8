namespace Headroom.Clearing;

/// <summary>A segment of an energy offer, as a cost: a demand's prices are negated.</summary>
/// <param name="StepFrom">Where the offer step that it lies in begins.</param>
internal readonly record struct OfferSegment(double From, double To, double Price, double Slope, double StepFrom)
{
    public double Width => To - From;

    public double PriceAt(double mw) => Price + (Slope * (mw - From));

    public OfferSegment Within(double low, double high)
    {
        var from = Math.Clamp(From, low, high);
        var to = Math.Clamp(To, low, high);
        return this with { From = from, To = to, Price = PriceAt(from) };
    }
}

internal static class EnergyCurve
{
    /// <summary>A narrower step is flat, at its mean price. Its slope could overflow, and no award is exact enough to show it.</summary>
    private const double LeastSlopedMw = 1e-4;

    /// <summary>The segments of a unit's offer between two outputs, in order.</summary>
    public static List<OfferSegment> Between(Unit unit, int t, double low, double high)
    {
        var segments = new List<OfferSegment>();
        var from = Math.Min(0, unit.Resource.MinMw[t]);
        var price = 0.0;
        foreach (var step in unit.Resource.Energy)
        {
            var to = Math.Max(from, step.UpToMw[t]);
            var start = unit.Sign * step.Price[t];
            price = unit.Sign * (step.EndPrice ?? step.Price)[t];
            if (Math.Min(to, high) > Math.Max(from, low))
            {
                var segment = to - from < LeastSlopedMw
                    ? new OfferSegment(from, to, (start + price) / 2, 0, from)
                    : new OfferSegment(from, to, start, (price - start) / (to - from), from);
                segments.Add(segment.Within(low, high));
            }

            from = to;
        }

        // Steps may end a rounding error short of the maximum, or, with a negative maximum, short of the 0 that costs count from.
        if (high > Math.Max(from, low))
        {
            segments.Add(new OfferSegment(Math.Max(from, low), high, price, 0, from));
        }

        return segments;
    }

    /// <summary>Dollars per hour at an output: the area under the offer from the self-schedule.</summary>
    public static double Cost(Unit unit, int t, double mw)
    {
        var origin = unit.Resource.SelfScheduleMw[t];
        var area = Between(unit, t, Math.Min(origin, mw), Math.Max(origin, mw)).Sum(s => s.Width * s.PriceAt((s.From + s.To) / 2));
        return mw < origin ? -area : area;
    }

    /// <summary>Flat segments that never cost more than a sloped one, and cost the same at its ends and at each of some outputs.</summary>
    public static IEnumerable<OfferSegment> Tangents(OfferSegment sloped, IEnumerable<double> outputs)
    {
        const int EvenParts = 6;
        double[] points =
        [
            .. Enumerable.Range(0, EvenParts + 1).Select(i => sloped.From + (sloped.Width * i / EvenParts))
                .Concat(outputs.Where(mw => mw > sloped.From && mw < sloped.To)).Distinct().Order(),
        ];
        return points.Select((point, i) => new OfferSegment(
            i == 0 ? sloped.From : (points[i - 1] + point) / 2,
            i == points.Length - 1 ? sloped.To : (point + points[i + 1]) / 2,
            sloped.PriceAt(point),
            0,
            sloped.StepFrom));
    }
}

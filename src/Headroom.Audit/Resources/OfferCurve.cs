using Headroom.Market;

namespace Headroom.Audit.Resources;

/// <summary>A resource's energy steps in one period, as it wrote them: a demand's prices are what it would pay.</summary>
internal readonly struct OfferCurve(Resource resource, int period)
{
    /// <summary>The steps that have a width.</summary>
    public IEnumerable<OfferStep> Steps => StepsOf(resource, period);

    /// <summary>The price at so many MW. Beyond the steps it is that of the nearest.</summary>
    /// <param name="readAtMw">Where to read the step that holds those MW, if not at them.</param>
    public double PriceAt(double mw, double? readAtMw = null)
    {
        var price = 0.0;
        foreach (var step in Steps)
        {
            price = step.PriceAt(readAtMw ?? mw);
            if (mw < step.ToMw)
            {
                break;
            }
        }

        return price;
    }

    /// <summary>$ per hour between two outputs; negative if the second is the lower.</summary>
    public double Area(double fromMw, double toMw) => Steps.Sum(step => step.Area(fromMw, toMw));

    /// <summary>What the last MW adds to the cost, and what the next would.</summary>
    public ClosedRange MarginalCost(double mw)
    {
        var sign = resource.Kind == ResourceKind.Demand ? -1 : 1;
        return new ClosedRange(sign * PriceAt(mw - Tolerance.SlopeMw), sign * PriceAt(mw + Tolerance.SlopeMw));
    }

    private static IEnumerable<OfferStep> StepsOf(Resource resource, int t)
    {
        var from = Math.Min(0, resource.MinMw[t]);
        foreach (var step in resource.Energy)
        {
            if (step.UpToMw[t] > from)
            {
                yield return new OfferStep(from, step.UpToMw[t], step.Price[t], (step.EndPrice ?? step.Price)[t]);
                from = step.UpToMw[t];
            }
        }
    }
}

internal readonly record struct OfferStep(double FromMw, double ToMw, double Price, double EndPrice)
{
    public double PriceAt(double mw) => Price + (EndPrice - Price) * Math.Clamp((mw - FromMw) / (ToMw - FromMw), 0, 1);

    /// <summary>$ per hour for the part of a move that lies within this step.</summary>
    public double Area(double fromMw, double toMw)
    {
        var from = Math.Clamp(fromMw, FromMw, ToMw);
        var to = Math.Clamp(toMw, FromMw, ToMw);
        return (to - from) * PriceAt((from + to) / 2);
    }
}

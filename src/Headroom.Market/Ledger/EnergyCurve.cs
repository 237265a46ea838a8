namespace Headroom.Market;

/// <summary>One period of a resource's energy steps, as a cost of its award. A demand's bid is a negative cost.</summary>
internal readonly struct EnergyCurve(Resource resource, int period)
{
    /// <summary>What turns an award into an injection.</summary>
    public int Sign => resource.Kind == ResourceKind.Demand ? -1 : 1;

    public double StartMw => Math.Min(0, resource.MinMw[period]);

    /// <summary>Where each step ends.</summary>
    public IEnumerable<double> EndsMw => Steps().Select(step => step.FromMw + step.WidthMw);

    /// <summary>Where the steps end, or a self-schedule that reaches beyond them.</summary>
    public double EndMw => EndsMw.Append(resource.SelfScheduleMw[period]).Max();

    /// <summary>Dollars per hour for an award. Self-scheduled MW are not priced.</summary>
    public double Cost(double mw) => Between(resource.SelfScheduleMw[period], mw);

    /// <summary>Dollars per hour for moving from one award to another.</summary>
    public double Between(double fromMw, double toMw) => Sign * (AreaUpTo(toMw) - AreaUpTo(fromMw));

    /// <summary>The price of the next MW above an award. Null at the end of the steps.</summary>
    public double? PriceAbove(double mw) =>
        Steps().Where(step => mw < step.FromMw + step.WidthMw).Select(step => (double?)step.PriceAt(mw)).FirstOrDefault();

    /// <summary>The award that takes every MW offered below a price, or bid above it.</summary>
    public double InTheMoneyMw(double price)
    {
        var mw = StartMw;
        foreach (var step in Steps())
        {
            var gainAtStart = Sign * (price - step.Price);
            var gainAtEnd = Sign * (price - step.EndPrice);
            mw += gainAtStart <= 0 ? 0 : gainAtEnd >= 0 ? step.WidthMw : step.WidthMw * gainAtStart / (gainAtStart - gainAtEnd);
        }

        return mw;
    }

    private double AreaUpTo(double mw)
    {
        var area = 0.0;
        foreach (var step in Steps())
        {
            var usedMw = Math.Clamp(mw - step.FromMw, 0, step.WidthMw);
            area += usedMw * (step.Price + ((step.EndPrice - step.Price) * usedMw / step.WidthMw / 2));
        }

        return area;
    }

    private IEnumerable<Step> Steps()
    {
        var fromMw = StartMw;
        foreach (var step in resource.Energy)
        {
            var widthMw = step.UpToMw[period] - fromMw;
            if (widthMw > 0)
            {
                yield return new Step(fromMw, widthMw, step.Price[period], (step.EndPrice ?? step.Price)[period]);
                fromMw += widthMw;
            }
        }
    }

    private readonly record struct Step(double FromMw, double WidthMw, double Price, double EndPrice)
    {
        public double PriceAt(double mw) => double.Lerp(Price, EndPrice, Math.Max(0, mw - FromMw) / WidthMw);
    }
}

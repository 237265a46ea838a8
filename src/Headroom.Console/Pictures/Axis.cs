namespace Headroom.Web;

/// <summary>A scale that holds 0 and every value, with round ticks.</summary>
/// <param name="Knee">
/// If set, the scale is even up to about here and logarithmic beyond, so that one spike does not flatten the rest.
/// </param>
internal sealed record Axis(IReadOnlyList<double> Ticks, double? Knee = null)
{
    public static Axis Even(IEnumerable<double> values, int steps = 4)
    {
        var all = values.Append(0).ToList();
        var low = all.Min();
        var high = all.Max() - all.Min() < 1e-6 ? 1 : all.Max();
        var step = RoundNumbers((high - low) / steps, [1, 2, 2.5, 5]).First();
        var first = Math.Floor((low / step) + 1e-6);
        return new Axis([.. Enumerable.Range(0, (int)(Math.Ceiling((high / step) - 1e-6) - first) + 1).Select(i => (first + i) * step)]);
    }

    /// <summary>Even, unless the highest price is more than ten times the usual one.</summary>
    public static Axis ForPrices(IEnumerable<double> values)
    {
        var all = values.Append(0).ToList();
        var sizes = all.Select(Math.Abs).Order().ToList();
        var knee = RoundNumbers(Math.Max(sizes[sizes.Count / 2] / 3, 1), [1, 3]).First();
        if (sizes[^1] <= Math.Max(100, 10 * sizes[sizes.Count / 2]))
        {
            return Even(all);
        }

        double[] leading = sizes[^1] > 300 * knee ? [1] : [1, 3];
        IEnumerable<double> UpTo(double most) => most < 1e-6 ? []
            : RoundNumbers(knee, leading).TakeWhile(tick => tick < most).Append(RoundNumbers(Math.Max(most, knee), leading).First());
        return new Axis([.. UpTo(-all.Min()).Select(tick => -tick).Reverse(), 0, .. UpTo(all.Max())], knee);
    }

    /// <summary>From 0 at the first tick to 1 at the last.</summary>
    public double Share(double value) => (Bent(value) - Bent(Ticks[0])) / (Bent(Ticks[^1]) - Bent(Ticks[0]));

    private static IEnumerable<double> RoundNumbers(double least, double[] leading) =>
        Enumerable.Range((int)Math.Floor(Math.Log10(least)), 40)
            .SelectMany(power => leading.Select(digit => digit * Math.Pow(10, power)))
            .Where(round => round >= least * (1 - 1e-9));

    private double Bent(double value) => Knee is { } knee ? Math.Asinh(value / knee) : value;
}

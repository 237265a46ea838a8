using Headroom.Market;

namespace Headroom.Clearing;

internal static class DcLines
{
    /// <summary>A flow this near a kink of its loss curve is priced as if it stood on it.</summary>
    private const double KinkMw = 0.001;

    public static (double Least, double Most) Range(DcLine line, int t) => (line.MinMw?[t] ?? -line.MaxMw[t], line.MaxMw[t]);

    /// <summary>Returns the line's flow in each period.</summary>
    public static Term[] Add(MarketModel model, DcLine line, int index)
    {
        var from = model.Problem.Grid.Bus(line.From);
        var to = model.Problem.Grid.Bus(line.To);
        var flows = new Term[model.Problem.Periods];
        for (var t = 0; t < flows.Length; t++)
        {
            var (least, most) = Range(line, t);
            var curve = LossCurve.Of(line, t);
            var stretches = Between(curve, Math.Min(0, least), Math.Max(0, most));

            // least ≤ flow ≤ most, and flow = Σ its stretches if it has several
            flows[t] = Term.Of(model.Program.AddColumn(least, most, stretches is [var only] ? only.Price : 0));
            model.Share(flows[t], 0, most - least);
            Term[] parts = [flows[t]];
            if (stretches.Length > 1)
            {
                parts = Array.ConvertAll(model.LineLosses.Add(new LinePeriod(IsDc: true, index, t), from, to, stretches).Columns, Term.Of);
                model.Program.Exactly(Sum.Of(parts).Minus(flows[t]), 0);
            }

            // The sending end gives the flow, and the other end gets the flow less its losses.
            foreach (var (stretch, part) in stretches.Zip(parts))
            {
                model.Deliver(t, from, part, -1 - stretch.LossAtFrom);
                model.Deliver(t, to, part, 1 - stretch.LossAtTo);
                model.Problem.Named.DeliverLine(model, index, t, stretch, part);
            }

            model.Deliver(t, from, Term.Fixed(curve.FixedAtFromMw), -1);
            model.Deliver(t, to, Term.Fixed(curve.FixedAtToMw), -1);
        }

        return flows;
    }

    /// <summary>What one more MW of its limit is worth: what it would gain by a move on from where it stands.</summary>
    /// <param name="prices">By commodity.</param>
    public static double ShadowPrice(Problem problem, int index, int t, double flowMw, double[] prices)
    {
        var line = problem.DcLines[index];
        var (least, most) = Range(line, t);
        double Gain(FlowStretch stretch) => ((1 - stretch.LossAtTo) * prices[problem.Grid.Bus(line.To)])
            - ((1 + stretch.LossAtFrom) * prices[problem.Grid.Bus(line.From)]) - stretch.Price
            + problem.Named.DcWorth(index, stretch, prices);
        var near = Between(LossCurve.Of(line, t), Math.Max(least, flowMw - KinkMw), Math.Min(most, flowMw + KinkMw));
        var gains = Array.ConvertAll(near, Gain);
        return Math.Max(0, Math.Max(gains.Min(), -gains.Max()));
    }

    /// <summary>The stretches between two flows, cut to them. If they are equal, the one that begins at or holds them.</summary>
    private static FlowStretch[] Between(LossCurve curve, double lower, double upper) =>
    [
        .. curve.Stretches.Where(stretch => stretch.MostMw > lower && (stretch.LeastMw < upper || stretch.LeastMw <= lower))
            .Select(stretch => stretch with { LeastMw = Math.Max(lower, stretch.LeastMw), MostMw = Math.Min(upper, stretch.MostMw) }),
    ];
}

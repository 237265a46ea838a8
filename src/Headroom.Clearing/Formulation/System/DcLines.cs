using Headroom.Market;

namespace Headroom.Clearing;

internal static class DcLines
{
    public static (double Least, double Most) Range(DcLine line, int t) => (line.MinMw?[t] ?? -line.MaxMw[t], line.MaxMw[t]);

    /// <summary>Returns the line's flow in each period.</summary>
    public static Term[] Add(MarketModel model, DcLine line)
    {
        var from = model.Problem.Grid.Bus(line.From);
        var to = model.Problem.Grid.Bus(line.To);
        var flows = new Term[model.Problem.Periods];
        for (var t = 0; t < flows.Length; t++)
        {
            var (least, most) = Range(line, t);

            // least ≤ flow ≤ most. It draws the flow, and delivers (1 − loss factor)·flow − fixed loss.
            flows[t] = Term.Of(model.Program.AddColumn(least, most, line.Price[t]));
            model.Share(flows[t], 0, most - least);
            model.Deliver(t, from, flows[t], -1);
            model.Deliver(t, to, flows[t], 1 - line.LossFactor);
            model.Deliver(t, to, Term.Fixed(line.FixedLossMw), -1);
        }

        return flows;
    }
}

using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>The lines of one model whose losses or tolls bend, and the rule that keeps them from burning energy.</summary>
internal sealed class LineLosses(MarketModel model)
{
    /// <summary>Losses at a price above this cost money.</summary>
    private const double LeastCostlyPrice = 1e-6;

    // A line that keeps leaving the stretch that it is held to is let go at first, where its losses cost money, and confined in the end.
    private const int ChangesBeforeKept = 4, ChangesBeforeConfined = 12;

    private readonly Dictionary<LinePeriod, SegmentedFlow> flows = [];
    private readonly Dictionary<int, double> injectedMw = [];

    public SegmentedFlow? this[LinePeriod line] => flows.GetValueOrDefault(line);

    public SegmentedFlow Add(LinePeriod line, int from, int to, FlowStretch[] stretches)
    {
        var flow = new SegmentedFlow(model.Program, line, from, to, stretches, MostFlowMw(line));
        if (stretches.Length > 1)
        {
            flows[line] = flow;
        }

        if (model.IsSearch && !model.IsCopied && model.Problem.Burning.IsOrdered(line))
        {
            flow.Order();
        }

        return flow;
    }

    /// <summary>The stretch in which a search's solution has each line that it ordered.</summary>
    public Dictionary<LinePeriod, int> Stretches(double[] values) => flows.Values
        .Where(flow => model.Problem.Burning.IsOrdered(flow.Line) && flow.IsTrue(values))
        .ToDictionary(flow => flow.Line, flow => flow.StretchAt(values));

    /// <summary>Notes the lines that burn energy in a search's solution.</summary>
    public void NoteBurning(double[] values)
    {
        foreach (var flow in flows.Values.Where(flow => !flow.IsTrue(values)))
        {
            model.Problem.Burning.Add(flow);
        }
    }

    /// <summary>
    /// Holds each line whose losses are not those of its flow to the stretch that its flow is in, and says whether there was one. Where
    /// losses pay, that straight line overstates the cost, so each round lowers the true cost (the convex–concave procedure).
    /// </summary>
    /// <param name="searched">Stretches that a search chose. They are taken as they are.</param>
    public bool Hold(double[] values, double[] duals, IReadOnlyDictionary<LinePeriod, int>? searched)
    {
        var untrue = flows.Values.Where(flow => !flow.IsConfined && !flow.IsTrue(values)).ToHashSet();
        if (untrue.Count == 0)
        {
            return false;
        }

        var prices = model.Prices(duals);
        var burning = untrue.Where(flow => flow.Held is null).Select(flow => flow.Line.Period).ToHashSet();
        foreach (var flow in flows.Values.Where(flow => !flow.IsConfined))
        {
            var t = flow.Line.Period;
            var lossesCost = Math.Min(prices[t][flow.From], prices[t][flow.To]) > LeastCostlyPrice;

            // If only the line that burns were held, its neighbour would take over.
            var wouldBurn = burning.Contains(t) && flow.Held is null && !lossesCost;
            if (burning.Contains(t) && searched is not null && searched.TryGetValue(flow.Line, out var stretch))
            {
                Confine(flow, stretch);
            }
            else if (untrue.Contains(flow) || wouldBurn)
            {
                Move(flow, flow.StretchAt(values), lossesCost);
            }
        }

        return true;
    }

    /// <summary>For a branch: twice all that can be injected and drawn, and what the phase shifts drive.</summary>
    public double MostFlowMw(LinePeriod line)
    {
        var problem = model.Problem;
        var t = line.Period;
        if (line.IsDc)
        {
            var (least, most) = DcLines.Range(problem.DcLines[line.Index], t);
            return Math.Max(-least, most);
        }

        var limits = problem.ImbalanceLimits;
        return injectedMw.GetOrAdd(t, () => 1 + (2 * (limits.Surplus[t].Sum() + limits.Unserved[t].Sum())))
            + (2 * Math.Abs(problem.Network.At(t).PowerFlow.IdleFlows[line.Index]));
    }

    private void Move(SegmentedFlow flow, int stretch, bool lossesCost)
    {
        model.Problem.Burning.Add(flow);
        model.Imbalances.AllowAny(flow.Line.Period);
        if (flow.Held is not null && lossesCost && flow.Changes < ChangesBeforeKept)
        {
            flow.Release();
        }
        else if (flow.Changes < ChangesBeforeConfined)
        {
            flow.Hold(stretch, confined: false);
        }
        else
        {
            Confine(flow, stretch);
        }
    }

    private void Confine(SegmentedFlow flow, int stretch)
    {
        // A bounded flow may leave a bus that cannot be balanced from the reference bus.
        model.Imbalances.AddAll();
        flow.Hold(stretch, confined: true);
    }
}

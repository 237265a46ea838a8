using System.Runtime.CompilerServices;

namespace Headroom.Clearing;

/// <summary>
/// An online unit's offered cost less its revenue at given prices, as a convex function of its output, with the best reserves sold
/// around that output.
/// </summary>
internal sealed class OnlineNetCost
{
    private readonly Unit unit;
    private readonly OfferSegment[][] segments;
    private readonly double[] floorCosts;
    private readonly ReserveStack raising, lowering;

    // Four to a period: with and without a start, and with and without a stop.
    private readonly Curve?[] known;

    // MW beyond any output, which stand for infinity in a curve.
    private readonly double beyondRange;
    private double[][] prices = [];
    private Curves curves = new();

    public OnlineNetCost(Unit unit, TangentPoints tangents)
    {
        this.unit = unit;
        var periods = Enumerable.Range(0, unit.Periods);
        segments = [.. periods.Select(t => tangents.Flatten(unit, t, EnergyCurve.Between(unit, t, unit.Floor[t], unit.Max[t])).ToArray())];
        floorCosts = [.. periods.Select(t => EnergyCurve.Cost(unit, t, unit.Floor[t]) + unit.Resource.Commitment!.NoLoadCost[t])];
        raising = new ReserveStack(unit, offer => offer.Raises, (t, minutes) => unit.RampRate(t, raising: true) * minutes);
        lowering = new ReserveStack(unit, offer => !offer.Raises, (t, minutes) => unit.RampRate(t, raising: false) * minutes);
        known = new Curve?[4 * unit.Periods];
        beyondRange = 1 + (2 * unit.Max.Concat(unit.Min).Append(unit.InitialMw ?? 0).Max(Math.Abs));
    }

    /// <summary>The net cost of an initial run before the first period, by its output then: nothing.</summary>
    public Curve Initial
    {
        get
        {
            curves.Begin(unit.InitialMw ?? -beyondRange, 0);
            curves.Extend(unit.InitialMw ?? beyondRange, 0);
            return curves.End();
        }
    }

    public void Price(double[][] at, Curves space)
    {
        prices = at;
        curves = space;
        raising.Price(prices);
        lowering.Price(prices);
        Array.Clear(known);
    }

    /// <summary>Whether stopping after a period makes any difference to that period.</summary>
    public bool StopMatters(int t) => unit.StopLimit[t] < unit.Max[t];

    /// <summary>The net cost in the period in which it starts.</summary>
    public Curve Starting(int t, bool stops) => Period(t, starts: true, stops);

    /// <summary>The least net cost up to and including a period, given that up to the one before.</summary>
    public Curve Continuing(Curve before, int t, bool stops)
    {
        if (before.Count == 0)
        {
            return default;
        }

        var rise = Math.Min(beyondRange, unit.RampUp[t]);
        var fall = Math.Min(beyondRange, unit.RampDown[t]);
        var reachable = curves.Spread(WithRampValue(before, t, stops), rise, fall);
        return curves.Add(reachable, Period(t, starts: false, stops));
    }

    /// <summary>The best output before a period, given the output in it.</summary>
    public double Predecessor(Curve before, int t, bool stops, double output) =>
        Math.Clamp(curves.Lowest(WithRampValue(before, t, stops)).X, output - unit.RampUp[t], output + unit.RampDown[t]);

    /// <summary>Writes the reserves sold around an output.</summary>
    /// <param name="previous">The output before, unless it starts in this period.</param>
    public void Sell(int t, bool stops, double? previous, double output, double[][] reserves)
    {
        var ceiling = Ceiling(t, previous is null, stops);
        raising.Sell(t, (SharesRamp(t) && previous is { } from ? Math.Min(ceiling, from + unit.RampUp[t]) : ceiling) - output, reserves);
        lowering.Sell(t, output - unit.Min[t], reserves);
    }

    /// <summary>
    /// Reserve that uses the ramp earns margin × (min(ceiling, output before + ramp) − output), which splits between the two periods only
    /// if one margin covers the whole range. Otherwise the sharing is ignored, which can only lower the bound.
    /// </summary>
    private bool SharesRamp(int t) =>
        unit.Resource.ReservesUseRamp && raising[t] is [var best, ..] && best.Mw >= unit.Max[t] - unit.Floor[t] - Tolerances.Feasibility;

    private double Ceiling(int t, bool starts, bool stops) =>
        Math.Min(starts ? unit.StartMax[t] : unit.Max[t], stops ? unit.StopMax[t] : unit.Max[t]);

    private Curve WithRampValue(Curve before, int t, bool stops)
    {
        if (!SharesRamp(t) || raising[t][0].Margin == 0)
        {
            return before;
        }

        var margin = raising[t][0].Margin;
        var ceiling = Ceiling(t, false, stops);
        var ramp = Math.Min(beyondRange, unit.RampUp[t]);
        curves.Begin(-2 * beyondRange, -margin * (ramp - (2 * beyondRange)));
        curves.Extend(ceiling - ramp, -margin);
        curves.Extend(beyondRange, 0);
        return curves.Add(before, curves.End());
    }

    private Curve Period(int t, bool starts, bool stops) => known[(4 * t) + (starts ? 1 : 0) + (stops ? 2 : 0)] ??= Build(t, starts, stops);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Curve Build(int t, bool starts, bool stops)
    {
        var most = Math.Min(starts ? unit.StartLimit[t] : unit.Max[t], stops ? unit.StopLimit[t] : unit.Max[t]);
        if (most < unit.Floor[t])
        {
            return default;
        }

        var shares = !starts && SharesRamp(t);
        var price = unit.EnergyPrice(prices[t]) - (shares ? raising[t][0].Margin : 0);
        curves.Begin(unit.Floor[t], floorCosts[t] - (price * unit.Floor[t]) - prices[t][unit.Presence]);
        foreach (var segment in segments[t])
        {
            curves.Extend(Math.Min(most, segment.To), segment.Price - price);
        }

        var netCost = curves.End();
        if (!shares && raising[t] is [{ Margin: > 0 }, ..] blocks)
        {
            // Rising output pushes out the least profitable reserve first.
            var x = Ceiling(t, starts, stops);
            var profit = 0.0;
            foreach (var block in blocks)
            {
                x -= block.Mw;
                profit += block.Mw * block.Margin;
            }

            curves.Begin(Math.Min(x, -beyondRange), -profit);
            curves.Extend(x, 0);
            for (var k = blocks.Length - 1; k >= 0; k--)
            {
                x += blocks[k].Mw;
                curves.Extend(x, blocks[k].Margin);
            }

            netCost = curves.Add(netCost, curves.End());
        }

        if (lowering[t] is [{ Margin: > 0 }, ..])
        {
            var x = unit.Min[t];
            curves.Begin(x, 0);
            foreach (var block in lowering[t])
            {
                x += block.Mw;
                curves.Extend(x, -block.Margin);
            }

            curves.Extend(beyondRange, 0);
            netCost = curves.Add(netCost, curves.End());
        }

        return netCost;
    }
}

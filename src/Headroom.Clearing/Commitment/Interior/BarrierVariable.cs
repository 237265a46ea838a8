using System.Runtime.CompilerServices;

namespace Headroom.Clearing;

/// <summary>Where a variable stands strictly inside its bounds, and the multipliers of those bounds.</summary>
internal readonly record struct InteriorValue(double Value, double LowerPrice, double UpperPrice);

/// <summary>What a step needs to know of all the variables together.</summary>
internal struct StepLimits()
{
    /// <summary>The largest share of its distance to a bound that the step moves any value, and any multiplier.</summary>
    public double Primal, Dual;

    /// <summary>What the sum of distance × multiplier changes by, for a whole primal step, a whole dual step, and their product.</summary>
    public double ByPrimal, ByDual, ByBoth;

    public void Add(in StepLimits other)
    {
        Primal = Math.Max(Primal, other.Primal);
        Dual = Math.Max(Dual, other.Dual);
        ByPrimal += other.ByPrimal;
        ByDual += other.ByDual;
        ByBoth += other.ByBoth;
    }
}

/// <summary>
/// One variable of a primal–dual interior-point method. A Newton step moves it by <see cref="Compliance"/> × (<see cref="Pull"/> + the rise
/// in what it earns), towards a point at which each distance to a bound times that bound's multiplier is some aim.
/// </summary>
internal struct BarrierVariable(double lower, double upper, double cost)
{
    /// <summary>Keeps the compliance of a variable that is far from its bounds finite.</summary>
    private const double Regularisation = 1e-9;

    /// <summary>Bounds this close leave no room for an interior.</summary>
    private const double LeastRange = 1e-7;

    /// <summary>No step takes a value, or a multiplier, more than this share of the way to its bound.</summary>
    private const double Reach = 0.85;

    public readonly double Lower = lower, Upper = upper, Cost = cost;
    public double Value = Math.Max(lower, Math.Min(upper, 0)), LowerPrice, UpperPrice;

    /// <summary>Its cost less what it earns at the present prices.</summary>
    public double ReducedCost;

    public double Compliance, Pull, Move;

    // The inverses of its distances to its bounds, which are 0 where it has none.
    private double perLower, perUpper;
    private double lowerAim, upperAim, lowerPriceMove, upperPriceMove;

    public readonly bool IsFixed => Upper - Lower < LeastRange;

    public readonly int Sides => IsFixed ? 0 : (double.IsFinite(Lower) ? 1 : 0) + (double.IsFinite(Upper) ? 1 : 0);

    /// <summary>Σ distance × multiplier, which is its part of the duality gap.</summary>
    public readonly double Complementarity =>
        (LowerPrice > 0 ? LowerPrice * (Value - Lower) : 0) + (UpperPrice > 0 ? UpperPrice * (Upper - Value) : 0);

    public readonly InteriorValue Point => new(Value, LowerPrice, UpperPrice);

    /// <summary>The least that it can cost within its bounds, at a cost for each unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Least(double price) => price > 0 ? price * Lower : price < 0 ? price * Upper : 0;

    /// <summary>Takes up an earlier point, and says whether that lies inside its bounds.</summary>
    public bool Resume(InteriorValue? earlier)
    {
        var fits = earlier is { } point && point.Value > Lower && point.Value < Upper
            && point.LowerPrice > 0 == double.IsFinite(Lower) && point.UpperPrice > 0 == double.IsFinite(Upper);
        if (fits && !IsFixed)
        {
            (Value, LowerPrice, UpperPrice) = earlier!.Value;
        }

        return fits || IsFixed;
    }

    /// <summary>Starts where the barrier balances its reduced cost, but no further than some distance from an only bound.</summary>
    public void Centre(double aim, double farthest)
    {
        // aim ÷ (x − lower) − aim ÷ (upper − x) = reduced cost, solved for the distance to the nearer bound
        var range = Upper - Lower;
        var slope = Math.Abs(ReducedCost) / aim;
        if (double.IsFinite(range))
        {
            var distance = 2 * range / (2 + (slope * range) + Math.Sqrt(4 + (slope * range * slope * range)));
            StartAt(ReducedCost > 0 ? Lower + distance : Upper - distance, aim, 0);
            return;
        }

        var pressed = ReducedCost > 0 == double.IsFinite(Lower);
        var onlyBound = double.IsFinite(Lower) ? Lower : double.IsFinite(Upper) ? Upper : 0;
        StartAt(onlyBound, aim, pressed ? Math.Min(farthest, 1 / slope) : farthest);
    }

    /// <summary>Starts near a value, at least some distance inside its bounds, with multipliers that meet an aim.</summary>
    public void StartAt(double value, double aim, double distance)
    {
        var least = Math.Max(LeastRange / 4, Math.Min(distance, (Upper - Lower) / 4));
        Value = Math.Clamp(value, Lower + least, Upper - least);
        LowerPrice = aim / (Value - Lower);
        UpperPrice = aim / (Upper - Value);
    }

    /// <summary>Sets up the step that aims at the optimum itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Predict()
    {
        if (!IsFixed)
        {
            perLower = 1 / (Value - Lower);
            perUpper = 1 / (Upper - Value);
            Compliance = 1 / ((LowerPrice * perLower) + (UpperPrice * perUpper) + Regularisation);
            lowerAim = upperAim = 0;
            Pull = -ReducedCost;
        }
    }

    /// <summary>Sets up the step to an aim, allowing for a share of the predicted step's second-order term (Mehrotra).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Correct(double aim, double share)
    {
        lowerAim = aim - (share * Move * lowerPriceMove);
        upperAim = aim + (share * Move * upperPriceMove);
        Pull = (lowerAim * perLower) - (upperAim * perUpper) - ReducedCost;
    }

    /// <summary>
    /// Shifts the aims so that a longer trial step would leave each distance × multiplier within a band (Gondzio's centrality corrector).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Recentre(double primal, double dual, double least, double most)
    {
        static double Shift(double product, double least, double most) =>
            product < least ? least - product : product > most ? Math.Max(most - product, -most) : 0;
        if (perLower > 0)
        {
            lowerAim += Shift((Value + (primal * Move) - Lower) * (LowerPrice + (dual * lowerPriceMove)), least, most);
        }

        if (perUpper > 0)
        {
            upperAim += Shift((Upper - Value - (primal * Move)) * (UpperPrice + (dual * upperPriceMove)), least, most);
        }

        Pull = (lowerAim * perLower) - (upperAim * perUpper) - ReducedCost;
    }

    /// <summary>Works out the multipliers' moves from its own, and notes how far they may go.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Limit(ref StepLimits limits)
    {
        if (perLower > 0)
        {
            lowerPriceMove = ((lowerAim - (LowerPrice * Move)) * perLower) - LowerPrice;
            Limit(ref limits, Value - Lower, perLower, Move, LowerPrice, lowerPriceMove);
        }

        if (perUpper > 0)
        {
            upperPriceMove = ((upperAim + (UpperPrice * Move)) * perUpper) - UpperPrice;
            Limit(ref limits, Upper - Value, perUpper, -Move, UpperPrice, upperPriceMove);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(double primal, double dual)
    {
        var next = Value + double.MaxNative(double.MinNative(primal * Move, Reach * (Upper - Value)), Reach * (Lower - Value));
        Value = next > Lower && next < Upper ? next : Value;
        LowerPrice += double.MaxNative(dual * lowerPriceMove, -Reach * LowerPrice);
        UpperPrice += double.MaxNative(dual * upperPriceMove, -Reach * UpperPrice);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Limit(ref StepLimits limits, double distance, double perDistance, double move, double price, double priceMove)
    {
        if (-move * perDistance > limits.Primal)
        {
            limits.Primal = -move * perDistance;
        }

        if (-priceMove > limits.Dual * price)
        {
            limits.Dual = -priceMove / price;
        }

        limits.ByPrimal += move * price;
        limits.ByDual += distance * priceMove;
        limits.ByBoth += move * priceMove;
    }
}

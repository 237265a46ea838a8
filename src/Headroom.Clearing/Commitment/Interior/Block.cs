using System.Runtime.CompilerServices;

namespace Headroom.Clearing;

/// <summary>
/// A part of the master program that is tied to the rest only by what it delivers at some of the <see cref="MarketPorts"/>. Its places at
/// those ports are its slots.
/// </summary>
internal abstract class Block
{
    public BarrierVariable[] Variables { get; protected set; } = [];

    /// <summary>By slot.</summary>
    public int[] Ports { get; protected set; } = [];

    /// <summary>By slot: what it delivers after <see cref="Evaluate"/>, and the move in that after <see cref="Respond"/>.</summary>
    public double[] Deliveries { get; protected set; } = [];

    /// <summary>The multiple of the common aim that its variables are centred on.</summary>
    public double Weight { get; set; } = 1;

    // What Evaluate finds: the cost of its point, its part of the duality gap, and the MW by which it misses its own rows.
    public double Cost { get; private set; }

    public double Complementarity { get; private set; }

    public int Sides { get; private set; }

    public double Infeasibility { get; protected set; }

    /// <param name="prices">By port.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(double[] prices)
    {
        Measure(prices);
        var cost = 0.0;
        var complementarity = 0.0;
        var sides = 0;
        foreach (ref var variable in Variables.AsSpan())
        {
            cost += variable.Cost * variable.Value;
            complementarity += variable.Complementarity;
            sides += variable.Sides;
        }

        Cost = cost;
        Complementarity = complementarity;
        Sides = sides;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Predict()
    {
        foreach (ref var variable in Variables.AsSpan())
        {
            variable.Predict();
        }

        Factor();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Correct(double aim, double share)
    {
        foreach (ref var variable in Variables.AsSpan())
        {
            variable.Correct(Weight * aim, share);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Recentre(double primal, double dual, double least, double most)
    {
        foreach (ref var variable in Variables.AsSpan())
        {
            variable.Recentre(primal, dual, Weight * least, Weight * most);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StepLimits Limits()
    {
        var limits = new StepLimits();
        foreach (ref var variable in Variables.AsSpan())
        {
            variable.Limit(ref limits);
        }

        return limits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void Advance(double primal, double dual)
    {
        foreach (ref var variable in Variables.AsSpan())
        {
            variable.Advance(primal, dual);
        }
    }

    /// <summary>Works out each variable's move within its own rows, if the prices at the ports move so.</summary>
    /// <param name="priceMoves">By port. Null asks for the move in <see cref="Deliveries"/> if they stay as they are.</param>
    public abstract void Respond(double[]? priceMoves);

    /// <summary>Tells the system how its deliveries follow prices, for which it may be asked <see cref="Sensitivity"/>.</summary>
    public abstract void Declare(PriceSystem system);

    /// <summary>
    /// The rise in what it delivers at each of some ports, for a rise of 1 in the price at a slot. They come in order of period, and none
    /// lies before that slot's.
    /// </summary>
    /// <param name="space">Working space, as long as <see cref="Ports"/>.</param>
    public virtual ReadOnlySpan<double> Sensitivity(int slot, Span<double> space, out ReadOnlySpan<int> ports)
    {
        ports = [];
        return [];
    }

    /// <summary>Sets its reduced costs, its deliveries and its infeasibility.</summary>
    protected abstract void Measure(double[] prices);

    /// <summary>Prepares to respond, once the variables' compliances are known.</summary>
    protected virtual void Factor()
    {
    }
}

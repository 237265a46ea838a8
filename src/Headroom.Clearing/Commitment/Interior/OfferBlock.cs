using System.Runtime.CompilerServices;

namespace Headroom.Clearing;

/// <summary>
/// Variables that have no rows of their own and deliver at one port each: steps of plain offers, penalties, and the slacks of the market's
/// rows. Each has a slot.
/// </summary>
internal sealed class OfferBlock : ProgramBlock
{
    private readonly double[] amounts;

    /// <param name="ports">By variable.</param>
    /// <param name="amounts">By variable: what a unit of it delivers.</param>
    public OfferBlock(LinearProgram program, int[] columns, int[] rows, int[] ports, double[] amounts)
        : base(program, columns, rows)
    {
        this.amounts = amounts;
        Ports = ports;
        Deliveries = new double[ports.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double LeastNetCost(double[] prices)
    {
        var least = 0.0;
        for (var j = 0; j < amounts.Length; j++)
        {
            least += Variables[j].Least(Variables[j].Cost - (amounts[j] * prices[Ports[j]]));
        }

        return least;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Respond(double[]? priceMoves)
    {
        for (var j = 0; j < amounts.Length; j++)
        {
            ref var variable = ref Variables[j];
            variable.Move = variable.Compliance * (variable.Pull + (priceMoves is null ? 0 : amounts[j] * priceMoves[Ports[j]]));
            Deliveries[j] = amounts[j] * variable.Move;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Declare(PriceSystem system)
    {
        for (var j = 0; j < amounts.Length; j++)
        {
            system.AddOwn(Ports[j], amounts[j] * amounts[j] * Variables[j].Compliance);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Measure(double[] prices)
    {
        for (var j = 0; j < amounts.Length; j++)
        {
            ref var variable = ref Variables[j];
            variable.ReducedCost = variable.Cost - (amounts[j] * prices[Ports[j]]);
            Deliveries[j] = amounts[j] * variable.Value;
        }
    }
}

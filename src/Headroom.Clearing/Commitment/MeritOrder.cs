using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>First guesses of prices, from a merit order that ignores the network and spreads no-load costs over full output.</summary>
internal sealed class MeritOrder
{
    /// <summary>$/MWh below which a typical price says nothing of their scale.</summary>
    private const double LeastLevel = 1e-6;

    public MeritOrder(Problem problem)
    {
        var guesses = problem.Workers.Each(problem.Periods, t => Price(problem, t));
        Level = guesses.Average(Math.Abs) is > LeastLevel and var mean ? mean : 1;
        Estimate = new Estimate(
            [.. problem.StandingRows.Where(row => row.Kind == ConstraintKind.Balance).Select(row => (row, guesses[row.Period]))],
            new double[]?[problem.Units.Length]);
    }

    /// <summary>The size of a typical price.</summary>
    public double Level { get; }

    public Estimate Estimate { get; }

    private static double Price(Problem problem, int t)
    {
        var shortfall = problem.Loads.Sum(load => load.Mw[t]);
        var steps = new List<(double Price, double Mw)>();
        foreach (var unit in
            problem.Units.Where(unit => unit is { Sign: > 0, Resource.Storage: null } && unit.Required(t) != false && unit.Max[t] > 0))
        {
            if (unit.Required(t) == true)
            {
                shortfall -= unit.Floor[t];
                steps.AddRange(EnergyCurve.Between(unit, t, unit.Floor[t], unit.Max[t]).Select(segment => (segment.Price, segment.Width)));
            }
            else
            {
                steps.Add(((EnergyCurve.Cost(unit, t, unit.Max[t]) + unit.Resource.Commitment!.NoLoadCost[t]) / unit.Max[t], unit.Max[t]));
            }
        }

        var price = 0.0;
        foreach (var step in steps.Order())
        {
            price = step.Price;
            shortfall -= step.Mw;
            if (shortfall <= 0)
            {
                break;
            }
        }

        return Math.Clamp(price, -problem.Case.Penalties.SurplusEnergy[t], problem.Case.Penalties.UnservedEnergy[t]);
    }
}

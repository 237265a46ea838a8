namespace Headroom.Clearing;

/// <summary>
/// How the decomposition treats each unit. A committable one proposes whole plans, by dynamic programming. One that has nothing but an
/// energy offer is pooled with its like at the same bus and price. Each is a fast path, and takes a unit only if it knows every family of
/// constraints that applies. The master models the rest in full.
/// </summary>
internal sealed class Subproblems
{
    private static readonly ConstraintFamily[] PoolKnows = [EnergyOffers.Family, OutputLimits.Family];

    private readonly Dictionary<(int Period, int Bus, double Sign, double Price), double> pooledSteps = [];
    private readonly bool[] pooled;
    private readonly double[][] pooledFloors;
    private readonly double pooledCost;
    private readonly ParallelOptions parallel;

    public Subproblems(Problem problem, TangentPoints tangents)
    {
        parallel = new ParallelOptions { MaxDegreeOfParallelism = problem.Threads };
        Programs = Each(problem.Units.Length, unit =>
            UnitDynamicProgram.Supports(problem.Units[unit]) ? new UnitDynamicProgram(problem.Units[unit], tangents) : null);
        pooled = Array.ConvertAll(problem.Units, unit => Formulation.IsCoveredBy(unit, PoolKnows));
        pooledFloors = [.. Enumerable.Range(0, problem.Periods).Select(_ => new double[problem.Locations.Count])];
        foreach (var unit in problem.Units.Where(unit => pooled[unit.Index]))
        {
            for (var t = 0; t < unit.Periods; t++)
            {
                pooledFloors[t][unit.Bus] += unit.Sign * unit.Floor[t];
                pooledCost += EnergyCurve.Cost(unit, t, unit.Floor[t]);
                foreach (var step in tangents.Flatten(unit, t, EnergyCurve.Between(unit, t, unit.Floor[t], unit.Max[t])))
                {
                    var key = (t, unit.Bus, unit.Sign, step.Price);
                    pooledSteps[key] = pooledSteps.GetValueOrDefault(key) + step.Width;
                }
            }
        }
    }

    /// <summary>By unit; null for one that proposes no plans.</summary>
    public UnitDynamicProgram?[] Programs { get; }

    public bool IsModelled(int unit) => Programs[unit] is null && !pooled[unit];

    /// <summary>Works something out for every unit, on all threads.</summary>
    public T[] Each<T>(int units, Func<int, T> answer)
    {
        var answers = new T[units];
        Parallel.For(0, units, parallel, unit => answers[unit] = answer(unit));
        return answers;
    }

    public void AddPooled(MarketModel model)
    {
        model.Program.Offset += pooledCost;
        foreach (var (t, floors) in pooledFloors.Index())
        {
            for (var bus = 0; bus < floors.Length; bus++)
            {
                model.Deliver(t, bus, Term.Fixed(floors[bus]));
            }
        }

        foreach (var ((t, bus, sign, price), mw) in pooledSteps)
        {
            model.Deliver(t, bus, Term.Of(model.Program.AddColumn(0, mw, price)), sign);
        }
    }
}

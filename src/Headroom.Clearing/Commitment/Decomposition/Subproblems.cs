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
    private readonly Workers workers;
    private readonly TangentPoints tangents;
    private readonly int revision;

    public Subproblems(Problem problem, TangentPoints tangents)
    {
        workers = problem.Workers;
        this.tangents = tangents;
        revision = tangents.Revision;
        Required = Array.ConvertAll(problem.Units, SingleUnitProblem.Required);
        Programs = workers.Each(problem.Units.Length, unit =>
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

    /// <summary>By unit, then period: its state, unless the market chooses it.</summary>
    public bool?[][] Required { get; }

    /// <summary>By unit; null for one that proposes no plans.</summary>
    public UnitDynamicProgram?[] Programs { get; }

    /// <summary>False once there are tangents that it does not know.</summary>
    public bool IsCurrent => revision == tangents.Revision;

    public int PooledSteps => pooledSteps.Count;

    public bool IsPooled(int unit) => pooled[unit];

    public bool IsModelled(int unit) => Programs[unit] is null && !pooled[unit];

    /// <summary>Null for a unit that proposes no plans, or has none.</summary>
    /// <param name="prices">By period, then commodity.</param>
    public Plan? BestPlan(int unit, double[][] prices) => Programs[unit]?.To(prices, Required[unit]);

    /// <param name="states">By unit: what each is held to, if that is more than is required of it.</param>
    public Plan?[] BestPlans(double[][] prices, bool?[][]? states = null) =>
        workers.Each(Programs.Length, unit => Programs[unit]?.To(prices, (states ?? Required)[unit]));

    /// <param name="margin">With one, only the steps near its prices get a column.</param>
    public void AddPooled(MarketModel model, Margin? margin = null)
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
            var step = margin?.IsTaken(t, bus, sign, price) is { } isTaken
                ? Term.Fixed(isTaken ? mw : 0)
                : Term.Of(model.Program.AddColumn(0, mw));
            model.Program.AddCost(step, price);
            model.Deliver(t, bus, step, sign);
        }
    }
}

using System.Runtime.CompilerServices;

namespace Headroom.Clearing;

/// <summary>A unit that runs a convex combination of its plans. Only the slots in which those differ take any work.</summary>
internal sealed class PlanBlock : Block
{
    /// <summary>The most of the combination that a new plan is given.</summary>
    private const double NewShare = 0.03;

    /// <summary>A plan is new if it beats the others by this share of the aim.</summary>
    private const double LeastGainShare = 0.1;

    /// <summary>A plan with less weight than this is dropped.</summary>
    private const double LeastWeight = 0.003;

    /// <summary>A new plan starts with a reduced cost of at least this share of what it gains.</summary>
    private const double GainMargin = 0.3;

    private readonly MarketPorts ports;
    private readonly List<(Plan Plan, double[] Deliveries)> plans = [];

    // The slots in which plans differ, their ports, and for each slot where those of its period begin among them.
    private int[] varying = [], varyingPorts = [], placeOfSlot = [], firstOfPeriod = [];

    // By plan, then varying slot: the difference from the first plan, and from the mean of the plans by their compliances.
    private double[][] differences = [], deviations = [];
    private double[] gathered = [];

    // The shadow price of the row that adds the weights up to 1.
    private double convexityPrice, convexityMove;

    /// <param name="weighted">At least one.</param>
    public PlanBlock(MarketPorts ports, (Plan Plan, double Weight)[] weighted)
    {
        this.ports = ports;
        Unit = weighted[0].Plan.Unit;
        var commodities = Plan.Commodities(Unit);
        Ports = new int[Unit.Periods * commodities.Length];
        for (var slot = 0; slot < Ports.Length; slot++)
        {
            Ports[slot] = ports.Of(slot / commodities.Length, commodities[slot % commodities.Length]);
        }

        Deliveries = new double[Ports.Length];
        plans.AddRange(weighted.Select(part => (part.Plan, part.Plan.Deliveries())));
        Variables = Array.ConvertAll(weighted, part => VariableOf(part.Plan, part.Weight));
        Rearrange();
    }

    public Unit Unit { get; }

    public (Plan Plan, double Weight)[] Parts => [.. plans.Select((entry, j) => (entry.Plan, Variables[j].Value))];

    /// <summary>By period: the weight of the plans that are online.</summary>
    public double[] Online() =>
        [.. Enumerable.Range(0, Unit.Periods).Select(t => plans.Select((entry, j) => entry.Plan.Online[t] ? Variables[j].Value : 0).Sum())];

    /// <summary>Gives its plans multipliers that fit the prices.</summary>
    /// <param name="spread">Whether to spread the weights as the barrier would, or to keep them.</param>
    public void Start(double[] prices, double aim, bool spread)
    {
        Measure(prices);
        var least = Variables.Min(variable => variable.ReducedCost);
        var bestWeight = Variables.First(variable => variable.ReducedCost == least).Value;
        SetBest(least, Weight * aim / Math.Max(bestWeight, 1.0 / Variables.Length));
        foreach (ref var variable in Variables.AsSpan())
        {
            variable.Value = spread ? 1 / variable.LowerPrice : variable.Value;
        }

        Rearrange();
    }

    /// <summary>Takes a plan if it is better than those it has, and drops those that have all but lost their weight.</summary>
    /// <param name="prices">By port: those of the point, at which it was last evaluated.</param>
    /// <param name="asked">By port: those at which the plan is the best.</param>
    /// <returns>The plan's net cost at the latter.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Propose(Plan plan, double[] prices, double[] asked, double aim)
    {
        var deliveries = plan.Deliveries();
        var netCost = plan.Cost;
        var reducedCost = plan.Cost - convexityPrice;
        for (var slot = 0; slot < deliveries.Length; slot++)
        {
            netCost -= deliveries[slot] * asked[Ports[slot]];
            reducedCost -= deliveries[slot] * prices[Ports[slot]];
        }

        var least = Variables.Min(variable => variable.ReducedCost);
        var gain = least - reducedCost;
        var isNew = gain > LeastGainShare * Weight * aim;
        bool IsSpent(int j) => Variables[j].Value < LeastWeight && Variables[j].ReducedCost > least;
        int[] kept = [.. Enumerable.Range(0, plans.Count).Where(j => !IsSpent(j))];
        if (!isNew && kept.Length == plans.Count)
        {
            return netCost;
        }

        (Plan, double[])[] keptPlans = [.. kept.Select(j => plans[j])];
        plans.Clear();
        plans.AddRange(keptPlans);
        Variables = [.. kept.Select(j => Variables[j])];
        if (isNew)
        {
            var margin = Math.Max(Math.Max(least, Weight * aim), GainMargin * gain);
            plans.Add((plan, deliveries));
            Variables = [.. Variables, VariableOf(plan, Math.Min(Weight * aim / margin, NewShare))];
            Variables[^1].ReducedCost = reducedCost;
            SetBest(reducedCost, margin);
        }

        Rearrange();
        return netCost;
    }

    public override void Advance(double primal, double dual)
    {
        base.Advance(primal, dual);
        convexityPrice += dual * convexityMove;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Respond(double[]? priceMoves)
    {
        var common = priceMoves is null ? 0 : Gather(priceMoves);
        var compliance = 0.0;
        var excess = -1.0;
        for (var j = 0; j < Variables.Length; j++)
        {
            ref var variable = ref Variables[j];
            variable.Move = variable.Pull + (priceMoves is null ? 0 : Dense.Dot(differences[j], gathered));
            compliance += variable.Compliance;
            excess += variable.Value + (variable.Compliance * variable.Move);
        }

        var shift = -excess / compliance;
        convexityMove = shift - common;
        foreach (ref var variable in Variables.AsSpan())
        {
            variable.Move = variable.Compliance * (variable.Move + shift);
        }

        if (priceMoves is null)
        {
            Array.Clear(Deliveries);
            AddDifferences(moves: true);
        }
    }

    public override void Declare(PriceSystem system)
    {
        for (var place = 0; place < varying.Length; place++)
        {
            system.Add(this, varying[place], varyingPorts[place]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ReadOnlySpan<double> Sensitivity(int slot, Span<double> space, out ReadOnlySpan<int> ports)
    {
        // The covariance of the plans, weighted by their compliances.
        var place = placeOfSlot[slot];
        var first = firstOfPeriod[place];
        ports = varyingPorts.AsSpan(first);
        var row = space[..ports.Length];
        row.Clear();
        for (var j = 0; j < Variables.Length; j++)
        {
            Dense.AddMultiple(row, Variables[j].Compliance * deviations[j][place], deviations[j].AsSpan(first));
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Measure(double[] prices)
    {
        var common = Gather(prices) + convexityPrice;
        for (var j = 0; j < Variables.Length; j++)
        {
            Variables[j].ReducedCost = Variables[j].Cost - common - Dense.Dot(differences[j], gathered);
        }

        plans[0].Deliveries.CopyTo(Deliveries, 0);
        AddDifferences(moves: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Factor()
    {
        var compliance = 0.0;
        Array.Clear(gathered);
        for (var j = 0; j < Variables.Length; j++)
        {
            compliance += Variables[j].Compliance;
            Dense.AddMultiple(gathered, Variables[j].Compliance, differences[j]);
        }

        for (var j = 0; j < Variables.Length; j++)
        {
            differences[j].CopyTo(deviations[j], 0);
            Dense.AddMultiple(deviations[j], -1 / compliance, gathered);
        }
    }

    private static BarrierVariable VariableOf(Plan plan, double weight) => new(0, double.PositiveInfinity, plan.Cost) { Value = weight };

    /// <summary>Moves the convexity price so that the best plan, which has some reduced cost, is left with a margin.</summary>
    private void SetBest(double reducedCost, double margin)
    {
        convexityPrice += reducedCost - margin;
        foreach (ref var variable in Variables.AsSpan())
        {
            variable.ReducedCost = variable.ReducedCost - reducedCost + margin;
            variable.LowerPrice = variable.ReducedCost;
        }
    }

    /// <summary>Notes the figures at the varying slots, and returns what the first plan earns at them all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Gather(double[] byPort)
    {
        for (var place = 0; place < varyingPorts.Length; place++)
        {
            gathered[place] = byPort[varyingPorts[place]];
        }

        var first = plans[0].Deliveries;
        var all = Ports;
        var earned = 0.0;
        for (var slot = 0; slot < first.Length; slot++)
        {
            earned += first[slot] * byPort[all[slot]];
        }

        return earned;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddDifferences(bool moves)
    {
        Array.Clear(gathered);
        for (var j = 1; j < Variables.Length; j++)
        {
            Dense.AddMultiple(gathered, moves ? Variables[j].Move : Variables[j].Value, differences[j]);
        }

        for (var place = 0; place < varying.Length; place++)
        {
            Deliveries[varying[place]] += gathered[place];
        }
    }

    /// <summary>Scales the weights to add up to 1, and finds where the plans differ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rearrange()
    {
        var total = Variables.Sum(variable => variable.Value);
        foreach (ref var variable in Variables.AsSpan())
        {
            variable.Value /= total;
        }

        var first = plans[0].Deliveries;
        placeOfSlot = new int[first.Length];
        foreach (var (_, deliveries) in plans.Skip(1))
        {
            for (var slot = 0; slot < first.Length; slot++)
            {
                placeOfSlot[slot] |= Math.Abs(deliveries[slot] - first[slot]) > Tolerances.ZeroMw ? 1 : 0;
            }
        }

        varying = new int[placeOfSlot.Sum()];
        varyingPorts = new int[varying.Length];
        firstOfPeriod = new int[varying.Length];
        gathered = new double[varying.Length];
        for (int slot = 0, place = 0; place < varying.Length; slot++)
        {
            if (placeOfSlot[slot] == 1)
            {
                var continues = place > 0 && ports.PeriodOf(varyingPorts[place - 1]) == ports.PeriodOf(Ports[slot]);
                firstOfPeriod[place] = continues ? firstOfPeriod[place - 1] : place;
                varying[place] = slot;
                varyingPorts[place] = Ports[slot];
                placeOfSlot[slot] = place++;
            }
        }

        differences = new double[plans.Count][];
        deviations = new double[plans.Count][];
        for (var j = 0; j < plans.Count; j++)
        {
            var deliveries = plans[j].Deliveries;
            differences[j] = new double[varying.Length];
            deviations[j] = new double[varying.Length];
            for (var place = 0; place < varying.Length; place++)
            {
                differences[j][place] = deliveries[varying[place]] - first[varying[place]];
            }
        }
    }
}

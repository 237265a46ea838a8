using System.Runtime.CompilerServices;

namespace Headroom.Clearing;

/// <summary>
/// A model and some plans as a block-angular linear program, with a point inside it that Mehrotra's predictor–corrector method moves. A
/// step's work grows only in proportion to the number of offers, and the point's prices are central, so they do not swing.
/// </summary>
internal sealed class InteriorProgram
{
    /// <summary>
    /// A step is this multiple of the one that takes the first variable to its bound. The few that would cross theirs stop short by
    /// themselves, and the next step mends the rows that they then miss.
    /// </summary>
    private const double Overstep = 1.25;

    // A step shorter than the first is corrected so that one longer by the second would stay within the third's multiple of the aim.
    private const double GoodStep = 1, TrialExtension = 0.2, CentralBand = 10;

    /// <summary>A row that is missed moves its price by at most about this share of that price plus the typical one.</summary>
    private const double PriceReach = 0.5;

    /// <summary>A row that is new starts at least so many MW inside its bound, or half as far as it is broken.</summary>
    private const double NewRowMw = 5;

    /// <summary>With fewer variables than this, starting threads costs more than it saves.</summary>
    private const int VariablesWorthThreads = 12_000;

    // The slack of a market's row is centred on this multiple of the aim, and one plan of each unit, together, on this share of the gap.
    private const double MarketRowWeight = 30, PlansShare = 0.1;

    private readonly MarketModel model;
    private readonly MarketPorts ports;
    private readonly ProgramBlock[] programBlocks;
    private readonly Block[] blocks;
    private readonly PriceSystem system;
    private readonly Workers workers;

    // The size of the model's program, which may grow afterwards.
    private readonly int columns, rows;

    // By row: its shadow price, and by how much the point misses it.
    private readonly double[] rowPrices;
    private double[] misses = [];
    private double totalWeight;

    // By port: the point's prices, others that are tried, and what is delivered. A port that is in no row keeps a price of 0.
    private readonly double[] prices, trialPrices, delivered;

    /// <param name="plans">For each unit that has any, with their weights.</param>
    public InteriorProgram(MarketModel model, IEnumerable<(Plan Plan, double Weight)[]> plans, InteriorState earlier)
    {
        this.model = model;
        ports = new MarketPorts(model);
        Plans = [.. plans.Select(parts => new PlanBlock(ports, parts))];
        columns = model.Program.Columns;
        rows = model.Program.Rows;
        var size = columns + rows + Plans.Sum(block => block.Unit.Periods);
        workers = size < VariablesWorthThreads ? Workers.One : model.Problem.Workers;
        programBlocks = new BlockPartition(model, ports).Blocks(workers);
        blocks = [.. programBlocks, .. Plans];
        ports.Complete(workers);
        system = new PriceSystem(ports);
        rowPrices = Array.ConvertAll(ports.Rows, pair => earlier.MarketPrices.GetValueOrDefault(pair.Row));
        prices = new double[ports.Count];
        trialPrices = new double[ports.Count];
        delivered = new double[ports.Count];
        Start(earlier);
    }

    public PlanBlock[] Plans { get; }

    /// <summary>Of the point, in dollars per hour.</summary>
    public double Cost { get; private set; }

    /// <summary>The duality gap, if the point were feasible.</summary>
    public double Complementarity { get; private set; }

    /// <summary>The MW by which the point misses all its rows together.</summary>
    public double Infeasibility { get; private set; }

    /// <summary>The mean of distance to a bound × that bound's multiplier.</summary>
    public double Aim => Complementarity / Math.Max(1, totalWeight);

    /// <summary>What the misses of the market's rows are worth at their prices.</summary>
    public double MissedWorth => misses.Zip(rowPrices, (mw, price) => Math.Abs(mw * price)).Sum();

    public bool IsFinite => double.IsFinite(Cost + Complementarity + Infeasibility + rowPrices.Sum());

    /// <summary>By row of the model's program: the shadow prices of the market's rows, each with a sign that it may have.</summary>
    public double[] Duals()
    {
        var duals = new double[model.Program.Rows];
        foreach (var (place, (row, index)) in ports.Rows.Index())
        {
            duals[index] = ProgramBlock.Allowed(rowPrices[place], row.Lower, row.Upper);
        }

        return duals;
    }

    /// <summary>
    /// Offers each unit's block its best plan at some duals, and returns the Lagrangian bound that those prove.
    /// </summary>
    public double Propose(double[] duals, Func<Unit, Plan> best)
    {
        ports.Price(Array.ConvertAll(ports.Rows, pair => duals[pair.Index]), trialPrices, workers);
        var aim = Aim;
        double NetCost(Block block) => block is PlanBlock unit
            ? unit.Propose(best(unit.Unit), prices, trialPrices, aim)
            : ((ProgramBlock)block).LeastNetCost(trialPrices);
        var bound = model.Program.Offset + model.Problem.Workers.Each(blocks.Length, block => NetCost(blocks[block])).Sum();
        Evaluate();
        return bound;
    }

    /// <summary>Takes one step, which aims at no less than some share of the present gap.</summary>
    /// <param name="level">The size of a typical price.</param>
    /// <param name="resistance">The share of its bound that each row is taken to yield, for a rise of that size in its price.</param>
    public void Step(double leastCentring, double level, double resistance)
    {
        workers.For(blocks.Length, block => blocks[block].Predict());
        system.Factor(blocks, [.. Enumerable.Range(0, misses.Length).Select(row => Damping(row, level, resistance))], workers);
        var (_, predicted) = Direction();
        var primal = 1 / Math.Max(1, predicted.Primal);
        var dual = 1 / Math.Max(1, predicted.Dual);
        var left = Complementarity + (primal * predicted.ByPrimal) + (dual * predicted.ByDual) + (primal * dual * predicted.ByBoth);
        var aim = Aim * Math.Clamp(Math.Pow(left / Complementarity, 2), leastCentring, 1);
        var share = Math.Sqrt(primal * dual);
        workers.For(blocks.Length, block => blocks[block].Correct(aim, share));
        var (moves, limits) = Direction();
        (primal, dual) = Lengths(limits);
        if (Math.Min(primal, dual) < GoodStep)
        {
            var trialPrimal = Math.Min(1, primal + TrialExtension);
            var trialDual = Math.Min(1, dual + TrialExtension);
            workers.For(blocks.Length, block => blocks[block].Recentre(trialPrimal, trialDual, aim / CentralBand, aim * CentralBand));
            (moves, limits) = Direction();
            (primal, dual) = Lengths(limits);
        }

        workers.For(blocks.Length, block => blocks[block].Advance(primal, dual));
        Dense.AddMultiple(rowPrices, dual, moves);
        Evaluate();
    }

    /// <summary>By period, then commodity: what the units' plans deliver.</summary>
    public double[][] Planned()
    {
        var amounts = workers.Each(ports.Periods, _ => new double[model.Problem.Commodities]);
        foreach (var block in Plans)
        {
            foreach (var (slot, port) in block.Ports.Index())
            {
                var t = ports.PeriodOf(port);
                model.Problem.Locations.Add(amounts[t], t, ports.CommodityOf(port), block.Deliveries[slot]);
            }
        }

        return amounts;
    }

    public InteriorState Save()
    {
        var state = new InteriorState(new InteriorValue[columns], new InteriorValue[rows], new double[rows], Aim)
        {
            MarketPrices = ports.Rows.Index().ToDictionary(pair => pair.Item.Row, pair => rowPrices[pair.Index]),
        };
        Array.ForEach(programBlocks, block => block.Save(state));
        return state;
    }

    /// <summary>
    /// The plans so far show only part of how the units would follow a price, and a step that trusted them would overshoot.
    /// </summary>
    private double Damping(int row, double level, double resistance)
    {
        ref var slack = ref programBlocks[0].Variables[row];
        var boundMw = Math.Abs(double.IsFinite(slack.Lower) ? slack.Lower : slack.Upper);
        return ((Math.Abs(misses[row]) / PriceReach) + (resistance * boundMw)) / (level + Math.Abs(rowPrices[row]));
    }

    private static (double Primal, double Dual) Lengths(StepLimits limits) =>
        (Math.Min(1, Overstep / limits.Primal), Math.Min(1, Overstep / limits.Dual));

    private void Start(InteriorState earlier)
    {
        ports.Price(rowPrices, prices, workers);
        workers.For(programBlocks.Length, block => programBlocks[block].Start(earlier, prices, earlier.Aim));
        Weigh();
        workers.For(Plans.Length, block => Plans[block].Start(prices, earlier.Aim, spread: earlier.IsCold));
        Evaluate();
        var slacks = programBlocks[0].Variables;
        foreach (var (place, (_, index)) in ports.Rows.Index())
        {
            if (!slacks[place].Resume(earlier.OfSlack(index)))
            {
                var activity = slacks[place].Value + misses[place];
                var beyond = Math.Max(slacks[place].Lower - activity, activity - slacks[place].Upper);
                slacks[place].StartAt(activity, MarketRowWeight * earlier.Aim, Math.Max(NewRowMw, beyond / 2));
            }
        }

        Evaluate();
    }

    /// <summary>A plan stands for a whole day of a unit, so it is centred on a larger aim than one hour of one offer is.</summary>
    private void Weigh()
    {
        programBlocks[0].Weight = MarketRowWeight;
        var others = programBlocks.Sum(block => block.Variables.Sum(variable => variable.Sides));
        var sizes = Array.ConvertAll(Plans, block => Math.Sqrt(1 + block.Unit.SizeMw));
        var total = sizes.Sum();
        foreach (var (block, size) in Plans.Zip(sizes))
        {
            block.Weight = Math.Max(1, PlansShare * others * size / total);
        }
    }

    private void Evaluate()
    {
        ports.Price(rowPrices, prices, workers);
        workers.For(blocks.Length, block => blocks[block].Evaluate(prices));
        misses = Activities();
        Cost = model.Program.Offset + blocks.Sum(block => block.Cost);
        Complementarity = blocks.Sum(block => block.Complementarity);
        totalWeight = blocks.Sum(block => block.Weight * block.Sides);
        Infeasibility = misses.Sum(Math.Abs) + blocks.Sum(block => block.Infeasibility);
    }

    /// <summary>The Newton step: each block moves as it would at these prices, and then the prices move until the rows are met.</summary>
    private (double[] RowMoves, StepLimits Limits) Direction()
    {
        workers.For(blocks.Length, block => blocks[block].Respond(null));
        var moves = Activities();
        for (var row = 0; row < moves.Length; row++)
        {
            moves[row] = -moves[row] - misses[row];
        }

        system.Solve(moves);
        ports.Price(moves, trialPrices, workers);
        var limits = new StepLimits();
        foreach (var own in workers.Each(blocks.Length, block =>
        {
            blocks[block].Respond(trialPrices);
            return blocks[block].Limits();
        }))
        {
            limits.Add(own);
        }

        return (moves, limits);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Activities()
    {
        Array.Clear(delivered);
        foreach (var block in blocks)
        {
            var places = block.Ports;
            var amounts = block.Deliveries;
            for (var slot = 0; slot < places.Length; slot++)
            {
                delivered[places[slot]] += amounts[slot];
            }
        }

        return ports.Activities(delivered, workers);
    }
}

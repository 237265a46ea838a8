using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Unserved and surplus energy. A column for every bus would dwarf the rest of the model, so a bus gets one only when its price reaches the
/// penalty. Until then a slightly dearer stand-in keeps each balance row feasible; once that is used, every bus of the island gets its own.
/// </summary>
internal sealed class Imbalances(MarketModel model)
{
    /// <summary>$/MWh by which a stand-in is dearer than the penalty.</summary>
    private const double StandInPremium = 1;

    /// <summary>$/MWh within which a price has reached the penalty.</summary>
    private const double PriceTolerance = 1e-6;

    private const double LastResortFactor = 100;

    private static readonly int[] Signs = [1, -1];

    private readonly Problem problem = model.Problem;
    private readonly List<(int Column, int Period, int Island, int Sign)> standIns = [];
    private readonly HashSet<(int Period, int Bus, int Sign)> added = [];
    private readonly HashSet<int> unbounded = [];

    public IEnumerable<int> StandIns => standIns.Select(standIn => standIn.Column);

    public void AddStandIns(MarketRow balance, int row)
    {
        foreach (var sign in Signs)
        {
            var column = model.Program.AddColumn(0, double.PositiveInfinity, Penalty(balance.Period, sign) + StandInPremium);
            model.Program.Add(row, column, sign);
            standIns.Add((column, balance.Period, balance.Island!.Value.Index, sign));
        }
    }

    /// <summary>For an integer search, whose bound must hold without a look at prices.</summary>
    public void AddAll() => Replace(_ => true);

    /// <summary>
    /// A loss that is held to a straight line is wrong until the flow has settled, and may meanwhile leave an island more out of balance
    /// than its buses can be. Columns far dearer than any penalty carry it through those rounds.
    /// </summary>
    public void AllowAny(int t)
    {
        if (!unbounded.Add(t))
        {
            return;
        }

        var cost = LastResortFactor * (Penalty(t, 1) + Penalty(t, -1) + problem.Case.Penalties.Overload[t] + StandInPremium);
        foreach (var (_, row) in model.MarketRows.Where(pair => pair.Row.Period == t && pair.Row.Kind == ConstraintKind.Balance))
        {
            Array.ForEach(Signs, sign => model.Program.Add(row, model.Program.AddColumn(0, double.PositiveInfinity, cost), sign));
        }
    }

    /// <summary>Adds the columns that a solution has a use for, and says whether there were any.</summary>
    public bool AddWanted(double[] values, double[][] prices)
    {
        var before = standIns.Count;
        Replace(column => values[column] > Tolerances.ZeroMw);
        return AddWanted(prices) || standIns.Count < before;
    }

    /// <summary>Adds the columns of the buses whose prices have reached a penalty, and says whether there were any.</summary>
    public bool AddWanted(double[][] prices)
    {
        var before = added.Count;
        for (var t = 0; t < prices.Length; t++)
        {
            var dearest = Penalty(t, 1) - PriceTolerance;
            var cheapest = PriceTolerance - Penalty(t, -1);
            for (var bus = 0; bus < problem.Grid.Buses.Length; bus++)
            {
                if (prices[t][bus] >= dearest || prices[t][bus] <= cheapest)
                {
                    Add(t, bus, prices[t][bus] >= dearest ? 1 : -1);
                }
            }
        }

        return added.Count > before;
    }

    /// <summary>What the columns that are missing would gain at some prices, which a bound at those prices must allow for.</summary>
    public double Forgone(double[][] prices)
    {
        var gain = 0.0;
        for (var t = 0; t < prices.Length; t++)
        {
            foreach (var sign in Signs)
            {
                var penalty = Penalty(t, sign);
                for (var bus = 0; bus < problem.Grid.Buses.Length; bus++)
                {
                    var margin = (sign * prices[t][bus]) - penalty;
                    gain += margin > 0 && !added.Contains((t, bus, sign)) ? margin * Most(t, bus, sign) : 0;
                }
            }
        }

        return gain;
    }

    private double Most(int t, int bus, int sign) =>
        (sign > 0 ? problem.ImbalanceLimits.Unserved : problem.ImbalanceLimits.Surplus)[t][bus];

    private double Penalty(int t, int sign) => (sign > 0 ? problem.Case.Penalties.UnservedEnergy : problem.Case.Penalties.SurplusEnergy)[t];

    private void Replace(Func<int, bool> used)
    {
        foreach (var (column, t, island, sign) in standIns.Where(standIn => used(standIn.Column)))
        {
            model.Program.SetBounds(column, 0, 0);
            foreach (var bus in Enumerable.Range(0, problem.Grid.Buses.Length).Where(bus => problem.GridAt(t).IslandOf[bus] == island))
            {
                Add(t, bus, sign);
            }
        }

        standIns.RemoveAll(standIn => used(standIn.Column));
    }

    private void Add(int t, int bus, int sign)
    {
        var most = Most(t, bus, sign);
        if (most > 0 && added.Add((t, bus, sign)))
        {
            var key = new RowKey(sign > 0 ? ConstraintKind.UnservedEnergy : ConstraintKind.SurplusEnergy, problem.Grid.Buses[bus], t);
            var column = model.AddPenalty(key, Penalty(t, sign), most);
            model.Share(column, 0, most);
            model.Deliver(t, bus, column, sign);
        }
    }
}

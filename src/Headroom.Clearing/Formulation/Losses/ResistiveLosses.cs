using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Losses from resistance, drawn at each island's reference bus. An island's loss is a column that lies above every tangent taken so far
/// (Kelley's cutting planes). Replacing one tangent by the next could cycle for ever; keeping them all cannot.
/// </summary>
internal sealed class ResistiveLosses(MarketModel model)
{
    private const double Open = double.PositiveInfinity;

    /// <summary>The most by which the losses of a dispatch miss those of its flows, as a share of them.</summary>
    private const double MostError = 0.005;

    // A small grid is soon exact. On a large one each tangent gains less, so with each beyond the first few more error is allowed.
    private const double LeastError = 1e-5, ErrorGrowth = 1.12, SearchError = 0.001;
    private const int ExactTangents = 20;

    private const double ErrorMw = 1e-4;

    /// <summary>An island that is held to one tangent after another keeps those beyond so many as cuts, so that it cannot cycle.</summary>
    private const int FreeHolds = 20;

    private readonly Problem problem = model.Problem;
    private readonly Dictionary<(int Period, int Island), IslandLoss> islands = [];

    /// <summary>Gives an island's balance its loss, if it has a branch with a resistance.</summary>
    public void AddLoss(MarketRow balance, int row)
    {
        var grid = problem.GridAt(balance.Period);
        var island = balance.Island!.Value.Index;
        if (problem.Case.Losses?.FromResistance != true)
        {
            return;
        }

        int[] branches = [.. Enumerable.Range(0, grid.Branches.Length)
            .Where(branch => grid.InService[branch] && grid.IslandOf[grid.From[branch]] == island && Curvature(branch) != 0)];
        if (branches.Length > 0)
        {
            // Σ injection − loss = 0
            var loss = new IslandLoss(model.Program.AddColumn(0, Open), branches);
            model.Program.Add(row, loss.Column, -1);
            islands[(balance.Period, island)] = loss;
        }
    }

    /// <summary>Completes a tangent's row: loss − Σ loss factor·injection − excess = offset, with excess ≥ 0.</summary>
    public void AddExcess(MarketRow cut, int row)
    {
        var loss = islands[(cut.Period, cut.Tangent!.Island)];
        loss.Excesses.Add(model.Program.AddColumn(0, Open));
        model.Program.Add(row, loss.Column, 1);
        model.Program.Add(row, loss.Excesses[^1], -1);
    }

    /// <summary>Adds a tangent for each island that loses too little for its flows, and says whether there was one.</summary>
    public bool AddMissing(double[] values)
    {
        var added = false;
        foreach (var (t, island, loss, flows, trueMw) in Measure(values, loss => loss.Holds == 0))
        {
            if (trueMw - values[loss.Column] > Allowance(loss, trueMw))
            {
                AddTangent(t, island, loss, flows);
                added = true;
            }
        }

        return added;
    }

    /// <summary>
    /// At a negative price an island would lose more than any tangent. It is then held to the tangent at its flows, and again wherever
    /// that takes them. Says whether any was.
    /// </summary>
    public bool Hold(double[] values)
    {
        var held = false;
        foreach (var (t, island, loss, flows, trueMw) in Measure(values, _ => true))
        {
            var extraMw = values[loss.Column] - trueMw;
            if (loss.Holds == 0 ? extraMw <= (MostError * trueMw) + ErrorMw : Math.Abs(extraMw) <= Allowance(loss, trueMw))
            {
                continue;
            }

            loss.Holds++;
            model.Imbalances.AllowAny(t);
            model.Program.SetBounds(loss.Column, -Open, Open);
            foreach (var excess in loss.Holds <= FreeHolds ? loss.Excesses : [loss.Excesses[^1]])
            {
                model.Program.SetBounds(excess, loss.Holds <= FreeHolds ? -Open : 0, Open);
            }

            AddTangent(t, island, loss, flows);
            model.Program.SetBounds(loss.Excesses[^1], 0, 0);
            problem.Burning.AddIsland();
            held = true;
        }

        return held;
    }

    private double Curvature(int branch) => LossTangent.Curvature(problem.Grid.Branches[branch], problem.Case.BaseMva);

    private double Allowance(IslandLoss loss, double trueMw)
    {
        var share = (model.IsSearch ? SearchError : LeastError) * Math.Pow(ErrorGrowth, Math.Max(0, loss.Tangents - ExactTangents));
        return (Math.Min(MostError, share) * trueMw) + ErrorMw;
    }

    private List<(int Period, int Island, IslandLoss Loss, double[] Flows, double TrueMw)> Measure(
        double[] values, Func<IslandLoss, bool> wanted)
    {
        var flows = islands.Count == 0 ? [] : problem.Network.Flows(model.Amounts(values));
        double TrueMw(int t, IslandLoss loss) =>
            Math.Max(0, loss.Branches.Sum(branch => Curvature(branch) * Math.Pow(flows[t][branch], 2)));
        return [.. islands.Where(pair => wanted(pair.Value)).Select(pair =>
            (pair.Key.Period, pair.Key.Island, pair.Value, flows[pair.Key.Period], TrueMw(pair.Key.Period, pair.Value)))];
    }

    private void AddTangent(int t, int island, IslandLoss loss, double[] flows)
    {
        var grid = problem.GridAt(t);
        var tangent = LossTangent.At(grid, problem.Network.At(t).PowerFlow, island, flows, problem.Case.BaseMva);
        var key = new RowKey(ConstraintKind.Loss, grid.Buses[grid.References[island]], t);
        loss.Tangents++;
        model.Add(new MarketRow(key, Array.ConvertAll(tangent.Factors, factor => -factor))
        {
            Lower = tangent.OffsetMw,
            Upper = tangent.OffsetMw,
            Tangent = tangent,
        });
    }

    private sealed record IslandLoss(int Column, int[] Branches)
    {
        /// <summary>For each of its tangents, the column by which the loss exceeds it.</summary>
        public List<int> Excesses { get; } = [];

        /// <summary>How many this model has taken itself.</summary>
        public int Tangents { get; set; }

        public int Holds { get; set; }
    }
}

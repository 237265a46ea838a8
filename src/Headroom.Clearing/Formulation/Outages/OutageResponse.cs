namespace Headroom.Clearing;

/// <summary>
/// Finds the least that one contingency costs at one dispatch: which reserves are delivered, so that the lost supply is made up and the
/// flows keep their emergency limits. Most are settled by a simple rule, and the rest by a small linear program.
/// </summary>
internal sealed class OutageResponse
{
    private const double Tolerance = Tolerances.PublishedMw;
    private const double Open = double.PositiveInfinity;

    private readonly Problem problem;
    private readonly SupplyOutage outage;
    private readonly double[] amounts, heldMw, lostMw;
    private readonly FlowLimit[] limits;
    private readonly Grid grid;
    private readonly NetworkModel network;
    private readonly int t;

    /// <param name="amounts">By commodity.</param>
    /// <param name="upwardMw">By unit: the upward reserve that it holds.</param>
    public OutageResponse(Problem problem, SupplyOutage outage, FlowLimit[] limits, double[] amounts, double[] upwardMw)
    {
        this.problem = problem;
        this.outage = outage;
        this.limits = limits;
        this.amounts = amounts;
        t = outage.Period;
        grid = problem.GridAt(t);
        network = problem.Network.At(t);
        lostMw = Array.ConvertAll(outage.Sites, site => site.LostMw(amounts));
        heldMw = [.. upwardMw];
        Array.ForEach(outage.Units, unit => heldMw[unit.Index] = 0);
    }

    /// <param name="pattern">By unit: a deployment that served another contingency, and may serve this one.</param>
    public Deployment Best(double[]? pattern) => (InProportion(heldMw) is { } proRata ? proRata with { IsProRata = true } : null)
        ?? (pattern is null ? null : InProportion([.. pattern.Zip(heldMw, Math.Min)]))
        ?? Solve();

    private int IslandOf(int location) => grid.IslandOf[problem.Locations.Shares(t, location)[0].Bus];

    /// <summary>Null unless deploying in proportion to some weights makes up the loss within every limit.</summary>
    private Deployment? InProportion(double[] weights)
    {
        double[] unmet = [.. outage.Sites.Select((site, i) => site.MayDraw ? Math.Min(0, lostMw[i]) : 0)];
        var deployed = new double[weights.Length];
        foreach (var sites in outage.Sites.Index().GroupBy(pair => IslandOf(pair.Item.Location), pair => pair.Index))
        {
            var neededMw = sites.Sum(i => lostMw[i] - unmet[i]);
            if (Math.Abs(neededMw) <= Tolerance)
            {
                continue;
            }

            var units = Array.FindAll(problem.Units, unit => weights[unit.Index] > 0 && IslandOf(unit.Bus) == sites.Key);
            var total = units.Sum(unit => weights[unit.Index]);
            Array.ForEach(units, unit => deployed[unit.Index] = neededMw * weights[unit.Index] / total);
            if (neededMw < 0 || units.Length == 0 || Array.Exists(units, unit => deployed[unit.Index] > heldMw[unit.Index] + Tolerance))
            {
                return null;
            }
        }

        var deployment = new Deployment(deployed, unmet);
        return Overloads(deployment).Count == 0 ? deployment : null;
    }

    private List<(FlowLimit Limit, int Sign, double Mw)> Overloads(Deployment deployment)
    {
        var injections = amounts[..grid.Buses.Length];
        foreach (var unit in problem.Units.Where(unit => deployment.DeployedMw[unit.Index] != 0))
        {
            problem.Locations.Add(injections, t, unit.Bus, deployment.DeployedMw[unit.Index]);
        }

        foreach (var (i, site) in outage.Sites.Index())
        {
            problem.Locations.Add(injections, t, site.Location, deployment.UnmetMw[i] - lostMw[i]);
        }

        var flows = outage.Branches.FlowsAfter(injections, grid, network.PowerFlow);
        var found = new List<(FlowLimit, int, double)>();
        foreach (var limit in limits)
        {
            var flow = limit.Sum(flows);
            var over = flow - limit.Upper[t];
            var under = limit.Lower(t) - flow;
            if (Math.Max(over, under) > Tolerance)
            {
                found.Add((limit, over > under ? 1 : -1, Math.Max(over, under)));
            }
        }

        return found;
    }

    private Deployment Solve()
    {
        var program = new LinearProgram();
        var units = Array.FindAll(problem.Units, unit => heldMw[unit.Index] > Tolerances.ZeroMw);

        // 0 ≤ deployed ≤ held, and at each site a shortage ≥ 0 and perhaps a withdrawal ≥ 0
        var deployed = Array.ConvertAll(units, unit => program.AddColumn(0, heldMw[unit.Index]));
        var shortages = Array.ConvertAll(outage.Sites, _ => program.AddColumn(0, Open, outage.Penalty));
        var drawn = Array.ConvertAll(outage.Sites, site => program.AddColumn(0, site.MayDraw ? Open : 0));
        (int Column, int Location, double Sign)[] injected =
        [
            .. units.Select((unit, i) => (deployed[i], unit.Bus, 1.0)),
            .. outage.Sites.Select((site, i) => (shortages[i], site.Location, 1.0)),
            .. outage.Sites.Select((site, i) => (drawn[i], site.Location, -1.0)),
        ];

        // Σ factor·(injected − lost), for factors by location
        Sum Change(Func<int, double> factor)
        {
            var sum = Sum.Of(Term.Fixed(-outage.Sites.Select((site, i) => factor(site.Location) * lostMw[i]).Sum()));
            foreach (var (column, location, sign) in injected)
            {
                sum.Plus(Term.Of(column), Math.Abs(factor(location)) > Tolerances.ZeroCoefficient ? sign * factor(location) : 0);
            }

            return sum;
        }

        // Σ deployed + shortages − withdrawals = Σ lost, in each island
        int[] balances = [.. grid.References.Select((_, island) => program.Exactly(Change(at => IslandOf(at) == island ? 1 : 0), 0))];

        using var solver = ISolver.For(program, problem.Solver);
        var rows = new Dictionary<(FlowLimit Limit, int Sign), (int Row, PricedLimit Priced)>();
        while (true)
        {
            var solution = solver.SolveLinear(default);
            if (solution.Status != SolveStatus.Optimal)
            {
                throw new ClearingException($"The solver found no way to meet contingency {outage.Id}, although a shortage is one.");
            }

            var byUnit = new double[heldMw.Length];
            foreach (var (unit, column) in units.Zip(deployed))
            {
                byUnit[unit.Index] = solution.Values[column];
            }

            var deployment = new Deployment(byUnit, [.. shortages.Zip(drawn, (up, down) => solution.Values[up] - solution.Values[down])]);
            var overloads = Overloads(deployment);
            var missing = overloads.FindAll(found => !rows.ContainsKey((found.Limit, found.Sign)));
            if (missing.Count == 0)
            {
                PricedLimit[] priced = [.. rows.Values.Select(each => each.Priced with { Price = solution.Duals[each.Row] })];
                return deployment with
                {
                    Overloads = [.. overloads.Select(found => (found.Limit, found.Mw))],
                    Cost = solution.Bound,
                    Prices = new OutagePrices(
                        outage,
                        Array.ConvertAll(balances, row => row < 0 ? 0 : solution.Duals[row]),
                        Array.FindAll(priced, row => row.Price != 0)),
                };
            }

            foreach (var (limit, sign, _) in missing)
            {
                // sign·(flow at the dispatch + Σ shift factor·(injected − lost)) ≤ sign·bound + overload
                var flow = network.Weighted(outage.Branches.WeightsBefore(limit.Weights, grid, network.PowerFlow));
                var bound = sign > 0 ? limit.Upper[t] : limit.Lower(t);
                var room = bound - flow.IdleMw - flow.ShiftFactors.Select((factor, bus) => factor * amounts[bus]).Sum();
                var change = Change(location => problem.Locations.Shares(t, location).Sum(at => at.Share * flow.ShiftFactors[at.Bus]))
                    .Minus(Term.Of(program.AddColumn(0, Open, limit.Price[t])), sign);
                var row = sign > 0 ? program.AtMost(change, room) : program.AtLeast(change, room);
                rows[(limit, sign)] = (row, new PricedLimit(limit, flow, bound, 0));
            }
        }
    }
}

using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Finds the limits on flows that a dispatch breaks, and makes their rows. Few limits ever bind, so shift factors are worked out only for
/// those, and every model of a problem is handed the same row for the same limit.
/// </summary>
internal sealed class NetworkLimits
{
    private const double Tolerance = 1e-6, Nearly = 0.02;

    private readonly Problem problem;
    private readonly Grid grid;
    private readonly ContingencyFactors[] outages;
    private readonly ContingencyScreen screen;
    private readonly LimitTightening tightening;
    private readonly FlowLimit[] intactLimits;
    private readonly Dictionary<(int Limit, int Period, int Sign), MarketRow> intactRows = [];
    private readonly Dictionary<int, (double[] Factors, double Idle)> intactFactors = [];
    private readonly Dictionary<(int Branch, string Outages), (double[] Factors, double Idle)> outageFactors = [];
    private readonly Dictionary<(Relief Relief, string Outages), MarketRow> outageRows = [];
    private readonly Dictionary<(int Branch, int Period, int Sign), Relief> outageReliefs = [];
    private readonly Lock busy = new();

    public NetworkLimits(Problem problem)
    {
        this.problem = problem;
        grid = problem.Grid;
        tightening = new LimitTightening(problem);
        Flow = new PowerFlow(grid, problem.Case.BaseMva);
        var set = ContingencyFactors.Of(problem.Case, grid, Flow);
        outages = set.Studied;
        SkippedContingencies = set.Skipped;
        screen = new ContingencyScreen(grid, Flow, set, problem.Periods, problem.Threads);
        intactLimits = [.. FlowLimit.Of(problem.Case, grid)];
    }

    public PowerFlow Flow { get; }

    public string[] SkippedContingencies { get; }

    /// <summary>By period, then branch.</summary>
    public double[][] Flows(double[][] amounts) => Array.ConvertAll(amounts, period => Flow.Flows(period[..grid.Buses.Length]));

    /// <summary>
    /// Rows that a model lacks and its solution breaks: the worst few of each period, since they cure most of the others.
    /// </summary>
    /// <param name="amounts">By period, then commodity.</param>
    /// <param name="paid">The MW of a relief that the solution already pays for.</param>
    public List<MarketRow> Missing(double[][] amounts, Func<MarketRow, bool> has, Func<Relief, double> paid)
    {
        using var turn = busy.EnterScope();
        var flows = Flows(amounts);
        var most = Math.Max(25, 200 / problem.Periods);
        var intact = IntactOverloads(flows).Where(found => !(intactRows.TryGetValue(found.Place, out var row) && has(row)))
            .GroupBy(found => found.Place.Period).SelectMany(period => period.OrderByDescending(found => found.Mw).Take(most))
            .Select(found => IntactRow(found.Place)).ToList();

        // Screening outages costs far more, and is mostly wasted while the intact grid is still far from secure.
        return intact.Count > most * problem.Periods / 4 ? intact :
        [
            .. intact,
            .. screen.Worst(flows).GroupBy(worst => worst.Period).SelectMany(period => period.OrderByDescending(worst => worst.Mw)
                .SelectMany(worst => OutageRows(worst, flows[worst.Period], has, paid)).Take(most)),
        ];
    }

    /// <summary>
    /// The limits that are broken or nearly reached with every resource at its initial output. A real-time run thus starts from what bound
    /// in the run before, while its case alone still decides its answer.
    /// </summary>
    public MarketRow[] NearlyBindingAtStart()
    {
        var injections = new double[grid.Buses.Length];
        var demand = problem.Loads.Sum(load => load.Mw[0]);
        Array.ForEach(problem.Units, unit => injections[unit.Bus] += unit.Sign * (unit.InitialMw ?? 0));
        var supplied = injections.Sum() / demand;
        if (outages.Length == 0 || problem.Periods * problem.Hours > 1 || !(Math.Abs(supplied - 1) < 0.1))
        {
            return [];
        }

        Array.ForEach(problem.Loads, load => injections[grid.Bus(load.Bus)] -= supplied * load.Mw[0]);
        var flows = Flow.Flows(injections);
        double[][] swollen = [.. Enumerable.Repeat(Array.ConvertAll(flows, mw => mw * (1 + Nearly)), problem.Periods)];
        return
        [
            .. IntactOverloads(swollen).Select(found => IntactRow(found.Place)),
            .. screen.Worst(swollen).SelectMany(worst => OutageRows(worst, flows, _ => false, _ => Tolerance)),
        ];
    }

    /// <summary>Each limit that some flows break after each outage, with its price.</summary>
    public IEnumerable<(RowKey Key, double Mw, double Price)> OutageOverloads(double[][] flows) =>
        from worst in screen.Worst(flows)
        from overload in screen.All(worst.Branch, worst.Period, worst.Sign, flows[worst.Period])
        let relief = OutageRelief(overload)
        select (relief.Key with { Detail = outages[overload.Outage].Id }, overload.Mw, relief.Steps[0].Price);

    private List<((int Limit, int Period, int Sign) Place, double Mw)> IntactOverloads(double[][] flows)
    {
        var found = new List<((int, int, int), double)>();
        for (var t = 0; t < flows.Length; t++)
        {
            for (var index = 0; index < intactLimits.Length; index++)
            {
                var limit = intactLimits[index];
                var flow = intactLimits[index].Sum(flows[t]);
                var over = flow - limit.Upper[t];
                var under = limit.Lower(t) - flow;
                if (Math.Max(over, under) > Tolerance)
                {
                    found.Add(((index, t, over > under ? 1 : -1), Math.Max(over, under)));
                }
            }
        }

        return found;
    }

    private MarketRow IntactRow((int Limit, int Period, int Sign) place)
    {
        var limit = intactLimits[place.Limit];
        var t = place.Period;
        return intactRows.GetOrAdd(place, () => Row(
            Relief.At(new RowKey(limit.Kind, limit.Subject, t), limit.Price[t]),
            intactFactors.GetOrAdd(place.Limit, () => Factors(limit.Weights)),
            place.Sign,
            place.Sign > 0 ? limit.Upper[t] : limit.Lower(t),
            []));
    }

    /// <summary>
    /// A branch pays for the sum of its overloads over all outages, which one relief stands for. The worst outage's row is enough while the
    /// limit can be kept. When it cannot, one row for the mean over all the outages that break it does the work of thousands.
    /// </summary>
    private IEnumerable<MarketRow> OutageRows(
        ContingencyOverload worst, double[] flows, Func<MarketRow, bool> has, Func<Relief, double> paid)
    {
        var relief = OutageRelief(worst);
        if (worst.Mw > paid(relief) + Tolerance && OutageRow(worst, [worst.Outage]) is var single && !has(single))
        {
            yield return single;
        }

        if (paid(relief) > 0)
        {
            var all = screen.All(worst.Branch, worst.Period, worst.Sign, flows).ToArray();
            if (all.Length > 1 && all.Sum(overload => overload.Mw) > paid(relief) + Tolerance
                && OutageRow(worst, [.. all.Select(overload => overload.Outage)]) is var mean && !has(mean))
            {
                yield return mean;
            }
        }
    }

    private Relief OutageRelief(ContingencyOverload overload)
    {
        var branch = grid.Branches[overload.Branch];
        var key = new RowKey(ConstraintKind.Flow, branch.Id, overload.Period, Detail: "");
        var price = (branch.OverloadPrice ?? problem.Case.Penalties.Overload)[overload.Period];
        return outageReliefs.GetOrAdd((overload.Branch, overload.Period, overload.Sign), () => Relief.At(key, price));
    }

    private MarketRow OutageRow(ContingencyOverload at, int[] members)
    {
        var relief = OutageRelief(at);
        var name = string.Join(',', members);
        return outageRows.GetOrAdd((relief, name), () => Row(
            relief,
            outageFactors.GetOrAdd((at.Branch, name), () =>
            {
                var own = Flow.ShiftFactors([(at.Branch, 1)]);
                var moved = members.SelectMany(
                    k => outages[k].Branches.Select((lost, i) => (lost, outages[k].OutageFactor(i, grid, own) / members.Length)));
                return Factors([(at.Branch, 1), .. moved]);
            }),
            at.Sign,
            at.Sign * screen.Limit(at.Branch, at.Period),
            [.. members.Select(k => outages[k].Id)]));
    }

    private (double[] Factors, double Idle) Factors((int Branch, double Weight)[] weights) =>
        (Flow.ShiftFactors(weights), weights.Sum(term => term.Weight * Flow.IdleFlows[term.Branch]));

    private MarketRow Row(Relief relief, (double[] Factors, double Idle) flow, int sign, double bound, string[] outages) =>
        new(relief.Key, tightening.Coefficients(flow.Factors, relief.Key.Period, sign, sign * (bound - flow.Idle)))
        {
            Lower = sign < 0 ? bound - flow.Idle : double.NegativeInfinity,
            Upper = sign > 0 ? bound - flow.Idle : double.PositiveInfinity,
            Relief = relief,
            Outages = outages,
        };
}

using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Finds the limits on flows that a dispatch breaks, and makes their rows. Few limits ever bind, so shift factors are worked out only for
/// those, and every model of a problem is handed the same row for the same limit.
/// </summary>
internal sealed class NetworkLimits
{
    private const double Tolerance = Tolerances.PublishedMw;

    // A round adds at most so many rows over all periods, but may always add so many to each.
    private const int RowsPerRound = 200, LeastRowsPerPeriod = 25;

    /// <summary>Contingencies are screened once the intact grid takes no more than one part in so many of a round's rows.</summary>
    private const int SecureParts = 4;

    // A run starts warm if it is no longer than this, and its initial outputs meet its load within this share.
    private const double WarmHours = 1, WarmImbalance = 0.1;

    /// <summary>A limit is nearly reached within this share of its flow.</summary>
    private const double NearShare = 0.02;

    private readonly Problem problem;
    private readonly NetworkModel[] models, byPeriod;
    private readonly LimitTightening tightening;
    private readonly Dictionary<(int Limit, int Period, int Sign), MarketRow> intactRows = [];
    private readonly Dictionary<(Relief Relief, string Contingencies), MarketRow> contingencyRows = [];
    private readonly Dictionary<(int Branch, int Period, int Sign), Relief> contingencyReliefs = [];
    private readonly Lock busy = new();

    public NetworkLimits(Problem problem)
    {
        this.problem = problem;
        tightening = new LimitTightening(problem);
        var periods = Enumerable.Range(0, problem.Periods);
        var ofGrid = periods.GroupBy(problem.GridAt)
            .ToDictionary(same => same.Key, same => new NetworkModel(problem.Case, same.Key, [.. same], problem.Threads));
        byPeriod = [.. periods.Select(t => ofGrid[problem.GridAt(t)])];
        models = [.. byPeriod.Distinct()];
    }

    /// <summary>One for each contingency that is skipped, in order of id.</summary>
    public IEnumerable<string> Warnings => models.SelectMany(model => model.Contingencies.Skipped, (model, id) => (Id: id, model.Periods))
        .GroupBy(skip => skip.Id, (id, skips) => (Id: id, Periods: skips.SelectMany(skip => skip.Periods).Order().ToArray()))
        .OrderBy(skip => skip.Id, StringComparer.Ordinal)
        .Select(skip => skip.Periods.Length == problem.Periods
            ? $"Contingency {skip.Id} splits the grid and was skipped."
            : $"Contingency {skip.Id} splits the grid and was skipped in period {string.Join(", ", skip.Periods.Select(t => t + 1))}.");

    public NetworkModel At(int t) => byPeriod[t];

    /// <summary>By period, then branch.</summary>
    public double[][] Flows(double[][] amounts) =>
        [.. amounts.Select((period, t) => At(t).PowerFlow.Flows(period[..problem.Grid.Buses.Length]))];

    /// <summary>
    /// Rows that a model lacks and its solution breaks: the worst few of each period, since they cure most of the others.
    /// </summary>
    /// <param name="amounts">By period, then commodity.</param>
    /// <param name="paid">The MW of a relief that the solution already pays for.</param>
    public List<MarketRow> Missing(double[][] amounts, Func<MarketRow, bool> has, Func<Relief, double> paid)
    {
        using var turn = busy.EnterScope();
        var flows = Flows(amounts);
        var most = Math.Max(LeastRowsPerPeriod, RowsPerRound / problem.Periods);
        var intact = IntactOverloads(flows).Where(found => !(intactRows.TryGetValue(found.Place, out var row) && has(row)))
            .GroupBy(found => found.Place.Period).SelectMany(period => period.OrderByDescending(found => found.Mw).Take(most))
            .Select(found => IntactRow(found.Place)).ToList();

        // Screening contingencies costs far more, and is mostly wasted while the intact grid is still far from secure.
        return intact.Count > most * problem.Periods / SecureParts ? intact :
        [
            .. intact,
            .. WorstOverloads(flows).GroupBy(worst => worst.Period).SelectMany(period => period.OrderByDescending(worst => worst.Mw)
                .SelectMany(worst => ContingencyRows(worst, flows[worst.Period], has, paid)).Take(most)),
        ];
    }

    /// <summary>
    /// The limits that are broken or nearly reached with every resource at its initial output. A real-time run thus starts from what bound
    /// in the run before, while its case alone still decides its answer.
    /// </summary>
    public MarketRow[] NearlyBindingAtStart()
    {
        var injections = new double[problem.Grid.Buses.Length];
        Array.ForEach(problem.Units, unit => problem.Locations.Add(injections, 0, unit.Bus, unit.Sign * (unit.InitialMw ?? 0)));
        var supplied = injections.Sum() / problem.Loads.Sum(load => load.Mw[0]);
        var hasContingencies = models.Any(model => model.Contingencies.Studied.Length > 0);
        if (!hasContingencies || problem.Periods * problem.Hours > WarmHours || !(Math.Abs(supplied - 1) < WarmImbalance))
        {
            return [];
        }

        Array.ForEach(problem.Loads, load => problem.Locations.Add(injections, 0, problem.Locations.Of(load.Bus), -supplied * load.Mw[0]));
        var flows = models.ToDictionary(model => model, model => model.PowerFlow.Flows(injections));
        var raised = Array.ConvertAll(byPeriod, model => Array.ConvertAll(flows[model], mw => mw * (1 + NearShare)));
        return
        [
            .. IntactOverloads(raised).Select(found => IntactRow(found.Place)),
            .. WorstOverloads(raised).SelectMany(worst => ContingencyRows(worst, flows[At(worst.Period)], _ => false, _ => Tolerance)),
        ];
    }

    /// <summary>Each limit that some flows break after each contingency, with its price.</summary>
    public IEnumerable<(RowKey Key, double Mw, double Price)> OutageOverloads(double[][] flows) =>
        from worst in WorstOverloads(flows)
        let model = At(worst.Period)
        from overload in model.Screen.All(worst.Branch, worst.Period, worst.Sign, flows[worst.Period])
        let relief = ContingencyRelief(overload)
        select (relief.Key with { Detail = model.Contingencies.Studied[overload.Outage].Id }, overload.Mw, relief.Steps[0].Price);

    private IEnumerable<ContingencyOverload> WorstOverloads(double[][] flows) => models.SelectMany(model => model.Screen.Worst(flows));

    private List<((int Limit, int Period, int Sign) Place, double Mw)> IntactOverloads(double[][] flows)
    {
        var found = new List<((int, int, int), double)>();
        for (var t = 0; t < flows.Length; t++)
        {
            var limits = At(t).Limits;
            for (var index = 0; index < limits.Length; index++)
            {
                var flow = limits[index].Sum(flows[t]);
                var over = flow - limits[index].Upper[t];
                var under = limits[index].Lower(t) - flow;
                if (Math.Max(over, under) > Tolerance)
                {
                    found.Add(((index, t, over > under ? 1 : -1), Math.Max(over, under)));
                }
            }
        }

        return found;
    }

    private MarketRow IntactRow((int Limit, int Period, int Sign) place) => intactRows.GetOrAdd(place, () =>
    {
        var t = place.Period;
        var limit = At(t).Limits[place.Limit];
        var relief = Relief.At(new RowKey(limit.Kind, limit.Subject, t, limit.Detail), limit.Price[t]);
        return Row(relief, At(t).FlowOf(limit), place.Sign, place.Sign > 0 ? limit.Upper[t] : limit.Lower(t), []);
    });

    /// <summary>
    /// A branch pays for the sum of its overloads over all contingencies, which one relief stands for. The worst one's row is enough while
    /// the limit can be kept. When it cannot, one row for the mean over all those that break it does the work of thousands.
    /// </summary>
    private IEnumerable<MarketRow> ContingencyRows(
        ContingencyOverload worst, double[] flows, Func<MarketRow, bool> has, Func<Relief, double> paid)
    {
        var paidMw = paid(ContingencyRelief(worst));
        if (worst.Mw > paidMw + Tolerance && ContingencyRow(worst, [worst.Outage]) is var single && !has(single))
        {
            yield return single;
        }

        var all = paidMw > 0 ? At(worst.Period).Screen.All(worst.Branch, worst.Period, worst.Sign, flows).ToArray() : [];
        if (all.Length > 1 && all.Sum(overload => overload.Mw) > paidMw + Tolerance)
        {
            var mean = ContingencyRow(worst, [.. all.Select(overload => overload.Outage)]);
            if (!has(mean))
            {
                yield return mean;
            }
        }
    }

    private Relief ContingencyRelief(ContingencyOverload overload)
    {
        var branch = problem.Grid.Branches[overload.Branch];
        var key = new RowKey(ConstraintKind.Flow, branch.Id, overload.Period, Detail: "");
        var price = (branch.OverloadPrice ?? problem.Case.Penalties.Overload)[overload.Period];
        return contingencyReliefs.GetOrAdd((overload.Branch, overload.Period, overload.Sign), () => Relief.At(key, price));
    }

    private MarketRow ContingencyRow(ContingencyOverload at, int[] members)
    {
        var relief = ContingencyRelief(at);
        var model = At(at.Period);
        return contingencyRows.GetOrAdd((relief, string.Join(',', members)), () => Row(
            relief,
            model.FlowAfter(at.Branch, members),
            at.Sign,
            at.Sign * model.Screen.Limit(at.Branch, at.Period, at.Sign),
            [.. members.Select(k => model.Contingencies.Studied[k].Id)]));
    }

    // sign·(Σ shift factor·injection + idle flow) ≤ sign·bound + overload
    private MarketRow Row(Relief relief, LinearFlow flow, int sign, double bound, string[] outages) =>
        new(relief.Key, tightening.Coefficients(flow.ShiftFactors, relief.Key.Period, sign, sign * (bound - flow.IdleMw)))
        {
            Lower = sign < 0 ? bound - flow.IdleMw : double.NegativeInfinity,
            Upper = sign > 0 ? bound - flow.IdleMw : double.PositiveInfinity,
            Relief = relief,
            Outages = outages,
        };
}

using System.Globalization;
using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// Reserve that can be delivered: after each contingency that loses supply, upward reserves make it up within the emergency limits. The
/// model has no column for what is deployed. A contingency that a dispatch fails gives one row over flows, outputs and reserves, from the
/// shadow prices of its own small program (a Benders cut), and every model of a problem is handed the same row for the same prices.
/// </summary>
internal sealed class DeliverableReserve
{
    /// <summary>The largest losses come first, and their rows cure most of the others.</summary>
    private const int RowsPerPeriod = 4;

    /// <summary>A contingency may cost this many MW of shortage more than a model pays.</summary>
    private const double ToleranceMw = 1e-5;

    private readonly Problem problem;
    private readonly SupplyOutage[][] outages;
    private readonly Dictionary<Grid, FlowLimit[]> limits = [];
    private readonly Dictionary<(Relief Relief, string Prices), MarketRow> cuts = [];
    private readonly SortedSet<string> skipped = new(StringComparer.Ordinal);
    private readonly Lock busy = new();

    public DeliverableReserve(Problem problem)
    {
        this.problem = problem;
        var contingencies = SupplyContingencies.Of(problem.Case).OrderBy(each => each.Id, StringComparer.Ordinal).ToArray();
        var factors = new Dictionary<Grid, ContingencyFactors?[]>();
        outages = new SupplyOutage[problem.Periods][];
        for (var t = 0; t < problem.Periods; t++)
        {
            var grid = problem.GridAt(t);
            var flow = problem.Network.At(t).PowerFlow;
            int[] Lost(Contingency each) => [.. each.Branches.Select(grid.Branch).Where(branch => grid.InService[branch]).Distinct()];
            var branches = factors.GetOrAdd(
                grid, () => Array.ConvertAll(contingencies, each => ContingencyFactors.For(each.Id, Lost(each), grid, flow)));
            limits.GetOrAdd(grid, () => contingencies.Length == 0 ? [] : [.. FlowLimit.AfterLostSupply(problem.Case, grid)]);
            skipped.UnionWith(contingencies.Where((_, k) => branches[k] is null).Select(each => each.Id));
            outages[t] = [.. contingencies.Zip(branches).Where(pair => pair.Second is not null)
                .Select(pair => SupplyOutage.Of(problem, pair.First, pair.Second!, t))];
        }
    }

    /// <summary>Delivers the output of a unit that can be lost, unless it is delivered as a named award already.</summary>
    public static ConstraintFamily Family { get; } = new(unit => unit.LostOutput is not null, DeliverOutput);

    public IEnumerable<string> Warnings => skipped.Select(id => $"Contingency {id} splits the grid and was skipped where it does.");

    public static IEnumerable<Offer> Upward(Unit unit) => unit.Offers.Where(offer => offer.Product.Direction == ReserveDirection.Up);

    /// <summary>Rows that a model lacks and its solution breaks.</summary>
    /// <param name="amounts">By period, then commodity.</param>
    /// <param name="paid">The MW of a relief that the solution already pays for.</param>
    public List<MarketRow> Missing(double[][] amounts, Func<MarketRow, bool> has, Func<Relief, double> paid)
    {
        using var turn = busy.EnterScope();
        return [.. amounts.SelectMany((period, t) => Responses(t, period)
            .Where(each => (each.Deployment.Cost / each.Outage.Penalty) - paid(each.Outage.Relief) > ToleranceMw)
            .Select(each => Cut(each.Deployment.Prices!))
            .Where(row => !has(row))
            .Take(RowsPerPeriod))];
    }

    /// <summary>The best response to each contingency of a period, largest loss first, worked out as it is asked for.</summary>
    /// <param name="amounts">By commodity.</param>
    public IEnumerable<(SupplyOutage Outage, Deployment Deployment)> Responses(int t, double[] amounts)
    {
        double[] upwardMw = outages[t].Length == 0
            ? []
            : Array.ConvertAll(problem.Units, unit => Math.Max(0, Upward(unit).Sum(offer => amounts[offer.Commodity])));
        double[]? pattern = null;
        foreach (var outage in outages[t].OrderByDescending(each => each.Sites.Sum(site => Math.Abs(site.LostMw(amounts)))))
        {
            var deployment = new OutageResponse(problem, outage, limits[problem.GridAt(t)], amounts, upwardMw).Best(pattern);
            pattern = deployment.Prices is null ? pattern : deployment.DeployedMw;
            yield return (outage, deployment);
        }
    }

    private static void DeliverOutput(UnitVariables v)
    {
        for (var t = 0; t < v.Unit.Periods && !v.Unit.IsNamed; t++)
        {
            v.Model.Deliver(t, v.Unit.LostOutput!.Value, v.Output[t]);
        }
    }

    private MarketRow Cut(OutagePrices prices)
    {
        var outage = prices.Outage;
        var figures = prices.Islands.Select(price => string.Create(CultureInfo.InvariantCulture, $"{price:G10}"))
            .Concat(prices.Limits.Select(row => string.Create(CultureInfo.InvariantCulture, $"{row.Limit.Subject}={row.Price:G10}")));
        return cuts.GetOrAdd((outage.Relief, string.Join(' ', figures)), () =>
        {
            // With π the price after the contingency at a location, and ν that of a limit, all divided by the penalty:
            // Σ max(0, π)·reserve − Σ π·lost + Σ ν·flow + shortage ≥ Σ ν·bound
            var coefficients = new double[problem.Commodities];
            foreach (var unit in problem.Units.Where(unit => unit.Offers.Length > 0).Except(outage.Units))
            {
                var worth = Math.Max(0, prices.At(problem, unit.Bus));
                Upward(unit).ToList().ForEach(offer => coefficients[offer.Commodity] = worth);
            }

            foreach (var site in outage.Sites)
            {
                Array.ForEach(site.Lost, term => coefficients[term.Commodity] -= term.Coefficient * prices.At(problem, site.Location));
            }

            for (var bus = 0; bus < problem.Grid.Buses.Length; bus++)
            {
                coefficients[bus] = prices.Limits.Sum(row => row.Price * row.Flow.ShiftFactors[bus]);
            }

            return new MarketRow(outage.Relief.Key, Array.ConvertAll(coefficients, coefficient => coefficient / outage.Penalty))
            {
                Lower = prices.Limits.Sum(row => row.Price * (row.BoundMw - row.Flow.IdleMw)) / outage.Penalty,
                Relief = outage.Relief,
                OutagePrices = prices,
            };
        });
    }
}

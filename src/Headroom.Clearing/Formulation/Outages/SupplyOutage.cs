using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>A place at which a contingency loses an injection.</summary>
/// <param name="Location">The commodity of energy there.</param>
/// <param name="Lost">The injection, as commodities and their coefficients.</param>
/// <param name="MayDraw">
/// Whether what is lost there can be a withdrawal that nothing else in the island offsets. It is then taken to go on, at no cost.
/// </param>
internal sealed record LossSite(string Id, int Location, (int Commodity, double Coefficient)[] Lost, bool MayDraw)
{
    public double LostMw(double[] amounts) => Lost.Sum(term => term.Coefficient * amounts[term.Commodity]);
}

/// <summary>A contingency that loses resources or DC lines, in one period.</summary>
/// <param name="Branches">Those that are lost with them, which may be none.</param>
internal sealed record SupplyOutage(string Id, int Period, Unit[] Units, LossSite[] Sites, ContingencyFactors Branches, Relief Relief)
{
    public double Penalty => Relief.Steps[0].Price;

    public static SupplyOutage Of(Problem problem, Contingency contingency, ContingencyFactors branches, int t)
    {
        var grid = problem.GridAt(t);
        Unit[] units = [.. (contingency.Resources ?? []).Distinct().Select(problem.Named.Unit)];
        List<(string Id, int Commodity, double Coefficient, bool MayDraw)> lost =
            [.. units.Select(unit => (unit.Resource.Bus, problem.Named.Output(unit), 1.0, unit.Min[t] < 0))];
        foreach (var (index, line) in problem.DcLines.Index().Where(pair => contingency.DcLines?.Contains(pair.Item.Id) == true))
        {
            // Its whole flow is counted at both ends.
            var joinsIslands = grid.IslandOf[grid.Bus(line.From)] != grid.IslandOf[grid.Bus(line.To)];
            lost.Add((line.From, problem.Named.DcFlow(index), -1, joinsIslands));
            lost.Add((line.To, problem.Named.DcFlow(index), 1, joinsIslands));
        }

        var sites = lost.GroupBy(term => term.Id, (id, terms) => new LossSite(
            id, problem.Locations.Of(id), [.. terms.Select(term => (term.Commodity, term.Coefficient))], terms.Any(term => term.MayDraw)));
        var penalty = problem.Case.Penalties.UndeliveredReserve?[t] ?? SupplyContingencies.DefaultPenalty;
        var relief = Relief.At(new RowKey(ConstraintKind.Contingency, contingency.Id, t), penalty);
        return new SupplyOutage(contingency.Id, t, units, [.. sites.OrderBy(site => site.Location)], branches, relief);
    }
}

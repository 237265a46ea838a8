using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>A requirement that follows the largest unit or group: a row for each, all of which share the requirement's shortage.</summary>
internal static class LargestRisks
{
    /// <summary>What a requirement must be able to lose, in order of name.</summary>
    public static IEnumerable<(string Name, IReadOnlyList<string> Members)> Of(Problem problem, Requirement requirement)
    {
        if (requirement.LargestRisk is not { } risk)
        {
            return [];
        }

        var buses = problem.BusesOf(requirement.Region).Select(bus => problem.Grid.Buses[bus]).ToHashSet();
        var locations = new Locations(problem.Case);
        var alone = risk.Resources ?? problem.Case.Resources
            .Where(each => each is { Kind: not ResourceKind.Demand, Virtual: false } && locations.BusesOf(each.Bus).Any(buses.Contains))
            .Select(each => each.Id);
        return alone.Select(id => (Name: id, Members: (IReadOnlyList<string>)[id]))
            .Concat(risk.Groups.Select(group => (Name: group.Key, Members: group.Value)))
            .OrderBy(each => each.Name, StringComparer.Ordinal);
    }

    /// <param name="counted">Coefficients by commodity of the reserve that counts towards the requirement.</param>
    /// <param name="shortages">By period.</param>
    public static IEnumerable<MarketRow> Rows(Problem problem, Requirement requirement, double[] counted, Relief[] shortages)
    {
        var named = problem.Named;
        foreach (var (name, members) in Of(problem, requirement))
        {
            var risk = requirement.LargestRisk!;
            var byFactor = new Dictionary<double, double[]>();
            double[] Coefficients(double factor)
            {
                var coefficients = counted.ToArray();
                foreach (var unit in members.Select(named.Unit))
                {
                    coefficients[named.Output(unit)] = -factor;
                    Array.ForEach(unit.Offers, offer => coefficients[named.Reserve(offer)] = -counted[offer.Commodity]);
                }

                return coefficients;
            }

            foreach (var (t, shortage) in shortages.Index())
            {
                // Σ R − the members' own R − factor·Σ p + shortage ≥ −offset
                var factor = risk.Factor[t];
                yield return new MarketRow(shortage.Key with { Detail = name }, byFactor.GetOrAdd(factor, () => Coefficients(factor)))
                {
                    Lower = -risk.OffsetMw[t],
                    Relief = shortage,
                };
            }
        }
    }
}

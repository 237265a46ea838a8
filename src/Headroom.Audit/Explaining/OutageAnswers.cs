using Headroom.Audit.Network;
using Headroom.Market;

namespace Headroom.Audit.Explaining;

/// <summary>What the contingencies that lose supply do to the price of reserve.</summary>
internal static class OutageAnswers
{
    /// <summary>What upward reserve at a bus earns from each contingency that it could be delivered in.</summary>
    public static IEnumerable<Term> OnReserve(ExplanationContext context, string bus, string product)
    {
        var rows = context.Period.ShadowPrices;
        var topology = new Topology(context.Case, context.T);
        var priced = rows.Select(row => row.Kind == ConstraintKind.Contingency ? row.Subject : row.Detail).ToHashSet();
        var isUpward = context.Case.Products.Any(each => each.Id == product && each.Direction == ReserveDirection.Up);
        var outages = Array.FindAll(SupplyOutage.AllOf(context.Case, topology), outage => isUpward && priced.Contains(outage.Id));
        var powerFlow = outages.Length == 0 ? null : new PowerFlow(context.Case, topology);
        foreach (var outage in outages)
        {
            var prices = outage.Prices(context.Case, topology, powerFlow!, rows);
            if (topology.Spread(bus, context.T).Sum(at => at.Share * prices[at.Bus]) is > 0 and var worth)
            {
                yield return new Term(worth, $"because it can be delivered after {Name(context, outage.Id)}");
            }
        }
    }

    /// <summary>A contingency is often named after a unit, so a participant is told the name only of one that loses its own.</summary>
    public static string Name(ExplanationContext context, string id)
    {
        var lost = SupplyContingencies.Of(context.Case).FirstOrDefault(each => each.Id == id)?.Resources ?? [];
        return lost.All(context.MaySee) ? $"contingency {id}" : "the loss of another resource";
    }
}

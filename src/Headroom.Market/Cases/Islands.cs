namespace Headroom.Market;

internal static class Islands
{
    /// <summary>Bus → the reference bus of the island that some branches join it to.</summary>
    public static Dictionary<string, string> ReferenceOf(MarketCase marketCase, Func<Branch, bool> joins)
    {
        var neighbours = marketCase.Branches.Where(joins)
            .SelectMany(branch => new[] { (branch.From, branch.To), (From: branch.To, To: branch.From) })
            .ToLookup(ends => ends.From, ends => ends.To);
        var referenceOf = new Dictionary<string, string>();
        foreach (var first in marketCase.Buses.Prepend(marketCase.ReferenceBus ?? marketCase.Buses[0]))
        {
            var open = new Stack<string>([first]);
            while (open.TryPop(out var bus))
            {
                foreach (var next in referenceOf.TryAdd(bus, first) ? neighbours[bus] : [])
                {
                    open.Push(next);
                }
            }
        }

        return referenceOf;
    }
}

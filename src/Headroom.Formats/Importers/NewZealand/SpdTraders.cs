namespace Headroom.Formats;

/// <summary>What holds for the whole export about who trades where, so that a resource keeps its name from interval to interval.</summary>
internal sealed class SpdTraders
{
    private readonly Dictionary<string, string> names = [];
    private readonly Dictionary<string, double> initialMw = [];
    private readonly ILookup<(string Node, string Group), string> traders;
    private readonly ILookup<string, string> generating;

    public SpdTraders(SpdTables export)
    {
        foreach (var row in export.All("TRADER").Where(row => row["TRADERNAME"].Length > 0))
        {
            names[row["TRADERID"]] = row["TRADERNAME"];
        }

        foreach (var row in export.All("UNITINITIALMW"))
        {
            initialMw[row.Node] = row.Number("UNITMW");
        }

        var offered = export.All("BIDSANDOFFERS").Where(row => row.Flag("TRADERBLOCKLIMIT")).Select(row => row["TRADERBLOCKALTKEY"])
            .ToHashSet();
        SpdRow[] trades = [.. export.All("TRADERPERIODS").Where(row => offered.Contains(row["TRADERPERIODALTKEY"]))];
        traders = trades.Select(row => (Place: (row.Node, GroupOf(row["TRADETYPE"])), Trader: row["TRADERID"])).Distinct()
            .ToLookup(each => each.Place, each => each.Trader);
        generating = trades.Where(row => row["TRADETYPE"] == "ENOF" && row.Flag("DISPATCHABLE"))
            .Select(row => (row.Node, Trader: row["TRADERID"])).Distinct().ToLookup(each => each.Node, each => each.Trader);
    }

    /// <summary>A generator's energy and its two kinds of reserve are one resource, which has no suffix.</summary>
    public static string GroupOf(string tradeType) => tradeType is "ENOF" or "PLRO" or "TWRO" ? "" : tradeType;

    public string NameOf(string trader) => names.GetValueOrDefault(trader, trader);

    /// <summary>The node, then the trade type unless it is a generator's, then the trader if the node has several.</summary>
    public string ResourceId(string node, string group, string trader) =>
        string.Join(' ', new[] { node, group, traders[(node, group)].Skip(1).Any() ? trader : "" }.Where(part => part.Length > 0));

    /// <summary>Those who offer energy at a node in any interval.</summary>
    public IReadOnlyList<string> Generating(string node) => [.. generating[node]];

    /// <summary>Measured before the first interval. It may be a little below 0.</summary>
    public double InitialMw(string node) => initialMw.GetValueOrDefault(node);
}

namespace Headroom.Market;

/// <summary>Turns a location, which is the id of a bus or of a pricing node, into buses.</summary>
internal sealed class Locations(IEnumerable<PricingNode> nodes)
{
    private readonly Dictionary<string, PricingNode> byId = nodes.ToDictionary(node => node.Id);

    public Locations(MarketCase marketCase)
        : this(marketCase.Nodes)
    {
    }

    /// <summary>Null for a bus.</summary>
    public PricingNode? Node(string location) => byId.GetValueOrDefault(location);

    /// <summary>Where a MW at a location goes.</summary>
    public (string Bus, double Share)[] Shares(string location, int period) => Node(location)?.Shares(period) ?? [(location, 1)];

    /// <summary>MW at a location, as MW at buses.</summary>
    public IEnumerable<(string Bus, double Mw)> Spread(string location, double mw, int period) =>
        Shares(location, period).Select(at => (at.Bus, at.Share * mw));

    /// <summary>How much of a MW at a location goes to some buses.</summary>
    public double ShareWithin(string location, int period, Func<string, bool> includes) =>
        Node(location) is { } node ? node.Shares(period).Where(at => includes(at.Bus)).Sum(at => at.Share) : includes(location) ? 1 : 0;

    public IEnumerable<string> BusesOf(string location) => Node(location)?.Buses() ?? [location];

    /// <summary>
    /// A bus that stands for a location in regions and beyond interties. Any will do for reserve, because a node at which it is offered
    /// lies wholly on one side of each.
    /// </summary>
    public string AnyBusOf(string location) => Node(location)?.Buses().First() ?? location;
}

using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// A case in order of id, numbered for the solver. Energy at each bus, each resource's reserve in each product and its being online are
/// the <em>commodities</em>, buses first: resources deliver them, and the market's rows are sums of them.
/// </summary>
internal sealed class Problem
{
    private readonly Grid[] grids;

    public Problem(MarketCase marketCase, ClearingOptions options)
    {
        Case = marketCase;
        Options = options;
        Solver = options.Solver;
        Workers = new Workers(Threads);
        grids = Grid.ByPeriod(marketCase);
        Locations = new EnergyLocations(marketCase, Grid);
        var places = new Locations(marketCase);
        var units = new List<Unit>();
        var offers = new List<Offer>();
        foreach (var resource in marketCase.Resources.OrderBy(resource => resource.Id, StringComparer.Ordinal))
        {
            units.Add(new Unit(marketCase, resource, units.Count, Locations.Of(resource.Bus), Locations.Count + offers.Count + units.Count)
            {
                ReserveBus = Grid.Bus(places.AnyBusOf(resource.Bus)),
            });
            offers.AddRange(units[^1].Offers);
        }

        Units = [.. units];
        Offers = [.. offers];
        DcLines = [.. marketCase.DcLines.OrderBy(line => line.Id, StringComparer.Ordinal)];
        Loads = [.. marketCase.Loads.OrderBy(load => load.Id, StringComparer.Ordinal)];
        LoadMwPeriods = Loads.Sum(load => Enumerable.Range(0, Periods).Sum(t => Math.Abs(load.Mw[t])));
        Variables = [.. marketCase.Variables.OrderBy(variable => variable.Id, StringComparer.Ordinal)];
        Named = new NamedCommodities(this, UnnamedCommodities);
        Network = new NetworkLimits(this);
        Constraints = new OperatorConstraints(this);
        StandingRows =
        [
            .. Balance.Rows(this), .. Requirements.Rows(this), .. ZoneEvents.Rows(this), .. Interties.Rows(this),
            .. Constraints.StandingRows,
        ];
        SelfProvisionCuts = SelfProvision.Qualify(this);
        ImbalanceLimits = new ImbalanceLimits(this);
        Deliverable = new DeliverableReserve(this);
    }

    public MarketCase Case { get; }

    public ClearingOptions Options { get; }

    /// <summary>That of the options, unless it has failed on this problem.</summary>
    public SolverKind Solver { get; set; }

    public int Periods => Case.Periods;

    public double Hours => Case.PeriodMinutes / 60;

    public int Threads => Options.Threads ?? Environment.ProcessorCount;

    public Workers Workers { get; }

    /// <summary>For the numbering of buses and branches. Islands can change: see <see cref="GridAt"/>.</summary>
    public Grid Grid => grids[0];

    public EnergyLocations Locations { get; }

    public NetworkLimits Network { get; }

    public Unit[] Units { get; }

    public Offer[] Offers { get; }

    public DcLine[] DcLines { get; }

    public Load[] Loads { get; }

    /// <summary>The size of the market: its fixed load, in MW summed over the periods.</summary>
    public double LoadMwPeriods { get; }

    public ConstraintVariable[] Variables { get; }

    public NamedCommodities Named { get; }

    public OperatorConstraints Constraints { get; }

    public int Commodities => UnnamedCommodities + Named.Count;

    /// <summary>The market's rows that are in every model from the start. Network limits join when they are violated.</summary>
    public MarketRow[] StandingRows { get; }

    public IReadOnlyList<SelfProvisionCut> SelfProvisionCuts { get; }

    public ImbalanceLimits ImbalanceLimits { get; }

    public DeliverableReserve Deliverable { get; }

    public BurningLines Burning { get; } = new();

    private int UnnamedCommodities => Locations.Count + Offers.Length + Units.Length;

    public Grid GridAt(int t) => grids[t];

    public HashSet<int> BusesOf(string region) => region == Region.System
        ? [.. Enumerable.Range(0, Grid.Buses.Length)]
        : [.. Case.Regions.First(r => r.Id == region).Buses.Select(Grid.Bus)];

    /// <summary>A product and every better one of its direction.</summary>
    public IEnumerable<string> AtLeastAsGoodAs(string product)
    {
        var (rank, worst) = Case.Products.Index().First(pair => pair.Item.Id == product);
        return Case.Products.Take(rank + 1).Where(other => other.Direction == worst.Direction).Select(other => other.Id);
    }

    /// <summary>Coefficients by commodity: 1 on reserve in these products at these buses.</summary>
    public double[] ReservesAt(HashSet<int> buses, IEnumerable<string> products)
    {
        var counted = products.ToHashSet();
        var coefficients = new double[Commodities];
        foreach (var offer in Offers.Where(offer => buses.Contains(offer.Bus) && counted.Contains(offer.Product.Id)))
        {
            coefficients[offer.Commodity] = 1;
        }

        return coefficients;
    }
}

using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// One interval's offers and bids as resources, and the terms by which constraints name their awards [4.6–4.8, 6.1, 6.2].
/// </summary>
internal sealed class SpdOffers
{
    /// <summary>Far more than the market's rules allow an offer.</summary>
    public const int MostSteps = 100;

    /// <summary>The official results show that a price of $0 counts as this.</summary>
    private const double LeastPrice = 0.001;

    private readonly SpdNodes nodes;
    private readonly SpdTraders traders;
    private readonly ConstraintList list;
    private readonly ILookup<string, SpdRow> blocks;
    private readonly Dictionary<string, SpdRow> units;
    private readonly Dictionary<(string Node, string Trader, string Type, string? Class), TermSum> awards = [];
    private readonly Dictionary<(string Node, string? Class), TermSum> ofNode = [];
    private readonly Dictionary<string, double> bidMw = [];

    public SpdOffers(SpdInterval spd, SpdNodes nodes, SpdTraders traders, ConstraintList list, bool isFirst)
    {
        this.nodes = nodes;
        this.traders = traders;
        this.list = list;
        blocks = spd.Required("BIDSANDOFFERS").Where(row => row.Flag("TRADERBLOCKLIMIT")).ToLookup(row => row["TRADERBLOCKALTKEY"]);
        units = spd.By("UNITDATA", row => row.Node);
        var trades = spd.Required("TRADERPERIODS").Where(trade => TakesPart(spd, trade))
            .DistinctBy(trade => (trade.Node, trade["TRADERID"], trade["TRADETYPE"]))
            .ToLookup(trade => SpdTraders.GroupOf(trade["TRADETYPE"]));

        var generators = new SpdGenerators(spd, this, traders, list, isFirst);
        foreach (var node in trades[""].GroupBy(trade => trade.Node))
        {
            generators.Add(node.Key, [.. node]);
        }

        foreach (var trade in trades["ENDL"].Concat(trades["ENNC"]).Concat(trades["ENDF"]))
        {
            AddBid(trade);
        }

        foreach (var trade in trades["ILRO"])
        {
            AddInterruptibleLoad(trade);
        }
    }

    public List<Resource> Resources { get; } = [];

    public static IReadOnlyList<EnergyStep> Cumulative(IEnumerable<(double Mw, double Price)> steps)
    {
        var cumulative = new List<EnergyStep>();
        var end = 0.0;
        foreach (var (mw, price) in steps)
        {
            end += mw;
            cumulative.Add(new EnergyStep { UpToMw = end, Price = price });
        }

        return cumulative;
    }

    public static (double Mw, double Price) Step(SpdRow block) =>
        (block.Number("TRADERBLOCKLIMIT"), block.Number("TRADERBLOCKPRICE") is not 0 and var price ? price : LeastPrice);

    public SpdRow? Unit(string node) => units.GetValueOrDefault(node);

    public IEnumerable<SpdRow> Blocks(SpdRow trade) => blocks[trade["TRADERPERIODALTKEY"]];

    /// <param name="reserveClass">Null for energy, or for what a bid buys.</param>
    public TermSum Award(string node, string trader, string type, string? reserveClass) =>
        awards.GetValueOrDefault((node, trader, type, reserveClass), TermSum.Zero);

    /// <param name="reserveClass">Null for generation.</param>
    public TermSum AtNode(string node, string? reserveClass) => ofNode.GetValueOrDefault((node, reserveClass), TermSum.Zero);

    /// <summary>All that is bid for in an island, difference bids aside.</summary>
    public double BidMw(string island) => bidMw.GetValueOrDefault(island);

    public void Record(SpdRow trade, string? reserveClass, TermSum award)
    {
        var type = trade["TRADETYPE"];
        awards[(trade.Node, trade["TRADERID"], type, reserveClass)] = award;
        if (reserveClass is not null || type == "ENOF")
        {
            ofNode[(trade.Node, reserveClass)] = AtNode(trade.Node, reserveClass) + award;
        }
    }

    /// <summary>One with nothing to offer yet.</summary>
    public Resource NewResource(SpdRow trade, string suffix = "") => new()
    {
        Id = traders.ResourceId(trade.Node, SpdTraders.GroupOf(trade["TRADETYPE"]), trade["TRADERID"]) + suffix,
        Bus = trade.Node,
        Coordinator = traders.NameOf(trade["TRADERID"]),
        MaxMw = 0,
    };

    /// <summary>Gives a resource some trades' reserve steps. Each class's award is recorded under the first trade that offers it.</summary>
    public Resource WithReserves(Resource resource, IEnumerable<SpdRow> trades)
    {
        var reserves = new Dictionary<string, ReserveOffer>();
        var steps = trades.SelectMany(trade => Blocks(trade).Select(block => (Trade: trade, Block: block)));
        foreach (var ofClass in steps.GroupBy(step => step.Block.Flag("SIXSEC") ? SpdInterval.Fast : SpdInterval.Sustained))
        {
            Record(ofClass.First().Trade, ofClass.Key, TermSum.Of(TermKind.Reserve, resource.Id, ofClass.Key));
            reserves[ofClass.Key] = new ReserveOffer
            {
                Steps = [.. ofClass.Select(step => new ReserveStep
                {
                    Mw = Step(step.Block).Mw,
                    Price = Step(step.Block).Price,
                    OutputShare = step.Trade["TRADETYPE"] == "PLRO" ? step.Block.Number("RESERVEPERCENT") / 100 : default(Series?),
                })],
            };
        }

        return resource with { Reserves = reserves };
    }

    /// <summary>Adds a resource that has room for all of its reserve, and no energy to sell.</summary>
    public void AddReserveOnly(Resource resource)
    {
        var mw = resource.Reserves.Values.Max(offer => offer.ForSaleMw(0));
        Resources.Add(resource with { MaxMw = mw, Energy = Cumulative([(mw, SpdPenalties.NotOffered)]) });
    }

    private bool TakesPart(SpdInterval spd, SpdRow trade)
    {
        if (Blocks(trade).Skip(MostSteps).Any())
        {
            throw trade.Refuse("TRADERPERIODALTKEY", $"has more than {MostSteps} steps.");
        }

        var type = trade["TRADETYPE"];
        var isCommissioning = Unit(trade.Node) is { } unit && unit.FlagIfAny("ISCOMMISSIONING") && !unit.FlagIfAny("ISPARTCOMM");
        var isAllowed = type switch
        {
            "ENOF" or "ENDL" => trade.Flag("DISPATCHABLE"),
            "ENNC" or "ENDF" => true,
            "PLRO" or "TWRO" or "ILRO" => !isCommissioning,
            _ => (bool?)null,
        };
        if (isAllowed is null || nodes.IslandOf(trade.Node) is null)
        {
            spd.Warnings.Add("An offer of an unknown type, or at an unknown node, is left out", $"{type} at {trade.Node}");
            return false;
        }

        // Interruptible load is an aggregate that is only entered at its node, so it counts even if that is dead.
        return isAllowed.Value && Blocks(trade).Any() && (nodes.IsLive(trade.Node) || type == "ILRO");
    }

    /// <summary>A step of negative width offers to take less, so it is a supply.</summary>
    private void AddBid(SpdRow trade)
    {
        (double Mw, double Price)[] steps = [.. Blocks(trade).Select(Step).OrderByDescending(step => step.Price)];
        var bought = TermSum.Zero;
        TermSum Add(string suffix, params (double Mw, double Price)[] own)
        {
            var sign = Math.Sign(own[0].Mw);
            var energy = Cumulative(own.Select(step => (Math.Abs(step.Mw), step.Price)));
            var kind = sign > 0 ? ResourceKind.Demand : ResourceKind.Generator;
            Resources.Add(
                NewResource(trade, suffix + (sign > 0 ? "" : " less")) with { Kind = kind, MaxMw = energy[^1].UpToMw, Energy = energy });
            return sign * TermSum.Of(TermKind.Energy, Resources[^1].Id);
        }

        if (trade.FlagIfAny("DISCRETEBIDMODE"))
        {
            foreach (var (index, step) in steps.Index())
            {
                var taken = Add($" step {index + 1}", step);
                list.Equal($"{Resources[^1].Id} is whole", taken, step.Mw * list.Binary($"takes {Resources[^1].Id}"));
                bought += taken;
            }
        }
        else
        {
            bought += Array.FindAll(steps, step => step.Mw > 0) is [_, ..] more ? Add("", more) : 0;
            bought += Array.FindAll(steps, step => step.Mw < 0) is [_, ..] less ? Add("", [.. less.Reverse()]) : 0;
        }

        Record(trade, null, bought);
        var island = nodes.IslandOf(trade.Node)!;
        bidMw[island] = BidMw(island) + (trade["TRADETYPE"] == "ENDF" ? 0 : steps.Sum(step => step.Mw));
    }

    private void AddInterruptibleLoad(SpdRow trade)
    {
        var resource = WithReserves(NewResource(trade), [trade]);
        AddReserveOnly(resource);
        if (Award(trade.Node, trade["TRADERID"], "ENDL", null) is { Terms: [_, ..] } bought)
        {
            foreach (var reserveClass in resource.Reserves.Keys)
            {
                list.AtMost(
                    $"{resource.Id} {reserveClass} within its bid", TermSum.Of(TermKind.Reserve, resource.Id, reserveClass), bought);
            }
        }
    }
}

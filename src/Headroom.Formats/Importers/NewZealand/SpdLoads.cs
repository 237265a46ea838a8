using Headroom.Market;

namespace Headroom.Formats;

/// <summary>One interval's fixed load at each pricing node, and the prices at which it may be shed [4.10–4.12].</summary>
internal sealed class SpdLoads
{
    /// <summary>The export does not say who buys the load.</summary>
    private const string Purchasers = "purchasers";

    private readonly SpdInterval spd;
    private readonly SpdNodes nodes;
    private readonly OrderedDictionary<string, double> loadMw = [];

    public SpdLoads(SpdInterval spd, SpdNodes nodes)
    {
        this.spd = spd;
        this.nodes = nodes;
        SpdRow[] rows = [.. spd.Required("PNODELOAD").Where(row => nodes.IslandOf(row.Node) is not null).DistinctBy(row => row.Node)];
        if (spd.IsRealTime)
        {
            foreach (var island in SpdInterval.Islands)
            {
                AddMeasured(spd.OfIsland("ISLAND", island), Array.FindAll(rows, row => nodes.IslandOf(row.Node) == island));
            }
        }
        else
        {
            AddForecast(rows);
        }

        foreach (var node in loadMw.Keys.Where(node => loadMw[node] != 0 && !nodes.IsLive(node)))
        {
            spd.Warnings.Add("Load at a dead node is left out, and not transferred to another", node);
        }

        foreach (var row in rows.Where(row => row.FlagIfAny("INSTRUCTEDSHEDACTIVE")))
        {
            spd.Warnings.Add("Instructed load shedding is not modelled", row.Node);
        }
    }

    public IEnumerable<Load> Loads => loadMw.Where(load => IsListed(load.Key))
        .Select(load => new Load { Id = load.Key, Bus = load.Key, Coordinator = Purchasers, Mw = load.Value });

    public List<LoadTotal> Totals { get; } = [];

    /// <summary>Shedding is a supply at the load's own node, in steps at the scarcity prices.</summary>
    public IEnumerable<Resource> Shedding()
    {
        (double Share, double Price)[] tranches = spd.Option("EnergyScarcityEnabled") == 0 ? []
            : [.. spd["SCARCITYENNATIONALFACTORS"].Select(row => (Share: row.Number("FACTOR"), Price: row.Number("PRICE")))
                .OrderBy(tranche => tranche.Price).Take(SpdOffers.MostSteps)];
        return
            from load in Loads
            where load.Mw[0] > 0 && tranches.Length > 0
            let steps = SpdOffers.Cumulative(tranches.Select(tranche => (tranche.Share * load.Mw[0], tranche.Price)))
            select new Resource
            {
                Id = $"{load.Id} shed",
                Bus = load.Bus,
                Coordinator = Purchasers,
                MaxMw = steps[^1].UpToMw,
                Energy = steps
            };
    }

    /// <summary>At the losses that the export estimates.</summary>
    public double IslandMw(string island) => loadMw.Where(load => nodes.IslandOf(load.Key) == island).Sum(load => load.Value);

    /// <summary>The same, as it stands in whichever pass is being cleared.</summary>
    public TermSum IslandLoad(string island)
    {
        var scaled = Totals.Where(total => total.Region == island).SelectMany(total => total.Loads).ToList();
        return TermSum.Total(scaled.Select(id => TermSum.Of(TermKind.Load, id))) + (IslandMw(island) - scaled.Sum(id => loadMw[id]));
    }

    /// <summary>Multiplies those that are free by one factor, so that all add up to a total.</summary>
    private static void Scale(Dictionary<SpdRow, double> mw, SpdRow[] free, double totalMw)
    {
        var freeMw = free.Sum(row => mw[row]);
        var factor = freeMw > 0 ? Math.Max(0, totalMw - (mw.Values.Sum() - freeMw)) / freeMw : 1;
        Array.ForEach(free, row => mw[row] *= factor);
    }

    private bool IsListed(string node) => loadMw[node] != 0 && nodes.IsLive(node);

    /// <summary>In a price-responsive schedule, bids stand for the load that does not conform to the forecast.</summary>
    private void AddForecast(SpdRow[] rows)
    {
        var isNonResponsive = spd.Mode.StartsWith("NRS", StringComparison.Ordinal);
        if (!isNonResponsive && !spd.Mode.StartsWith("PRS", StringComparison.Ordinal))
        {
            spd.Warnings.Add("Only RTD, PRS and NRS cases are known, so loads are read as in PRS, or as in NRS if nobody bids", spd.Mode);
            isNonResponsive = spd["TRADERPERIODS"].All(row => row["TRADETYPE"] != "ENNC");
        }

        foreach (var row in rows)
        {
            loadMw[row.Node] = row.Number("CONFORMINGFORECAST") + (isNonResponsive ? row.Number("NONCONFORMINGLOAD") : 0);
        }
    }

    private void AddMeasured(SpdRow island, SpdRow[] rows)
    {
        // Where a measurement is bad it is estimated, from what the island's generators put in less its losses.
        var lossesMw = island.Number("ISLANDLOSSES");
        var estimates = rows.ToDictionary(row => row, row => row.Number(row.Flag("ISNCL") ? "NONCONFORMINGLOAD" : "CONFORMINGFACTOR"));
        Scale(estimates, Array.FindAll(rows, row => !row.Flag("ISNCL") && estimates[row] >= 0), island.Number("MWIPS") - lossesMw);
        var isMeasured = spd.Option("RtdLoadSourceUseCurrentLoad") is not (null or 0);
        var mw = rows.ToDictionary(
            row => row, row => row.Flag("ISOVERRIDE") || (isMeasured && !row.Flag("ISBAD")) ? row.Number("ACTUALLOAD") : estimates[row]);

        // Σ load + losses = generation now + its expected change + dispatched generation − dispatched load
        var totalMw = island.Number("MWIPS") + island.Number("PSD")
            + rows.Sum(row => row.NumberIfAny("DISPATCHEDGEN") - row.NumberIfAny("DISPATCHEDLOAD"));
        var free = Array.FindAll(rows, row => !row.Flag("ISNCL") && !row.Flag("ISOVERRIDE") && mw[row] >= 0);
        Scale(mw, free, totalMw - lossesMw);
        Array.ForEach(rows, row => loadMw[row.Node] = mw[row]);

        if (free.Select(row => row.Node).Where(IsListed).ToList() is [_, ..] scaled)
        {
            Totals.Add(new LoadTotal
            {
                Id = island["ISLAND"],
                Region = island["ISLAND"],
                Loads = scaled,
                TotalMw = scaled.Sum(node => loadMw[node]) + lossesMw,
                LossesMw = lossesMw,
            });
        }
    }
}

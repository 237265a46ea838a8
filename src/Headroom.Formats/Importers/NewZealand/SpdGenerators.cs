using Headroom.Market;

namespace Headroom.Formats;

/// <summary>Generators: their energy, spinning (PLRO) and tail-water (TWRO) reserve, capacity and ramps [6.1, 6.2, 6.5.3].</summary>
internal sealed class SpdGenerators(SpdInterval spd, SpdOffers offers, SpdTraders traders, ConstraintList list, bool isFirst)
{
    private readonly ILookup<(string Node, string Trader), SpdRow> factors =
        spd["MNDCONSTRAINTFACTORS"].ToLookup(row => (row.Node, row["TRADERID"]));

    public void Add(string node, SpdRow[] trades)
    {
        foreach (var own in trades.GroupBy(trade => trade["TRADERID"]))
        {
            SpdRow? Of(string type) => own.FirstOrDefault(trade => trade["TRADETYPE"] == type);
            if (Of("ENOF") is { } energy)
            {
                Add(energy, Of("PLRO"), Of("TWRO"));
            }
            else if (Of("TWRO") is { } tailWater)
            {
                offers.AddReserveOnly(offers.WithReserves(offers.NewResource(tailWater, " TWRO"), [tailWater]));
            }
        }

        if (traders.Generating(node).Count > 1)
        {
            AddSharedRamp(node, Array.FindAll(trades, trade => trade["TRADETYPE"] == "ENOF"));
        }
    }

    private void Add(SpdRow trade, SpdRow? spinning, SpdRow? tailWater)
    {
        var apart = spinning is not null && tailWater is not null && AreWeighedApart(trade) ? tailWater : null;
        var resource = offers.WithReserves(
            offers.NewResource(trade), new[] { spinning, apart is null ? tailWater : null }.OfType<SpdRow>());
        var output = TermSum.Of(TermKind.Energy, resource.Id);
        offers.Record(trade, null, output);

        var capacityMw = Math.Max(
            0, Math.Min(trade.Number("MWMAX"), IsWind(trade) ? trade.Number("IGPOTENTIALMW") : double.PositiveInfinity));
        var steps = offers.Blocks(trade).Select(SpdOffers.Step).OrderBy(step => step.Price).ToList();
        var notOfferedMw = capacityMw - steps.Sum(step => step.Mw);
        if (notOfferedMw > 0 && resource.Reserves.Count > 0)
        {
            steps.Add((notOfferedMw, SpdPenalties.NotOffered));
        }

        var energy = SpdOffers.Cumulative(steps);
        offers.Resources.Add(WithRamps(resource with { MaxMw = Math.Min(capacityMw, energy[^1].UpToMw[0]), Energy = energy }, trade));
        if (apart is not null)
        {
            offers.AddReserveOnly(offers.WithReserves(offers.NewResource(apart, " TWRO"), [apart]));
            foreach (var reserveClass in SpdInterval.Classes)
            {
                TermSum Held(string type) => offers.Award(trade.Node, trade["TRADERID"], type, reserveClass);
                list.AtMost($"{resource.Id} {reserveClass} headroom", output + Held("PLRO") + Held("TWRO"), capacityMw);
            }
        }
    }

    /// <summary>A resource has one award in each class, which will do unless some constraint weighs its two kinds differently.</summary>
    private bool AreWeighedApart(SpdRow trade) => factors[(trade.Node, trade["TRADERID"])].GroupBy(row => row["CONSTRAINTNAME"]).Any(rows =>
    {
        double Weight(string type, string column) => rows.Where(row => row["TRADERTYPE"] == type).Sum(row => row.Number(column));
        return Weight("PLRO", "FACTOR") != Weight("TWRO", "FACTOR") || Weight("PLRO", "FACTORSIX") != Weight("TWRO", "FACTORSIX");
    });

    private bool IsWind(SpdRow trade) => offers.Unit(trade.Node) is { } unit && unit.Flag("ISIG") && unit.FlagIfAny("ISPRICERESPONSIVEIG");

    /// <summary>Rates are in MW per hour.</summary>
    private (double RiseMw, double FallMw) Reach(SpdRow trade)
    {
        var hours = spd.Minutes / 60;
        var windLimit = spd.IsRealTime && IsWind(trade) ? spd.Option("IGIncreaseLimitForRTD") : null;
        return (Math.Min(trade.Number("RAMPUPRATEMX") * hours, windLimit ?? double.PositiveInfinity), trade.Number("RAMPDNRATEMX") * hours);
    }

    /// <summary>A unit that was measured below 0 starts from 0, with that much less room to rise.</summary>
    private double ShortOfZeroMw(string node) => isFirst ? Math.Max(0, -traders.InitialMw(node)) : 0;

    private Resource WithRamps(Resource resource, SpdRow trade)
    {
        var generating = traders.Generating(trade.Node);
        var (riseMw, fallMw) = Reach(trade);
        resource = resource with { InitialMw = generating[0] == trade["TRADERID"] ? Math.Max(0, traders.InitialMw(trade.Node)) : 0 };
        return generating.Count > 1 ? resource : resource with
        {
            RampMwPerMinute = Math.Max(0, riseMw - ShortOfZeroMw(trade.Node)) / spd.Minutes,
            RampDownMwPerMinute = fallMw / spd.Minutes,
        };
    }

    /// <summary>Traders at one node share one ramp, in which the official results count the node's start once for each of them.</summary>
    private void AddSharedRamp(string node, SpdRow[] trades)
    {
        var starts = traders.Generating(node).Select(trader => TermSum.Of(TermKind.InitialEnergy, traders.ResourceId(node, "", trader)));
        var rise = offers.AtNode(node, null) - (trades.Length * TermSum.Total(starts));
        var riseMw = Math.Max(0, trades.Sum(trade => Reach(trade).RiseMw - ShortOfZeroMw(node)));
        list.Between($"{node} ramp", rise, -trades.Sum(trade => Reach(trade).FallMw), riseMw, SpdPenalties.Ramp);
    }
}

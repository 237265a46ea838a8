using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// For each island, class of reserve and kind of event, contingent (CE) or extended (ECE), the island's reserve and what it receives must
/// cover each risk: a unit, a group, a figure that is entered by hand, and the HVDC link [6.5.1, 6.5.4, 6.5.5].
/// </summary>
internal sealed class SpdRisks(SpdInterval spd, SpdNodes nodes, SpdLines lines, SpdOffers offers, SpdLoads loads, ConstraintList list)
{
    private const string Contingent = "CE", Extended = "ECE";

    private static readonly string[] Events = [Contingent, Extended];

    public void Add()
    {
        var places = SpdInterval.Islands.SelectMany(island => SpdInterval.Classes.Select(reserveClass => (island, reserveClass))).ToList();
        var held = places.ToDictionary(place => place, place => Held(place.island, place.reserveClass));
        var free = SpdInterval.Islands.ToDictionary(island => island, SharedFreeReserve);
        var sharing = new SpdReserveSharing(
            spd, lines, list, (island, reserveClass) =>
                held[(island, reserveClass)] + (reserveClass == SpdInterval.Fast ? free[island] : 0));
        var setters = Units().Concat(Groups()).ToList();
        foreach (var (island, reserveClass) in places)
        {
            // What the other island lends of its free reserve arrives as shared reserve, so it is not counted twice.
            var borrowed = reserveClass == SpdInterval.Fast && sharing.Classes.Any() ? free[SpdInterval.Other(island)] : 0;
            var cover = new Cover(island, reserveClass, held[(island, reserveClass)], sharing.Received(island, reserveClass), borrowed);
            Array.ForEach(
                Events, kind => AddRisks(cover, kind, setters.Where(each => each.Island == island && each.Events.Contains(kind))));
        }
    }

    /// <summary>The shadow price of this row is the island's reserve price, and so includes what sharing is worth.</summary>
    private TermSum Held(string island, string reserveClass)
    {
        var held = list.Variable($"{island} {reserveClass} counted");
        var cleared = TermSum.Of(TermKind.RegionReserve, island, reserveClass);
        list.Between($"{island} {reserveClass} reserve", cleared - held, 0, null, SpdPenalties.Definition);
        return held;
    }

    /// <summary>The part of an island's load damping that can help the other: F = factor × (load + bids − offset), within limits.</summary>
    private TermSum SharedFreeReserve(string island)
    {
        var parameters = spd.OfIsland("RISKPARAMSCHEDULE", island);
        var factor = spd.One("RESERVESHARING").Number("SHAREDNFRFACTOR");
        var addedMw = offers.BidMw(island) - parameters.Number("SHAREDNFRLOADOFFSET");
        var estimateMw = factor * (loads.IslandMw(island) + addedMw);
        var withinMw = Math.Max(0, Math.Min(parameters.Number("RMTRESLIMITTOFIR"), estimateMw));
        if (!spd.IsRealTime || withinMw != estimateMw)
        {
            return withinMw;
        }

        // In real time the load moves between the two passes.
        var free = list.Variable($"{island} shared free reserve");
        list.Equal($"{island} load damping", free, factor * (loads.IslandLoad(island) + addedMw));
        return free;
    }

    private void AddRisks(Cover cover, string kind, IEnumerable<RiskSetter> setters)
    {
        var parameters = spd.OfIsland("RISKPARAMSCHEDULE", cover.Island);
        var speed = cover.Class == SpdInterval.Fast ? "SIX" : "SIXTY";
        var factor = parameters.Number($"RISKFACTOR{speed}SEC{(kind == Extended ? Extended : "")}");
        var steps = ShortfallSteps(cover, kind);

        // R + E + shortfall ≥ factor × need
        void Require(string name, TermSum need, TermSum shared) =>
            list.Between($"{cover.Island} {cover.Class} {kind} risk of {name}", cover.Held + shared - (factor * need), 0, null,
                SpdPenalties.ReserveDeficit, steps);

        var effective = parameters.Number($"{cover.Class}EFFECTIVENESSFACTOR{kind}") * cover.Received;
        var netFree = parameters.Number($"NFR{speed}AC{kind}") - cover.Borrowed;
        foreach (var setter in setters)
        {
            var own = TermSum.Total(setter.Nodes.Select(node => offers.AtNode(node, cover.Class)));
            var commissioningMw = setter.Nodes.Sum(node => offers.Unit(node)?.NumberIfAny($"COMMRISKMW{kind}") ?? 0);
            Require(setter.Name, setter.Lost + own - commissioningMw - netFree, effective);
        }

        // Older exports have another name for the contingent event's figure.
        var manual = kind == Contingent && parameters.Optional("MANUALMINACCE") is null ? "MANUALLYENTEREDMIN" : $"MANUALMINAC{kind}";
        Require("the manual minimum", parameters.Number(manual) - netFree, effective);

        var imported = TermSum.Total(
            lines.Poles.Select(pole => pole.SendingIsland == cover.Island ? -1 * pole.Flow : pole.Flow - pole.Loss));
        var otherPoleMw = kind == Contingent ? parameters.Number("HVDCRISKSUBTRACTORMAX") : 0;
        var modulationMw = spd.One("RESERVESHARING").Number($"MR{kind}");
        Require("the HVDC link", imported + modulationMw - parameters.Number($"NFR{speed}{kind}") - otherPoleMw, TermSum.Zero);
        if (parameters.FlagIfAny($"HVDCSECRISKENABLEDAC{kind}"))
        {
            spd.Warnings.Add("The HVDC secondary risk is not modelled, so reserve may be understated", cover.Island);
        }
    }

    private PenaltyStep[] ShortfallSteps(Cover cover, string kind)
    {
        var tranches = spd["SCARCITYRESISLANDLIMITS"].Where(row => row["ISLAND"] == cover.Island && row["RESERVECLASS"] == cover.Class)
            .Where(_ => kind == Contingent && spd.Option("ReserveScarcityEnabled") != 0)
            .Select(row => (Mw: row.Number("LIMIT"), Price: row.Number("PRICE")))
            .OrderBy(tranche => tranche.Price).Take(SpdOffers.MostSteps);
        return [.. SpdOffers.Cumulative(tranches).Select(step => new PenaltyStep { UpToMw = step.UpToMw, Price = step.Price })];
    }

    /// <summary>A frequency keeper may be at the top of its band.</summary>
    private TermSum Output(string node) => offers.AtNode(node, null) + (offers.Unit(node)?.Number("FKBANDMW") ?? 0);

    private IEnumerable<RiskSetter> Units()
    {
        foreach (var unit in spd["UNITDATA"].Where(row => row.Optional("ASSOCPNODENAME") is not (null or "" or "N/A")))
        {
            spd.Warnings.Add("A unit's tie to a primary unit is not modelled", unit.Node);
        }

        return spd.By("UNITDATA", row => row.Node).Values.Where(unit => unit.Flag("SETRISK") && nodes.IsLive(unit.Node))
            .Select(unit => new RiskSetter(unit.Node, nodes.IslandOf(unit.Node)!, Events, [unit.Node], Output(unit.Node)));
    }

    /// <summary>A group that lies behind branches loses their flow, and not its members' output.</summary>
    private IEnumerable<RiskSetter> Groups()
    {
        var members = spd["RISKGROUPPNODE"].Concat(spd["RISKGROUPIL"]).Where(row => nodes.IslandOf(row.Node) is not null)
            .ToLookup(row => row["RISKGROUPID"], row => row.Node);
        var branches = spd["RISKGROUPBRANCH"].ToLookup(row => row["RISKGROUPID"]);
        foreach (var (id, group) in spd.By("RISKGROUP", row => row["RISKGROUPID"]).Where(group => members.Contains(group.Key)))
        {
            string[] inside = [.. members[id].Distinct().Order(StringComparer.Ordinal)];
            var lost = TermSum.Total(
                branches.Contains(id) ? branches[id].Select(row => lines.FlowTowards(row, row["TOWARDSBUS"])) : inside.Select(Output));
            var events = (group.Optional("RISKTYPE") ?? group["RISKGROUPRISKTYPE"]).Split('+', StringSplitOptions.TrimEntries);
            yield return new RiskSetter(group["RISKGROUPNAME"], nodes.IslandOf(inside[0])!, events, inside, lost);
        }
    }

    /// <param name="Nodes">Those whose reserve is lost with it.</param>
    private sealed record RiskSetter(string Name, string Island, string[] Events, string[] Nodes, TermSum Lost);

    /// <summary>What an island has against its risks in one class.</summary>
    private sealed record Cover(string Island, string Class, TermSum Held, TermSum Received, TermSum Borrowed);
}

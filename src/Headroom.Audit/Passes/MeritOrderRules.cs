using Headroom.Audit.Network;
using Headroom.Audit.Resources;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Passes;

/// <summary>Merit-order real time (docs/merit-order.md), checked straight from the offers and positions of the original case.</summary>
internal static class MeritOrderRules
{
    public static void Check(MarketCase marketCase, MarketResult result, IReadOnlyList<ClearedPass> passes, Findings findings)
    {
        var selection = passes[0];
        var pricing = passes[1];
        var period = result.Periods[0];
        new PublishedFigures(findings, 0, period, selection).Flows();
        new PublishedFigures(findings, 0, period, pricing).NetworkPrices();
        CheckNetwork(marketCase, selection.Pass, findings);
        CheckViolations(marketCase, result, selection.Result, findings);

        Move[] moves = [.. marketCase.Resources.Select(resource => new Move(marketCase, resource, result))];
        foreach (var (i, move) in moves.Index())
        {
            CheckInstruction(move, selection.Result.Periods[0].Resources[move.Id], findings);
            CheckOffers(move, selection.Pass.Case.Resources[i], pricing.Pass.Case.Resources[i], findings);
        }

        CheckLosses(marketCase, period, moves, findings);
        CheckCost(marketCase, result, selection.Result, moves, findings);

        var startsAUnit = moves.Any(move => move.Range.Online is null && move.Side != 0);
        if (marketCase.DcLines.Count == 0 && !startsAUnit && passes.All(pass => IsUncongested(pass.Result)))
        {
            var topology = new Topology(marketCase, 0);
            int[] IslandsOf(Move move) => [.. topology.Spread(move.Resource.Bus, 0).Select(at => topology.ReferenceOf[at.Bus]).Distinct()];

            // A resource at a node that spans islands joins them, as a DC line does.
            var joined = moves.Select(IslandsOf).Where(islands => islands.Length > 1).SelectMany(islands => islands).ToHashSet();
            foreach (var island in moves.GroupBy(move => IslandsOf(move)[0]).Where(island => !joined.Contains(island.Key)))
            {
                CheckOneAuction(period.Buses[marketCase.Buses[island.Key]].Lmp, [.. island], findings);
            }
        }
    }

    private static bool IsUncongested(MarketResult pass) =>
        pass.Violations.Count == 0 && pass.Periods[0].ShadowPrices.All(price => price.Kind == ConstraintKind.Balance);

    private static void CheckNetwork(MarketCase marketCase, Pass selection, Findings findings)
    {
        var penalties = marketCase.Penalties;
        var restored = selection.Case with
        {
            Balancing = marketCase.Balancing,
            Resources = marketCase.Resources,
            Losses = marketCase.Losses,
            Penalties =
                selection.Case.Penalties with { UnservedEnergy = penalties.UnservedEnergy, SurplusEnergy = penalties.SurplusEnergy },
        };
        DerivedCase.ExpectOriginal(marketCase, selection, restored, findings);
    }

    /// <summary>They are the selection's, but unserved and surplus energy cost the case's own penalties.</summary>
    private static void CheckViolations(MarketCase marketCase, MarketResult result, MarketResult selection, Findings findings)
    {
        double? Penalty(Violation violation) => violation.Kind switch
        {
            ConstraintKind.UnservedEnergy => marketCase.Penalties.UnservedEnergy[0],
            ConstraintKind.SurplusEnergy => marketCase.Penalties.SurplusEnergy[0],
            _ => null,
        };
        IEnumerable<(string, Violation)> Listed(MarketResult each) =>
            each.Violations.Select(violation => (violation.Subject, Penalty(violation) is null ? violation : violation with { Cost = 0 }));

        PublishedFigures.ExpectSame(
            findings, FindingKind.Violation, null, "a violation differs from the selection pass's.", Listed(result), Listed(selection));
        foreach (var violation in result.Violations)
        {
            if (violation.Mw * Penalty(violation) * marketCase.PeriodMinutes / 60 is { } cost)
            {
                findings.Expect(
                    FindingKind.Violation, violation.Subject, 0, "the cost of its violation", violation.Cost, cost,
                    Tolerance.Dollars(cost));
            }
        }
    }

    private static void CheckInstruction(Move move, Award selected, Findings findings)
    {
        var award = move.Schedule.Awards[0];
        var online = move.Range.Online ?? move.InjectionMw > 0;
        findings.Expect(FindingKind.Quantity, move.Id, 0, "its injection", move.InjectionMw, selected.EnergyMw, tolerance: 0);
        findings.ExpectWithin(move.Id, 0, "its injection", move.InjectionMw, online ? move.Range.Instructions : ClosedRange.Exactly(0));
        if (award.Online != online)
        {
            findings.Add(FindingKind.Limit, move.Id, 0, $"it should be {(online ? "online" : "offline")}.");
        }

        if (award.Mode is not null)
        {
            findings.Add(FindingKind.Quantity, move.Id, 0, "it has a mode, and the merit order gives none.");
        }

        if (move.Resource.Storage is { } storage)
        {
            findings.ExpectMw(move.Id, 0, "storedMwh", award.StoredMwh!.Value, move.Range.StoredMwh(storage, move.InjectionMw));
        }
    }

    /// <summary>The selection could use all of its range, and the pricing saw the last MW that it gave at its ranked price.</summary>
    private static void CheckOffers(Move move, Resource selectable, Resource priced, Findings findings)
    {
        findings.ExpectMw(move.Id, 0, "its least MW in the selection pass", selectable.MinMw[0], move.Range.Instructions.Lower);
        findings.ExpectMw(move.Id, 0, "its most MW in the selection pass", selectable.MaxMw[0], move.Range.Instructions.Upper);
        if (move.Mw > 2 * Tolerance.SlopeMw && move.LastPrice(Tolerance.SlopeMw) is { } inner
            && move.LastPrice(-Tolerance.SlopeMw) is { } outer)
        {
            var price = priced.Energy[^1].Price[0];
            if (!(new ClosedRange(Math.Min(inner, outer), Math.Max(inner, outer)).Excess(price) <= Tolerance.Dollars(price)))
            {
                findings.Add(FindingKind.Price, move.Id, 0, $"its last MW is priced at {price:0.####}, but ranks at {inner:0.####}.");
            }
        }
    }

    /// <summary>losses = Σ loss factor × net injection at the base points + offsets</summary>
    private static void CheckLosses(MarketCase marketCase, PeriodResult period, Move[] moves, Findings findings)
    {
        var topology = new Topology(marketCase, 0);
        double Factor(string location) => topology.Nodes.Mean(location, 0, bus => EnergyBalance.LossFactor(marketCase, topology, bus, 0));
        var mw = moves.Sum(move => Factor(move.Resource.Bus) * move.Range.BaseMw)
            - marketCase.Loads.Sum(load => Factor(load.Bus) * load.Mw[0])
            + (marketCase.Losses?.OffsetsMw.Values.Sum(offset => offset[0]) ?? 0);
        var tolerance = Tolerance.Mw + (marketCase.Buses.Count * Tolerance.RoundingMw);
        findings.Expect(FindingKind.Quantity, "result", 0, "lossesMw", period.LossesMw, mw, tolerance);
    }

    /// <summary>cost = moves from the base points at their ranked prices + starts and no-load costs + DC lines + penalties</summary>
    private static void CheckCost(MarketCase marketCase, MarketResult result, MarketResult selection, Move[] moves, Findings findings)
    {
        var hours = marketCase.PeriodMinutes / 60;
        var cost = result.Violations.Sum(violation => violation.Cost)
            + (hours * marketCase.DcLines.Sum(line => DcLines.CostPerHour(line, 0, result.Periods[0].DcLines[line.Id].FlowMw)))
            + (hours * moves.Sum(move => move.Offer.CostPerHour(move.InjectionMw)));
        foreach (var move in moves.Where(move => move.Range.Online is null && move.InjectionMw > 0))
        {
            cost += move.Schedule.Online(-1) ? 0 : move.Schedule.StartupCost(0);
            cost += hours * Math.Max(0, move.Resource.Commitment!.NoLoadCost[0]);
        }

        var tolerance = Tolerance.Dollars(cost) + (hours * Tolerance.PublishedMw * moves.Sum(move => move.Offer.LargestPrice));
        findings.Expect(FindingKind.Cost, "result", null, "cost", result.Cost, cost, tolerance);
        var bound = result.Cost - Math.Max(0, selection.Cost - selection.Bound);
        findings.Expect(FindingKind.Cost, "result", null, "bound", result.Bound, bound, Tolerance.Dollars(bound));
    }

    /// <summary>
    /// With no limit in the way, an island only buys or only sells, in order of price, and the last offer used sets the price.
    /// </summary>
    private static void CheckOneAuction(double lmp, Move[] moves, Findings findings)
    {
        var side = Math.Sign(moves.Sum(move => move.Side * move.Mw));
        if (side == 0)
        {
            return;
        }

        foreach (var move in moves.Where(move => move.Side == -side))
        {
            findings.Add(FindingKind.Optimality, move.Id, 0, $"it is moved against an auction that only {(side > 0 ? "buys" : "sells")}.");
        }

        // Prices are multiplied by the side, so that the worst offer is the largest in a sale as in a purchase.
        Move[] used = [.. moves.Where(move => move.Side == side)];
        var last = used.Max(move => side * move.LastPrice());
        var lastButRounding = used.Max(move => side * move.LastPrice(Tolerance.SlopeMw));
        foreach (var move in moves.Where(move => move.Range.Online == true))
        {
            var next = move.Offer.PriceBeside(move.InjectionMw + (side * Tolerance.SlopeMw), side);
            if (side * next < lastButRounding - Tolerance.Dollars(lmp))
            {
                findings.Add(
                    FindingKind.Optimality, move.Id, 0, $"its offer of {next:0.####} was passed over for one of {side * last:0.####}.");
            }
        }

        // The pricing pass lets each offer go a kilowatt further, which can displace one that was used for no more than that.
        var lastNotDisplaced = used.Where(move => move.Mw > 2 * Tolerance.Mw * moves.Length).Max(move => side * move.LastPrice());
        if (lastNotDisplaced is { } least && !(new ClosedRange(least, last!.Value).Excess(side * lmp) <= Tolerance.Dollars(lmp)))
        {
            findings.Add(
                FindingKind.Price, moves[0].Resource.Bus, 0, $"its LMP is {lmp:0.####}, but the last offer used is {side * last:0.####}.");
        }
    }

    /// <summary>One resource's instruction, as a move from its base point.</summary>
    private sealed class Move
    {
        public Move(MarketCase marketCase, Resource resource, MarketResult result)
        {
            Schedule = new ResourceSchedule(marketCase, resource, result.Periods);
            Range = new BalancingRange(marketCase, Schedule);
            Offer = new RankedOffer(resource, Range);
        }

        public ResourceSchedule Schedule { get; }

        public BalancingRange Range { get; }

        public RankedOffer Offer { get; }

        public Resource Resource => Schedule.Resource;

        public string Id => Resource.Id;

        public double InjectionMw => NetInjections.Sign(Resource) * Schedule.Awards[0].EnergyMw;

        public double Mw => Math.Abs(InjectionMw - Range.BaseMw);

        /// <summary>1 where the operator bought from it, and −1 where it sold to it.</summary>
        public int Side => Mw >= Tolerance.Mw ? Math.Sign(InjectionMw - Range.BaseMw) : 0;

        /// <summary>The ranked price of the last MW moved, or of one so far back towards the base point.</summary>
        public double? LastPrice(double backMw = 0) => Offer.PriceBeside(InjectionMw - (Side * backMw), -Side);
    }
}

using Headroom.Audit.Network;
using Headroom.Audit.Resources;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Auctions;

/// <summary>
/// Merit-order real time (docs/merit-order.md). Both runs stand on their own and the result is put together from them. The rules that
/// they are meant to carry out are then checked again, straight from the offers.
/// </summary>
internal static class MeritOrderRules
{
    public static void Check(MarketCase marketCase, MarketResult result, Findings findings)
    {
        var order = new MeritOrder(marketCase);
        var runs = result.EnergyRuns!;
        if (!ResultAudit.CheckRun("selection", order.Selection, runs[0], findings)
            || !ResultAudit.CheckRun("pricing", order.Pricing(runs[0]), runs[1], findings))
        {
            return;
        }

        var merged = order.Merge(runs[0], runs[1]);
        new PublishedFigures(findings, 0, result.Periods[0], merged.Periods[0], "selection").Energy().Flows();
        new PublishedFigures(findings, 0, result.Periods[0], merged.Periods[0], "pricing").NetworkPrices();
        PublishedFigures.ExpectSame(findings, FindingKind.Violation, null, "a violation differs from the selection run's.",
            result.Violations.Select(each => (each.Subject, each)), merged.Violations.Select(each => (each.Subject, each)));
        findings.Expect(FindingKind.Cost, "result", null, "cost", result.Cost, merged.Cost, Tolerance.Dollars(merged.Cost));
        findings.Expect(FindingKind.Cost, "result", null, "bound", result.Bound, merged.Bound, Tolerance.Dollars(merged.Bound));

        Move[] moves = [.. order.Offers.Select(offer => new Move(offer, new ResourceSchedule(marketCase, offer.Resource, result.Periods)))];
        Array.ForEach(moves, move => CheckLimits(marketCase, move, findings));
        if (marketCase.DcLines.Count == 0 && runs.All(IsUncongested)
            && !moves.Any(move => move.Offer.Reach.Online is null && move.Side != 0))
        {
            var topology = new Topology(marketCase);
            foreach (var island in moves.GroupBy(move => topology.ReferenceOf[topology.Buses[move.Offer.Resource.Bus]]))
            {
                CheckOneAuction(result.Periods[0].Buses[marketCase.Buses[island.Key]].Lmp, [.. island], findings);
            }
        }
    }

    private static bool IsUncongested(MarketResult run) =>
        run.Violations.Count == 0 && run.Periods[0].ShadowPrices.All(price => price.Kind == ConstraintKind.Balance);

    private static void CheckLimits(MarketCase marketCase, Move move, Findings findings)
    {
        var schedule = move.Schedule;
        var resource = move.Offer.Resource;
        var mw = schedule.Awards[0].EnergyMw;
        if (CommitmentRules.Held(resource, 0) is var (online, reason) && online != schedule.Online(0))
        {
            findings.Add(FindingKind.Limit, schedule.Id, 0, $"it should be {(online ? "online" : "offline")}, because {reason}.");
        }

        findings.ExpectWithin(
            schedule.Id, 0, "energyMw", mw, schedule.Online(0) ? new(schedule.LeastMw(0), resource.MaxMw[0]) : ClosedRange.Exactly(0));
        if (move.Side == 0)
        {
            return;
        }

        // A limit can force it beyond its ramp, but an instruction never takes it further that way, nor into its regulating range.
        var rising = move.Side == NetInjections.Sign(resource);
        var held = move.Offer.Position;
        var kept = move.Side > 0 ? held.RegulatingUpMw : held.RegulatingDownMw;
        var ramp = schedule.Ramp(0, rising) * marketCase.PeriodMinutes;
        var (lowest, highest) = schedule.Starts(0) ? (null, schedule.StartupMw(0)) : (resource.InitialMw - ramp, resource.InitialMw + ramp);
        var reach = rising
            ? ClosedRange.AtMost(Math.Min(resource.MaxMw[0] - kept, Math.Max(schedule.LeastMw(0), highest ?? mw)))
            : ClosedRange.AtLeast(Math.Max(schedule.MinimumMw(0) + kept, lowest ?? mw));
        findings.ExpectWithin(schedule.Id, 0, "its instruction", mw, reach);
    }

    /// <summary>
    /// With no limit in the way, an island only buys or only sells, in order of price, and the last offer used sets the price.
    /// </summary>
    private static void CheckOneAuction(double lmp, Move[] moves, Findings findings)
    {
        var side = Math.Sign(moves.Sum(move => move.Side * move.Mw));
        foreach (var move in moves.Where(move => side != 0 && move.Side == -side))
        {
            findings.Add(
                FindingKind.Optimality, move.Schedule.Id, 0, $"it is moved against an auction that only {(side > 0 ? "buys" : "sells")}.");
        }

        // The pricing run lets each offer go a kilowatt further, which can displace one that was used for no more than that.
        Move[] used = [.. moves.Where(move => side != 0 && move.Side == side)];
        var last = Last(used, side);
        var sure = Last(used.Where(move => move.Mw > 2 * Tolerance.Mw * moves.Length), side);
        foreach (var move in last is null ? [] : moves.Where(move => move.Offer.Reach.Online == true))
        {
            var next = move.Offer.Next(move.InjectionMw + (side * Tolerance.SlopeMw), above: side > 0)?.PriceAt(
                move.InjectionMw + (side * Tolerance.SlopeMw));
            if (side * next < Last(used, side, Tolerance.SlopeMw) - Tolerance.Dollars(lmp))
            {
                findings.Add(FindingKind.Optimality, move.Schedule.Id, 0,
                    $"its offer of {next:0.####} was passed over for one of {side * last:0.####}.");
            }
        }

        if (sure is { } least && !(new ClosedRange(least, last!.Value).Excess(side * lmp) <= Tolerance.Dollars(lmp)))
        {
            findings.Add(FindingKind.Price, moves[0].Offer.Resource.Bus, 0,
                $"its LMP is {lmp:0.####}, but the last offer used is {side * last:0.####}.");
        }
    }

    /// <summary>The worst price used, negated for a sale.</summary>
    private static double? Last(IEnumerable<Move> used, int side, double backMw = 0) => used.Max(move =>
        side * move.Offer.Next(move.InjectionMw - (side * backMw), above: side < 0)?.PriceAt(move.InjectionMw - (side * backMw)));

    private sealed record Move(BalancingOffer Offer, ResourceSchedule Schedule)
    {
        public double InjectionMw => NetInjections.Sign(Offer.Resource) * Schedule.Awards[0].EnergyMw;

        public double Mw => Math.Abs(InjectionMw - Offer.Reach.BaseMw);

        /// <summary>1 where the operator bought from it, and −1 where it sold to it.</summary>
        public int Side => Mw >= Tolerance.Mw ? Math.Sign(InjectionMw - Offer.Reach.BaseMw) : 0;
    }
}

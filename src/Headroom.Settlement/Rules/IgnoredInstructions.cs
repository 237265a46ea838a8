using Headroom.Market;

namespace Headroom.Settlement;

/// <param name="Mwh">Of injection, beyond the market before.</param>
internal sealed record Instruction(Position Position, Interval When, double Mwh, double Price);

/// <summary>Energy that was instructed and not delivered goes back at the price that it was paid.</summary>
internal static class IgnoredInstructions
{
    /// <summary>A meter this near its schedule, as a share of the net instruction, shows a resource that did not move at all.</summary>
    private const double UnmovedShare = 0.01;

    /// <param name="undoable">The instruction in a segment to which this rule applies, if there is one.</param>
    /// <returns>The MWh of the owner's deviation that this has settled.</returns>
    public static double Settle(MeterWindow window, Meter meter, Metered owned, Func<Segment, Meter, Instruction?> undoable, Pool pool)
    {
        if (owned.Position.Asset.IsLoad || window.Segments.All(segment => undoable(segment, meter) is null))
        {
            return 0;
        }

        var settledMwh = 0.0;
        foreach (var (segments, deviationMwh) in meter.Resolved(window).Where(part => Math.Abs(part.DeviationMwh) > Negligible.Mwh))
        {
            List<Instruction> instructions = [.. segments.Select(segment => undoable(segment, meter)).OfType<Instruction>()];
            foreach (var undone in Undelivered(instructions, deviationMwh).Where(undone => undone.Position.IsHeldLike(owned.Position)))
            {
                var item = Item.For(owned.Position.Coordinator, Charges.UninstructedEnergy, SettlementStage.Meter, undone.When) with
                {
                    Subject = owned.Position.Asset.Id,
                    Detail = LineDetails.NotDelivered,
                    Estimated = owned.Estimated,
                };
                pool.Add(item, -undone.Mwh, undone.Price);
                settledMwh -= undone.Mwh;
            }
        }

        return settledMwh;
    }

    /// <summary>That of co-optimised real time.</summary>
    public static Instruction? CoOptimised(Segment segment, Meter meter)
    {
        if (segment.Last is not { IsSafeguarded: true, Timeframe: Timeframe.RealTime, Case.Balancing: null } cleared)
        {
            return null;
        }

        var owner = meter.OwnerAt(segment.When.Start);
        var mw = (cleared.Positions.GetValueOrDefault(owner.Asset)?.ServedMw ?? 0) - (cleared.Earlier(owner)?.ServedMw ?? 0);
        return Math.Abs(mw) > Negligible.Mw
            ? new Instruction(owner, segment.When, mw * segment.When.Hours, cleared.Lmp(owner.Bus))
            : null;
    }

    /// <summary>A reading cannot say which instructions were ignored, so it is those that it would have paid best to ignore.</summary>
    private static List<Instruction> Undelivered(List<Instruction> instructions, double deviationMwh)
    {
        var netMwh = instructions.Sum(instruction => instruction.Mwh);
        if (Math.Abs(deviationMwh + netMwh) <= UnmovedShare * Math.Abs(netMwh))
        {
            return instructions;
        }

        var sign = -Math.Sign(deviationMwh);
        var leftMwh = Math.Abs(deviationMwh);
        var undelivered = new List<Instruction>();
        foreach (var instruction in instructions.Where(one => Math.Sign(one.Mwh) == sign).OrderByDescending(one => sign * one.Price))
        {
            var mwh = Math.Min(leftMwh, Math.Abs(instruction.Mwh));
            undelivered.Add(instruction with { Mwh = sign * mwh });
            leftMwh -= mwh;
        }

        return undelivered;
    }
}

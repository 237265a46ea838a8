using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Explaining;

/// <summary>What a resource's limits over the whole run, and a battery's target, have to do with its awards.</summary>
internal static class RunLimitAnswers
{
    /// <summary>The opportunity cost of a MWh under its energy limit, in $/MWh.</summary>
    public static double EnergyValue(ExplanationContext context, ResourceSchedule schedule) =>
        -context.Price(ConstraintKind.MaximumEnergy, schedule.Id, later: context.Case.Periods - 1 - context.T);

    /// <summary>The limits that stand in the way of one more run, as a clause; null if none does.</summary>
    public static string? Exhausted(ExplanationContext context, ResourceSchedule schedule)
    {
        var resource = schedule.Resource;
        var reasons = new List<string>();
        if (resource.Commitment?.MaxStarts is { } starts && RunLimits.Starts(schedule) >= starts)
        {
            reasons.Add(starts == 0 ? "it is allowed no start" : $"it has no start left of the {starts} that it is allowed");
        }

        if (resource.MaxEnergyMwh is { } mwh)
        {
            var leftMwh = Math.Max(0, mwh - RunLimits.EnergyMwh(schedule, context.Hours));
            if (leftMwh < context.Hours * resource.MaxMw[context.T])
            {
                reasons.Add($"it has {Words.Figure(leftMwh)} MWh left of its energy limit of {Words.Figure(mwh)} MWh");
            }
        }

        return reasons.Count == 0 ? null : Words.List(reasons);
    }

    public static IEnumerable<Answer> ForTarget(ResourceSchedule schedule)
    {
        if (schedule.Resource.Storage?.TargetMwh is not { } target)
        {
            yield break;
        }

        var level = Words.Figure(schedule.Awards[^1].StoredMwh!.Value);
        var shortMwh = StorageTarget.ShortfallMwh(schedule);
        var price = StorageTarget.Price(schedule);
        var question = $"Why does {schedule.Id} end the run at {level} MWh, with a target of {Words.Figure(target)} MWh?";
        yield return shortMwh < Tolerance.Mw
            ? new Answer(question, $"It meets its target. Each MWh short of it would have cost {Words.Dollars(price)}.", [])
            : new Answer(
                question,
                $"A target is an offer, and no limit. Keeping one more MWh would cost more than its price of {Words.Dollars(price)}, "
                + "or its own limits do not allow it.",
                [new Term(shortMwh * price, $"for ending {Words.Figure(shortMwh)} MWh short", schedule.Id)]);
    }
}

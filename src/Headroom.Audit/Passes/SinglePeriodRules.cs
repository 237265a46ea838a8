using System.Collections;
using Headroom.Audit.Resources;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Passes;

/// <summary>Each period was cleared on that period's figures, from the state in which the published awards left each resource.</summary>
internal static class SinglePeriodRules
{
    public static void Check(MarketCase marketCase, MarketResult result, IReadOnlyList<ClearedPass> passes, Findings findings)
    {
        ResourceSchedule[] schedules = [.. marketCase.Resources.Select(each => new ResourceSchedule(marketCase, each, result.Periods))];
        foreach (var (t, (pass, _)) in passes.Index())
        {
            var expected = marketCase with
            {
                Periods = 1,
                Rules = pass.Case.Rules,
                Settlement = null,
                Resources = [.. schedules.Select(schedule => StartingAt(marketCase, schedule, t))],
            };
            if (!IsPeriodOf(expected, pass.Case, t) || pass.Case.Rules with { PeriodsSingly = true } != marketCase.Rules)
            {
                findings.Add(FindingKind.Shape, "passes", t, "its pass was not cleared on this period's figures and state.");
            }
        }

        var cost = passes.Sum(each => each.Result.Cost);
        findings.Expect(FindingKind.Cost, "result", null, "cost", result.Cost, cost, Tolerance.Dollars(cost));
        if (!(result.Bound <= result.Cost + Tolerance.Dollars(cost)))
        {
            findings.Add(FindingKind.Cost, "result", null, $"bound is {result.Bound:0.####}, which is above the cost.");
        }

        if (result.Violations.Count != passes.Sum(each => each.Result.Violations.Count)
            || result.SelfProvisionCuts.Count != passes.Sum(each => each.Result.SelfProvisionCuts.Count))
        {
            findings.Add(FindingKind.Violation, "result", null, "a violation or a cut is listed in a period that the case does not have.");
        }
    }

    private static Resource StartingAt(MarketCase marketCase, ResourceSchedule schedule, int t)
    {
        var resource = schedule.Resource;
        if (resource.Storage is { } final && t + 1 < marketCase.Periods)
        {
            resource =
                resource with { Storage = final with { FinalMinMwh = null, FinalMaxMwh = null, TargetMwh = null, TargetPrice = null } };
        }

        if (t == 0)
        {
            return resource;
        }

        var hours = marketCase.PeriodMinutes / 60;
        var usedMwh = schedule.Awards.Take(t).Sum(award => award.EnergyMw) * hours;
        var starts = Enumerable.Range(0, t).Count(schedule.Starts);
        var since = schedule.Online(t - 1) ? schedule.OnlineStretch(t - 1).First : 0;
        var onlineHours = ((t - since) * hours) + (since == 0 ? Math.Max(0, schedule.InitialHours) : 0);
        return resource with
        {
            InitialMw = schedule.Awards[t - 1].EnergyMw,
            MaxEnergyMwh = resource.MaxEnergyMwh is { } mwh ? Math.Max(0, mwh - usedMwh) : null,
            Storage = resource.Storage is { } storage ? storage with { InitialMwh = schedule.Awards[t - 1].StoredMwh!.Value } : null,
            Commitment = resource.Commitment is not { } unit ? null : unit with
            {
                InitialHours = schedule.Online(t - 1) ? onlineHours : -schedule.OfflineHours(t),
                MaxStarts = unit.MaxStarts is { } most ? Math.Max(0, most - starts) : null,
            },
        };
    }

    /// <summary>Walks both, field by field.</summary>
    private static bool IsPeriodOf(object? whole, object? one, int t) => (whole, one) switch
    {
        (Series all, Series own) => all[t] == own[0],
        (double figure, double own) => figure == own || Math.Abs(figure - own) <= Tolerance.PublishedMw,
        (null or string or ValueType, _) or (_, null) => Equals(whole, one),
        (IReadOnlyList<bool> all, IReadOnlyList<bool> own) => all[t] == own[0],
        (IReadOnlyList<bool?> all, IReadOnlyList<bool?> own) => all[t] == own[0],
        (IDictionary all, IDictionary own) =>
            all.Count == own.Count && all.Keys.Cast<object>().All(key => IsPeriodOf(all[key], own[key], t)),
        (IEnumerable<object> all, IEnumerable<object> own) =>
            all.Count() == own.Count() && all.Zip(own).All(pair => IsPeriodOf(pair.First, pair.Second, t)),
        _ => whole.GetType().GetProperties().Where(field => field.CanWrite)
            .All(field => IsPeriodOf(field.GetValue(whole), field.GetValue(one), t)),
    };
}

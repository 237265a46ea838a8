using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Bills;

/// <summary>A day's record has all that the other rules look up, and clears no time twice in one market.</summary>
internal static class DayShape
{
    public static bool Holds(DayRecord day, Findings findings)
    {
        var before = findings.Count;
        if (day.Rules.MeterMinutes <= 0)
        {
            findings.Add(FindingKind.Shape, "rules", null, $"meterMinutes is {day.Rules.MeterMinutes}, and must be above 0.");
        }

        foreach (var run in day.Runs)
        {
            CheckRun(run, findings);
        }

        if (findings.Count == before)
        {
            CheckOverlaps(day, findings);
        }

        return findings.Count == before;
    }

    private static void CheckRun(ClearedRun run, Findings findings)
    {
        var own = new Findings();
        var periods = run.Result.Periods;
        var binding = MeterInterval.BindingCount(run);
        if (periods.Count != run.Case.Periods)
        {
            own.Add(FindingKind.Shape, "periods", null, $"the case has {run.Case.Periods} and the result has {periods.Count}.");
        }
        else if (run.FirstBindingPeriod < 0 || binding < 0 || binding > periods.Count - run.FirstBindingPeriod)
        {
            own.Add(FindingKind.Shape, "periods", null, $"the binding periods do not lie within the {periods.Count} of the case.");
        }

        string[] places = [.. run.Case.Resources.Select(resource => resource.Bus).Distinct()];
        foreach (var (t, period) in periods.Index())
        {
            var missing = run.Case.Resources.Select(resource => resource.Id).Where(id => !period.Resources.ContainsKey(id))
                .Concat(run.Case.DcLines.Select(line => line.Id).Where(id => !period.DcLines.ContainsKey(id)))
                .Concat(places.Where(id => !period.Buses.ContainsKey(id) && period.Nodes?.ContainsKey(id) != true))
                .Concat(run.Case.Buses.Take(1).Where(id => !period.Buses.ContainsKey(id)));
            foreach (var id in missing)
            {
                own.Add(FindingKind.Shape, id, t, "it is missing from the result.");
            }
        }

        if (own.Count > 0)
        {
            findings.Add($"in the run that starts at {run.Start.UtcDateTime:yyyy-MM-dd HH:mm}Z", own);
        }
    }

    private static void CheckOverlaps(DayRecord day, Findings findings)
    {
        foreach (var market in day.Runs.GroupBy(run => (run.Timeframe, run.Session)))
        {
            TimeRange[] periods =
            [
                .. market.SelectMany(MeterInterval.BindingPeriods).Select(period => period.When)
                    .Where(when => when.Overlaps(day.Start, day.End))
                    .OrderBy(when => when.Start),
            ];
            foreach (var (_, later) in periods.Zip(periods.Skip(1)).Where(pair => pair.Second.Start < pair.First.End))
            {
                findings.Add(FindingKind.Shape, "runs", null, $"two runs of one market both clear some of {later}.");
            }
        }
    }
}

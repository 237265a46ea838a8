using Headroom.Audit.Network;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Passes;

/// <summary>
/// Each pass's loads keep their proportions and add up to their total less losses: the case's estimate in the first pass, and the first
/// pass's own losses in the second. The result records the second's.
/// </summary>
internal static class ScaledLoadRules
{
    public static void Check(MarketCase marketCase, MarketResult result, IReadOnlyList<ClearedPass> passes, Findings findings)
    {
        var first = passes[0];
        var scaled = marketCase.LoadTotals.SelectMany(total => total.Loads).ToHashSet();
        foreach (var (pass, _) in passes)
        {
            var restored = pass.Case with { Loads = marketCase.Loads, LoadTotals = marketCase.LoadTotals };
            DerivedCase.ExpectOriginal(marketCase, pass, restored, findings);
            if (!marketCase.Loads.SequenceEqual(pass.Case.Loads.Zip(marketCase.Loads, (used, given) =>
                scaled.Contains(given.Id) ? used with { Mw = given.Mw } : used)))
            {
                findings.Add(FindingKind.Shape, "passes", null, $"the {pass.Name} pass changes a load that is not scaled.");
            }
        }

        foreach (var (t, period) in result.Periods.Index())
        {
            foreach (var total in marketCase.LoadTotals)
            {
                CheckScaling(marketCase, first.Pass, total, t, total.LossesMw[t], findings);
                var lossesMw = Losses(first.Pass.Case, first.Result, t, total.Region);
                CheckScaling(marketCase, passes[1].Pass, total, t, lossesMw, findings);
            }

            var recorded = period.LoadsMw ?? new Dictionary<string, double>();
            ResultShape.ExpectKeys(findings, t, "loadsMw", recorded, scaled);
            foreach (var load in passes[1].Pass.Case.Loads.Where(load => recorded.ContainsKey(load.Id)))
            {
                findings.Expect(FindingKind.Quantity, load.Id, t, "its entry in loadsMw", recorded[load.Id], load.Mw[t], 0);
            }
        }
    }

    /// <summary>Recorded loads are what is settled, so a case that scales none must have none.</summary>
    public static void ExpectNoneUnasked(MarketCase marketCase, MarketResult result, Findings findings)
    {
        if (marketCase.LoadTotals.Count == 0 && result.Periods.Any(period => period.LoadsMw is not null))
        {
            findings.Add(FindingKind.Shape, "loadsMw", null, "the result records scaled loads, but the case scales none.");
        }
    }

    private static void CheckScaling(MarketCase marketCase, Pass pass, LoadTotal total, int t, double lossesMw, Findings findings)
    {
        var members = total.Loads.ToHashSet();
        var loads = marketCase.Loads.Zip(pass.Case.Loads, (given, used) => (given.Id, GivenMw: given.Mw[t], UsedMw: used.Mw[t]))
            .Where(load => members.Contains(load.Id)).ToList();
        var givenMw = loads.Sum(load => load.GivenMw);
        foreach (var load in loads)
        {
            var expected = givenMw > 0 ? Math.Max(0, total.TotalMw[t] - lossesMw) * load.GivenMw / givenMw : 0;
            findings.ExpectMw(load.Id, t, $"its MW in the {pass.Name} pass", load.UsedMw, expected);
        }
    }

    /// <summary>What is left of all that is put in and taken out at a region's buses, with each line's flow as it is sent.</summary>
    private static double Losses(MarketCase marketCase, MarketResult result, int t, string region)
    {
        var period = result.Periods[t];
        var flows = marketCase.Branches.Select(line => (line.From, line.To, period.Branches[line.Id].FlowMw))
            .Concat(marketCase.DcLines.Select(line => (line.From, line.To, period.DcLines[line.Id].FlowMw)));
        var broken = result.Violations.Where(each => each.Period == t + 1).ToLookup(each => each.Kind);
        (string Location, double Mw)[] injections =
        [
            .. marketCase.Resources.Select(each => (each.Bus, NetInjections.Sign(each) * period.Resources[each.Id].EnergyMw)),
            .. marketCase.Loads.Select(load => (load.Bus, -load.Mw[t])),
            .. flows.SelectMany(line => new[] { (line.From, -line.FlowMw), (line.To, line.FlowMw) }),
            .. broken[ConstraintKind.UnservedEnergy].Select(each => (each.Subject, each.Mw)),
            .. broken[ConstraintKind.SurplusEnergy].Select(each => (each.Subject, -each.Mw)),
        ];
        var buses = (marketCase.Regions.FirstOrDefault(each => each.Id == region)?.Buses ?? marketCase.Buses).ToHashSet();
        var nodes = new NodeWeights(marketCase);
        return injections.Sum(each => each.Mw * nodes.Mean(each.Location, t, bus => buses.Contains(bus) ? 1 : 0));
    }
}

using Headroom.Audit.Resources;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Passes;

/// <summary>
/// The reliability pass serves the forecast with the market's commitment and no virtual bid, at the cost of being online alone, and the
/// result marks exactly the slow units that it adds. The published awards and prices are audited as the market pass's own.
/// </summary>
internal static class ReliabilityRules
{
    /// <summary>Dollars for a MW: above every token price, and the least that a unit counts as asking for an hour online.</summary>
    private const double Token = 0.04;

    public static void Check(MarketCase marketCase, MarketResult result, IReadOnlyList<ClearedPass> passes, Findings findings)
    {
        DerivedCase.ExpectOriginal(marketCase, passes[0].Pass, passes[0].Pass.Case, findings);
        var run = passes.ElementAtOrDefault(1);
        var byReliability = (result.Mitigated ?? []).Where(entry => entry.Cause == MitigationCause.Reliability)
            .Select(entry => (entry.Resource, T: entry.Period - 1)).ToList();
        var byMarket = (passes[0].Result.Mitigated ?? []).Select(entry => (entry.Resource, T: entry.Period - 1)).ToHashSet();
        foreach (var (index, unit) in marketCase.Resources.Index())
        {
            var test = new OfferTest(marketCase, unit);
            foreach (var (t, award) in result.Periods.Select(period => period.Resources[unit.Id]).Index())
            {
                var isAdded = IsSlow(marketCase, unit) && !award.Online && run?.Result.Periods[t].Resources[unit.Id].Online == true;
                if (isAdded != (award.ReliabilityCommitted == true))
                {
                    findings.Add(FindingKind.Quantity, unit.Id, t, "reliabilityCommitted differs from what the reliability pass adds.");
                }

                var isListed = isAdded && test.Failures(t, 0).Any()
                    && (byMarket.Contains((unit.Id, t)) || byReliability.Remove((unit.Id, t)));
                if (isAdded && !isListed && test.Failures(t, OfferTest.Doubt).Any())
                {
                    findings.Add(FindingKind.Price, unit.Id, t, "it is added and fails the conduct test, but is not mitigated.");
                }
            }

            if (run is not null)
            {
                bool IsReplaced(int t) => byMarket.Contains((unit.Id, t)) || !result.Periods[t].Resources[unit.Id].Online;
                var offer = MitigatedOffers.Test(marketCase, unit, IsReplaced)?.Offer ?? unit;
                test.Expect(offer, IsReplaced, run.Pass.Name, findings);
                CheckOffer(result, offer, run.Pass.Case.Resources[index], findings);
            }
        }

        foreach (var (id, t) in byReliability)
        {
            findings.Add(FindingKind.Price, id, t, "it is listed as mitigated, but was not added on an offer that fails.");
        }

        if (run is null)
        {
            ExpectNothingToAdd(marketCase, result, findings);
        }
        else
        {
            CheckCase(marketCase, result, run.Pass, findings);
        }
    }

    /// <summary>A mark holds a unit online and has it paid, so a case without the pass must have none.</summary>
    public static void ExpectNoneUnasked(MarketCase marketCase, MarketResult result, Findings findings)
    {
        if (marketCase.Rules.ReliabilityCommitment != true && (result.ReliabilityRun is not null
            || result.Periods.SelectMany(period => period.Resources.Values).Any(award => award.ReliabilityCommitted == true)))
        {
            findings.Add(FindingKind.Shape, "reliabilityCommitted", null, "the result records a pass that its rules do not have.");
        }
    }

    private static bool IsSlow(MarketCase marketCase, Resource unit) => unit is { Kind: ResourceKind.Generator, Commitment: { } commitment }
        && (commitment.StartMinutes ?? double.PositiveInfinity) > marketCase.Rules.LaterStartLimitMinutes();

    private static void ExpectNothingToAdd(MarketCase marketCase, MarketResult result, Findings findings)
    {
        var awards = result.Periods.SelectMany((period, t) =>
            marketCase.Resources.Select(unit => (unit, t, Award: period.Resources[unit.Id])));
        var hasSpare = awards.Any(each =>
            IsSlow(marketCase, each.unit) && !each.Award.Online && each.unit.Commitment!.FixedOnline?[each.t] != false);
        var differs = result.Violations.Count > 0
            || awards.Any(each => each.unit.Virtual && each.Award.EnergyMw != 0)
            || result.Periods.Where((period, t) => marketCase.Loads.Any(load => ForecastMw(load, period, t) != period.MwOf(load, t))).Any();
        if ((hasSpare && differs) || result.ReliabilityRun is not null)
        {
            findings.Add(FindingKind.Shape, "reliabilityRun", null, "a result has it exactly when the pass could add a unit.");
        }
    }

    private static double ForecastMw(Load load, PeriodResult period, int t) => load.ForecastMw?[t] ?? period.MwOf(load, t);

    private static void CheckCase(MarketCase marketCase, MarketResult result, Pass pass, Findings findings)
    {
        var restored = pass.Case with
        {
            Loads = marketCase.Loads,
            LoadTotals = marketCase.LoadTotals,
            DcLines = marketCase.DcLines,
            Resources = marketCase.Resources,
            Settlement = marketCase.Settlement,
        };
        DerivedCase.ExpectOriginal(marketCase, pass, restored, findings);
        foreach (var (t, period) in result.Periods.Index())
        {
            foreach (var (load, served) in marketCase.Loads.Zip(pass.Case.Loads))
            {
                findings.ExpectMw(load.Id, t, "its MW in the reliability pass", served.Mw[t], ForecastMw(load, period, t));
            }
        }
    }

    private static void CheckOffer(MarketResult result, Resource offer, Resource used, Findings findings)
    {
        foreach (var (t, award) in result.Periods.Select(period => period.Resources[offer.Id]).Index())
        {
            var isHeld = offer is { HourlyBlock: true, Kind: ResourceKind.Generator };
            var mostMw = offer.Virtual ? 0 : isHeld ? award.EnergyMw : offer.MaxMw[t];
            findings.ExpectMw(offer.Id, t, "its maximum in the reliability pass", used.MaxMw[t], mostMw);
            if (isHeld)
            {
                findings.ExpectMw(offer.Id, t, "its minimum in the reliability pass", used.MinMw[t], award.EnergyMw);
            }

            if (used.Energy.Any(step => Math.Abs(step.Price[t]) > Token)
                || (award.Online && used.Commitment is { } kept && kept.FixedOnline?[t] != true))
            {
                findings.Add(FindingKind.Shape, offer.Id, t, "the reliability pass prices its energy, or does not keep it online.");
            }

            if (offer is { Kind: ResourceKind.Demand, Virtual: false })
            {
                findings.ExpectMw(offer.Id, t, "what it takes in the reliability pass", used.SelfScheduleMw[t], award.EnergyMw);
            }
            else if (offer.Commitment is { } unit)
            {
                var cost = unit.NoLoadCost[t] + new OfferCurve(offer, t).Area(0, Math.Max(0, offer.MinMw[t]));
                var least = Token * Math.Max(1, offer.MaxMw[t] - Math.Min(0, offer.MinMw[t]));
                var expected = Math.Min(CaseLimits.Price, Math.Max(least, cost));
                findings.ExpectPrice(offer.Id, t, "its cost online in the reliability pass", used.Commitment!.NoLoadCost[t], expected);
                findings.ExpectPrice(offer.Id, t, "its start in the reliability pass", used.Commitment.StartupCost[t], unit.StartupCost[t]);
            }
        }
    }
}

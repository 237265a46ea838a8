using Headroom.Audit.Resources;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Passes;

/// <summary>
/// Extended and convex-hull prices (docs/formulation.md). What is published is the first pass's MW at the second's prices, and the second
/// was cleared on the offers that the rule describes.
/// </summary>
internal static class ExtendedPricingRules
{
    public static void Check(MarketCase marketCase, MarketResult result, IReadOnlyList<ClearedPass> passes, Findings findings)
    {
        var dispatch = passes[0];
        var relaxed = passes[1];
        foreach (var (t, published) in result.Periods.Index())
        {
            new PublishedFigures(findings, t, published, dispatch).Energy().Flows().ReserveMw().ConstraintValues();
            new PublishedFigures(findings, t, published, relaxed).NetworkPrices().ReservePrices().ConstraintPrices();
        }

        DerivedCase.ExpectOriginal(marketCase, dispatch.Pass, dispatch.Pass.Case, findings);
        if (marketCase.Rules.Pricing == PricingMethod.ConvexHull)
        {
            DerivedCase.ExpectOriginal(marketCase, relaxed.Pass, relaxed.Pass.Case, findings);
            foreach (var (t, period) in relaxed.Result.Periods.Index())
            {
                new PublishedFigures(findings, t, period, dispatch).Energy().Flows().ReserveMw();
            }

            return;
        }

        DerivedCase.ExpectOriginal(marketCase, relaxed.Pass, relaxed.Pass.Case with { Resources = marketCase.Resources }, findings);
        foreach (var (resource, priced) in marketCase.Resources.Zip(relaxed.Pass.Case.Resources))
        {
            CheckOffer(marketCase, new ResourceSchedule(marketCase, resource, dispatch.Result.Periods), priced, findings);
        }
    }

    /// <param name="priced">The resource as the relaxed pass saw it.</param>
    private static void CheckOffer(MarketCase marketCase, ResourceSchedule schedule, Resource priced, Findings findings)
    {
        var resource = schedule.Resource;
        var offlineUnitsTakePart = marketCase.Rules.Pricing == PricingMethod.Extended;
        var isRelaxed = resource is { Kind: ResourceKind.Generator, Commitment.MustRun: false }
            && (offlineUnitsTakePart || schedule.Awards.Any(award => award.Online));
        var canNeverRun = resource.Commitment?.MaxStarts == 0 && !schedule.Online(-1);
        for (var t = 0; t < marketCase.Periods; t++)
        {
            var couldRun = isRelaxed && offlineUnitsTakePart && !canNeverRun && resource.Commitment!.FixedOnline?[t] != false;
            var takesPart = schedule.Online(t) || couldRun;
            var runs = priced.Commitment is null || priced.Commitment.FixedOnline?[t] == true;
            var expectedMw = takesPart ? resource.MaxMw[t] : 0;

            // Reserve held offline stays as it was awarded, and the unit keeps the capacity for just that.
            var reservedMw = isRelaxed && !takesPart ? schedule.Holdings.Sum(holding => holding.Awards[t].Mw) : 0;
            findings.ExpectMw(schedule.Id, t, "its maximum in the relaxed pass", runs ? priced.MaxMw[t] - reservedMw : 0, expectedMw);
            if (!takesPart)
            {
                continue;
            }

            var leastMw = !isRelaxed ? resource.MinMw[t] : schedule.Online(t) ? Math.Min(0, resource.MinMw[t]) : 0;
            findings.ExpectMw(schedule.Id, t, "its minimum in the relaxed pass", priced.MinMw[t], leastMw);

            // price′ = price + (start-up cost per hour + no-load cost) ÷ maxMw
            var adder = isRelaxed && resource.MaxMw[t] > 0 ? FixedCostPerHour(marketCase, schedule, t) / resource.MaxMw[t] : 0;
            foreach (var (offered, step) in resource.Energy.Zip(priced.Energy))
            {
                const string Field = "its offer in the relaxed pass";
                findings.ExpectPrice(schedule.Id, t, Field, step.Price[t], offered.Price[t] + adder);
                findings.ExpectPrice(
                    schedule.Id, t, Field, (step.EndPrice ?? step.Price)[t], (offered.EndPrice ?? offered.Price)[t] + adder);
            }
        }
    }

    /// <summary>A start is spread over the hours online that it begins, and one that was not made over the minimum up time.</summary>
    private static double FixedCostPerHour(MarketCase marketCase, ResourceSchedule schedule, int t)
    {
        var unit = schedule.Resource.Commitment!;
        var hours = marketCase.PeriodMinutes / 60;
        var noLoad = Math.Max(0, unit.NoLoadCost[t]);
        if (!schedule.Online(t))
        {
            return noLoad + (schedule.StartupCost(t) / Math.Max(hours, unit.MinUpHours));
        }

        var (first, last) = schedule.OnlineStretch(t);
        return noLoad + (schedule.Starts(first) ? schedule.StartupCost(first) / ((last - first + 1) * hours) : 0);
    }
}

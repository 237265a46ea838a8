namespace Headroom.Market.Passes;

/// <summary>
/// The definition of extended prices: the case in which each unit may run at any fraction of its commitment, and so spreads its start-up
/// and no-load costs over its maximum output.
/// </summary>
internal static class RelaxedCommitment
{
    /// <summary>The case whose marginal prices are the extended prices of a dispatch.</summary>
    public static MarketCase Of(MarketCase marketCase, IReadOnlyList<PeriodResult> dispatch) => marketCase with
    {
        Rules = marketCase.Rules with { Pricing = PricingMethod.Marginal },
        Resources = [.. marketCase.Resources.Select(resource => IsRelaxed(marketCase, resource, dispatch)
            ? Relax(marketCase, resource, resource.Commitment!, [.. dispatch.Select(period => period.Resources[resource.Id])])
            : Hold(resource, [.. dispatch.Select(period => (bool?)period.Resources[resource.Id].Online)]))],
    };

    private static bool IsRelaxed(MarketCase marketCase, Resource resource, IReadOnlyList<PeriodResult> dispatch) =>
        resource is { Kind: ResourceKind.Generator, Commitment.MustRun: false }
        && (marketCase.Rules.Pricing == PricingMethod.Extended || dispatch.Any(period => period.Resources[resource.Id].Online));

    private static Resource Hold(Resource resource, bool?[] online) =>
        resource.Commitment is null ? resource : resource with { Commitment = resource.Commitment with { FixedOnline = online } };

    private static Resource Relax(MarketCase marketCase, Resource unit, Commitment commitment, Award[] awards)
    {
        Series Each(Func<int, double> value) => Series.From(marketCase.Periods, value);
        var canRun = commitment.MaxStarts != 0 || unit.InitialHours() > 0;
        bool TakesPart(int t) =>
            awards[t].Online || (marketCase.Rules.Pricing == PricingMethod.Extended && canRun && commitment.FixedOnline?[t] != false);

        var fixedCosts = FixedCostsPerHour(marketCase, unit, commitment, awards);
        Series Raised(Series price) => Each(t => price[t] + (unit.MaxMw[t] > 0 ? fixedCosts[t] / unit.MaxMw[t] : 0));

        // The dispatch itself must stay possible, with its starts, its stops and the reserve that it holds offline.
        var responses = marketCase.Products.Select(product => product.ResponseMinutes).Append(marketCase.PeriodMinutes).Min();
        bool Steady(int t) => awards[t].Online && (t > 0 ? awards[t - 1].Online : unit.InitialHours() > 0);
        Series? Widened(Series? ramp) => ramp is { } rate
            ? Each(t => Steady(t) ? rate[t] : Math.Max(rate[t], Math.Max(unit.MaxMw[t], Before(t)) / responses))
            : null;
        double Before(int t) => t > 0 ? unit.MaxMw[t - 1] : unit.InitialMw ?? 0;

        return unit with
        {
            Commitment = null,
            MinMw = Each(t => awards[t].Online ? Math.Min(0, unit.MinMw[t]) : 0),
            MaxMw = Each(t => TakesPart(t) ? unit.MaxMw[t] : awards[t].Reserves.Values.Sum(reserve => reserve.Mw)),
            SelfScheduleMw = Each(t => awards[t].Online ? unit.SelfScheduleMw[t] : 0),
            RampMwPerMinute = Widened(unit.RampMwPerMinute),
            RampDownMwPerMinute = Widened(unit.RampDownMwPerMinute),
            Energy = [.. unit.Energy.Select(step => step with
            {
                Price = Raised(step.Price),
                EndPrice = step.EndPrice is { } end ? Raised(end) : null,
            })],
            Reserves = unit.Reserves.ToDictionary(offer => offer.Key, offer => offer.Value with
            {
                // Reserve held offline stays as it was awarded: a unit that is not running cannot be asked to spin.
                SelfProvidedMw =
                    Each(t => awards[t].Online ? awards[t].Reserves[offer.Key].SelfProvidedMw : awards[t].Reserves[offer.Key].Mw),
                Mw = Each(t => awards[t].Online ? offer.Value.Mw[t] : 0),
                Steps = [.. offer.Value.Steps.Select(step => step with { Mw = Each(t => awards[t].Online ? step.Mw[t] : 0) })],
            }),
        };
    }

    /// <summary>A start is spread over the run that it begins; one that was not made, over the minimum up time.</summary>
    private static double[] FixedCostsPerHour(MarketCase marketCase, Resource unit, Commitment commitment, Award[] awards)
    {
        var hours = marketCase.PeriodMinutes / 60;
        var costs = new double[awards.Length];
        var offlineHours = Math.Max(0, -unit.InitialHours());
        var startPerHour = 0.0;
        for (var t = 0; t < awards.Length; t++)
        {
            var start = commitment.StartupCostAfter(offlineHours, t);
            if (!awards[t].Online)
            {
                startPerHour = start / Math.Max(hours, commitment.MinUpHours);
            }
            else if (offlineHours > 0)
            {
                startPerHour = start / (hours * awards.Skip(t).TakeWhile(award => award.Online).Count());
            }

            offlineHours = awards[t].Online ? 0 : offlineHours + hours;
            costs[t] = startPerHour + Math.Max(0, commitment.NoLoadCost[t]);
        }

        return costs;
    }
}

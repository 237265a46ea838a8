namespace Headroom.Operations;

/// <summary>Makes a case one of the merit order. It trades no reserve, so the awards of the markets before it stand.</summary>
internal static class BalancingInRun
{
    public static bool AppliesTo(Run run, Rulebook rulebook) =>
        run.IsDeviationMarket() || (run.Timeframe == Timeframe.RealTime && rulebook.RealTime?.Dispatch == RealTimeDispatch.MeritOrder);

    public static MarketCase Of(Run run, MarketCase marketCase, Rulebook rulebook, IEnumerable<ResourceHandover> resources)
    {
        var taking = marketCase.Resources.Select(resource => resource.Id).ToHashSet();
        var positions = from resource in resources
                        where taking.Contains(resource.Registration.Id)
                        let plan = ResourceSchedule.Before(run, resource.Schedules)
                        let earlier = InitialConditions.ScheduleAt(plan, run.Start)
                        where earlier is not null
                        let holding = InitialConditions.ScheduleAt(ResourceSchedule.WithoutDeviations(plan), run.Start) ?? earlier
                        let position = Position(rulebook, holding.Value, holding.PeriodAt(run.Start)) with
                        {
                            ScheduledMw = earlier.Value.Mw[earlier.PeriodAt(run.Start)],
                        }
                        select (resource.Registration.Id, ReserveEnergyBids.Apply(run, rulebook, position, plan));
        return marketCase with
        {
            Rules = new MarketRules { EveryOutage = marketCase.Rules.EveryOutage },
            Products = [],
            Resources = [.. marketCase.Resources.Select(resource => resource with { Reserves = new Dictionary<string, ReserveOffer>() })],
            Balancing = new Balancing { Positions = positions.ToDictionary() },
        };
    }

    private static BalancingPosition Position(Rulebook rulebook, ResourceSchedule schedule, int period)
    {
        double Held(Product product) => schedule.HeldMw?.GetValueOrDefault(product.Id)[period] ?? 0;
        var kinds = rulebook.Products.Where(product => Held(product) > 0)
            .ToLookup(product => (product.Direction, Automatic: rulebook.Settlement.AutomaticProducts.Contains(product.Id)));
        return new BalancingPosition
        {
            RegulatingUpMw = kinds[(ReserveDirection.Up, true)].Sum(Held),
            RegulatingDownMw = kinds[(ReserveDirection.Down, true)].Sum(Held),
            Reserves = [.. kinds[(ReserveDirection.Up, false)].Select(product => new CallableReserve
            {
                Product = product.Id,
                Mw = Held(product),
                ReplacementPrice = rulebook.RealTime?.ReplacedProducts.Contains(product.Id) == true
                    ? Math.Clamp(schedule.Prices.GetValueOrDefault(product.Id)[period], 0, CaseLimits.Price)
                    : 0,
            })],
        };
    }
}

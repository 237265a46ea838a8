namespace Headroom.Operations;

/// <summary>
/// A run that sees only a short way ahead would empty a storage resource. So the level that day-ahead or the last intraday session
/// planned is its target, at a price below that of any shortage: the plan gives way before load is shed or reserve falls short.
/// </summary>
internal static class StoragePlan
{
    /// <summary>The target's price, as a share of what the cheapest shortage would pay for the same stored energy.</summary>
    private const double ShareOfShortage = 0.9;

    /// <summary>Sets the target's level. Its price waits for <see cref="Priced"/>.</summary>
    public static Resource Apply(Run run, Resource resource, IReadOnlyList<Timed<ResourceSchedule>> plan)
    {
        var periods = Enumerable.Range(0, run.Periods);
        var storage = resource.Storage!;
        storage = storage with { InitialMwh = Math.Clamp(storage.InitialMwh, 0, periods.Max(t => storage.MaxMwh[t])) };
        if (run.Timeframe == Timeframe.DayAhead)
        {
            return resource with { Storage = storage };
        }

        var toDaysEnd = ResourceSchedule.WithoutDeviations(plan)
            .Where(schedule => schedule.Value.Timeframe == Timeframe.DayAhead || schedule.Value.Session is not null).ToList();
        var plannedMwh = periods.Select(t => InitialConditions.Scheduled(toDaysEnd, run.StartOf(t + 1))?.StoredMwh)
            .LastOrDefault(mwh => mwh is not null);
        var targetMwh = plannedMwh is { } level ? Math.Clamp(level, 0, storage.MaxMwh[run.Periods - 1]) : default(double?);
        return resource with
        {
            Storage =
                storage with { TargetMwh = targetMwh, TargetPrice = targetMwh is null ? null : 0, FinalMinMwh = null, FinalMaxMwh = null },
        };
    }

    /// <summary>Prices each target, once the case has its requirements.</summary>
    public static MarketCase Priced(MarketCase marketCase)
    {
        var periods = Enumerable.Range(0, marketCase.Periods);
        var shortagePrices = marketCase.Requirements.Where(need => need.MinMw is not null).Select(need => need.Shortage[0].Price)
            .Concat(marketCase.ZoneEvents.Select(need => need.ShortagePrice))
            .Append(marketCase.Penalties.UnservedEnergy)
            .Append(marketCase.Penalties.Overload);
        var cheapest = shortagePrices.SelectMany(price => periods.Select(t => price[t])).Where(price => price > 0).DefaultIfEmpty().Min();
        Resource WithPrice(Resource resource) => resource.Storage is not { TargetMwh: not null } storage ? resource : resource with
        {
            Storage = storage with { TargetPrice = ShareOfShortage * cheapest * periods.Min(t => storage.DischargeEfficiency[t]) },
        };
        return marketCase with { Resources = [.. marketCase.Resources.Select(WithPrice)] };
    }
}

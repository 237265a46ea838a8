namespace Headroom.Operations;

/// <summary>The network and regions in effect for a run, on its periods and with its line outages.</summary>
internal static class GridInRun
{
    public static MarketCase Of(Run run, MarketRegister register, Rulebook rulebook, IEnumerable<LineOutage> outages)
    {
        // With no network the case is not valid, and the run is held with that finding.
        var version = register.NetworkAt(run.Start) ?? run.Throughout(new Network { Buses = [] });
        var grid = version.Value.ToCase(rulebook, run.Periods);
        var periods = PeriodValues.Of(run, version);
        Series On(Series series) => series.Length is null ? series : periods.Of(_ => series);
        Series? OnIfAny(Series? series) => series is { } given ? On(given) : default(Series?);

        var buses = grid.Buses.ToHashSet();
        return WithOutages(run, outages.ToLookup(outage => outage.Branch), grid with
        {
            PeriodMinutes = run.PeriodMinutes,
            Branches =
            [
                .. grid.Branches.Select(branch => branch with
                {
                    LimitMw = OnIfAny(branch.LimitMw),
                    EmergencyLimitMw = OnIfAny(branch.EmergencyLimitMw),
                    OverloadPrice = OnIfAny(branch.OverloadPrice),
                }),
            ],
            DcLines = [.. grid.DcLines.Select(dc => dc with { MinMw = OnIfAny(dc.MinMw), MaxMw = On(dc.MaxMw), Price = On(dc.Price) })],
            Interfaces = [.. grid.Interfaces.Select(limit => limit with { MinMw = OnIfAny(limit.MinMw), MaxMw = OnIfAny(limit.MaxMw) })],
            Losses = grid.Losses is not { } losses ? null : losses with
            {
                Factors = losses.Factors.ToDictionary(bus => bus.Key, bus => On(bus.Value)),
                OffsetsMw = losses.OffsetsMw.ToDictionary(bus => bus.Key, bus => On(bus.Value)),
            },
            Penalties = grid.Penalties with
            {
                UnservedEnergy = On(grid.Penalties.UnservedEnergy),
                SurplusEnergy = On(grid.Penalties.SurplusEnergy),
                Overload = On(grid.Penalties.Overload),
                ResourceLimit = On(grid.Penalties.ResourceLimit),
            },
            Regions =
            [
                .. register.Regions.Select(region => region.Value with
                {
                    Buses = [.. region.Value.Buses.Where(buses.Contains)],
                    ImportLimitMw = PeriodValues.Of(run, region).Limit(value => value.ImportLimitMw),
                }),
            ],
        });
    }

    /// <summary>A case has one topology, so a branch that is out for any part of the binding periods is out for the whole run.</summary>
    private static MarketCase WithOutages(Run run, ILookup<string, LineOutage> outages, MarketCase grid)
    {
        var open = outages.Where(own => own.Any(outage => outage.LimitMw is null && outage.Overlaps(run.Start, run.BindingEnd())))
            .Select(own => own.Key).ToHashSet();
        Series? Derated(Branch branch, Series? limit)
        {
            var derates = outages[branch.Id].Where(outage => outage.LimitMw is not null && outage.Overlaps(run.Start, run.End())).ToList();
            return derates.Count == 0 ? limit : Series.From(run.Periods, t => derates
                .Where(derate => derate.Overlaps(run.StartOf(t), run.StartOf(t + 1)))
                .Select(derate => derate.LimitMw!.Value).Append(limit?[t] ?? CaseLimits.Mw).Min());
        }

        return outages.Count == 0 ? grid : grid with
        {
            Branches =
            [
                .. grid.Branches.Where(branch => !open.Contains(branch.Id)).Select(branch => branch with
                {
                    LimitMw = Derated(branch, branch.LimitMw),
                    EmergencyLimitMw = branch.EmergencyLimitMw is null ? null : Derated(branch, branch.EmergencyLimitMw),
                }),
            ],
            Contingencies =
            [
                .. grid.Contingencies.Select(lost => lost with { Branches = [.. lost.Branches.Except(open)] })
                    .Where(lost => lost.Branches.Count > 0),
            ],
            Interfaces =
            [
                .. grid.Interfaces.Select(limit => limit with { Branches = limit.Branches.ExceptBy(open, term => term.Key).ToDictionary() })
                    .Where(limit => limit.Branches.Count > 0),
            ],
        };
    }
}

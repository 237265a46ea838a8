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

        var buses = grid.Buses.ToHashSet();
        return WithOutages(run, outages.ToLookup(outage => outage.Branch), grid with
        {
            PeriodMinutes = run.PeriodMinutes,
            Nodes = [.. register.NodesAt(run.Start).Select(node => OnRun(run, node))],
            Branches =
            [
                .. grid.Branches.Select(branch => branch.WithEachSeries(On) with
                {
                    InService = branch.InService is { } states ? periods.List((_, t) => states[Math.Min(t, states.Count - 1)]) : null,
                }),
            ],
            DcLines = [.. grid.DcLines.Select(line => line.WithEachSeries(On))],
            Interfaces = [.. grid.Interfaces.Select(limit => limit.WithEachSeries(On))],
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
                UndeliveredReserve = grid.Penalties.UndeliveredReserve is { } penalty ? On(penalty) : default(Series?),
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

    /// <summary>A branch is out, or derated, in each period that its outage touches. One that is out throughout leaves the case.</summary>
    private static MarketCase WithOutages(Run run, ILookup<string, LineOutage> outages, MarketCase grid)
    {
        var periods = Enumerable.Range(0, run.Periods);
        IEnumerable<LineOutage> During(string branch, int t) =>
            outages[branch].Where(one => one.Overlaps(run.StartOf(t), run.StartOf(t + 1)));
        bool IsOut(string branch, int t) => During(branch, t).Any(outage => outage.LimitMw is null);
        Series? Derated(string branch, Series? limit) => !periods.Any(t => During(branch, t).Any(outage => outage.LimitMw is not null))
            ? limit
            : Series.From(run.Periods, t => During(branch, t).Min(outage => outage.LimitMw) is { } derated
                ? Math.Min(derated, limit?[t] ?? CaseLimits.Mw)
                : limit?[t] ?? CaseLimits.Mw);
        Branch Limited(Branch branch) => !outages.Contains(branch.Id) ? branch : branch with
        {
            LimitMw = Derated(branch.Id, branch.LimitMw),
            EmergencyLimitMw = branch.EmergencyLimitMw is null ? null : Derated(branch.Id, branch.EmergencyLimitMw),
            ReverseLimitMw = branch.ReverseLimitMw is null ? null : Derated(branch.Id, branch.ReverseLimitMw),
            ReverseEmergencyLimitMw = branch.ReverseEmergencyLimitMw is null ? null : Derated(branch.Id, branch.ReverseEmergencyLimitMw),
            InService = periods.Any(t => IsOut(branch.Id, t))
                ? [.. periods.Select(t => branch.IsInService(t) && !IsOut(branch.Id, t))]
                : branch.InService,
        };

        var open = outages.Select(own => own.Key).Where(branch => periods.All(t => IsOut(branch, t))).ToHashSet();
        return outages.Count == 0 ? grid : grid with
        {
            Branches = [.. grid.Branches.Where(branch => !open.Contains(branch.Id)).Select(Limited)],
            Contingencies =
            [
                .. grid.Contingencies.Select(lost => lost with { Branches = [.. lost.Branches.Except(open)] })
                    .Where(lost => lost.Branches.Count > 0 || lost.LosesSupply()),
            ],
            Interfaces =
            [
                .. grid.Interfaces.Select(limit => limit with { Branches = limit.Branches.ExceptBy(open, term => term.Key).ToDictionary() })
                    .Where(limit => limit.Branches.Count > 0),
            ],
        };
    }

    private static PricingNode OnRun(Run run, Timed<PricingNode> node)
    {
        var periods = PeriodValues.Of(run, node);
        return node.Value with { Weights = node.Value.Weights.ToDictionary(bus => bus.Key, bus => periods.Of(_ => bus.Value)) };
    }
}

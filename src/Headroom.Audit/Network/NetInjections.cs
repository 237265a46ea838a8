using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>What each bus puts into the AC grid.</summary>
internal static class NetInjections
{
    /// <summary>1 if a resource's MW are put in, and −1 if they are taken out.</summary>
    public static int Sign(Resource resource) => resource.Kind == ResourceKind.Demand ? -1 : 1;

    /// <summary>Period → bus → MW, with DC lines, unserved energy and surplus energy.</summary>
    public static double[][] Of(MarketCase marketCase, MarketResult result, Topology topology)
    {
        double[][] injections = [.. result.Periods.Select((period, t) => Scheduled(marketCase, period, t, topology))];
        foreach (var violation in
            result.Violations.Where(each => each.Kind is ConstraintKind.UnservedEnergy or ConstraintKind.SurplusEnergy))
        {
            if (topology.Buses.TryGetValue(violation.Subject, out var bus)
                && injections.ElementAtOrDefault(violation.Period - 1) is { } period)
            {
                period[bus] += violation.Kind == ConstraintKind.UnservedEnergy ? violation.Mw : -violation.Mw;
            }
        }

        return injections;
    }

    /// <summary>Bus → the most that it can draw (as a negative figure) and the most that it can inject.</summary>
    public static ClosedRange[] Reach(MarketCase marketCase, int t, Topology topology)
    {
        var reach = new ClosedRange[marketCase.Buses.Count];
        void Add(string location, double one, double other)
        {
            var least = Math.Min(0, Math.Min(one, other));
            var most = Math.Max(0, Math.Max(one, other));
            foreach (var (bus, share) in topology.Spread(location, t))
            {
                reach[bus] = new ClosedRange(reach[bus].Lower + (share * least), reach[bus].Upper + (share * most));
            }
        }

        foreach (var load in marketCase.Loads)
        {
            Add(load.Bus, -load.Mw[t], 0);
        }

        foreach (var resource in marketCase.Resources)
        {
            Add(
                resource.Bus,
                Sign(resource) * (-resource.Storage?.MaxChargeMw[t] ?? resource.MinMw[t]),
                Sign(resource) * resource.MaxMw[t]);
        }

        foreach (var line in marketCase.DcLines)
        {
            var (least, most) = DcLines.Limits(line, t);
            Add(line.From, DcLines.IntoFromMw(line, t, least), DcLines.IntoFromMw(line, t, most));
            Add(line.To, DcLines.IntoToMw(line, t, least), DcLines.IntoToMw(line, t, most));
        }

        foreach (var branch in marketCase.Branches.Where(branch => branch.NoLoadLossMw is not null && branch.IsInService(t)))
        {
            Add(branch.From, -branch.NoLoadLossMw!.Value[t] / 2, 0);
            Add(branch.To, -branch.NoLoadLossMw.Value[t] / 2, 0);
        }

        return reach;
    }

    private static double[] Scheduled(MarketCase marketCase, PeriodResult period, int t, Topology topology)
    {
        var injections = new double[marketCase.Buses.Count];
        void Inject(string location, double mw)
        {
            foreach (var (bus, share) in topology.Spread(location, t))
            {
                injections[bus] += share * mw;
            }
        }

        foreach (var load in marketCase.Loads)
        {
            Inject(load.Bus, -load.Mw[t]);
        }

        foreach (var resource in marketCase.Resources)
        {
            Inject(resource.Bus, Sign(resource) * period.Resources[resource.Id].EnergyMw);
        }

        foreach (var line in marketCase.DcLines)
        {
            var flow = period.DcLines[line.Id].FlowMw;
            injections[topology.Buses[line.From]] += DcLines.IntoFromMw(line, t, flow);
            injections[topology.Buses[line.To]] += DcLines.IntoToMw(line, t, flow);
        }

        return injections;
    }
}

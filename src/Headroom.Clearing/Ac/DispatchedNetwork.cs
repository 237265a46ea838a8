using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Puts one period of a result on a case's AC network. Real power comes from the result alone.</summary>
internal static class DispatchedNetwork
{
    public static AcSystem Of(MarketCase marketCase, MarketResult result, int t)
    {
        var system = new AcSystem(Network(marketCase, result, t, lost: null), marketCase.BaseMva);
        system.ShareBalancing();
        return system;
    }

    /// <param name="lost">Its resources and DC lines are left out.</param>
    public static AcNetwork Network(MarketCase marketCase, MarketResult result, int t, Contingency? lost)
    {
        var ac = marketCase.Ac!;
        var period = result.Periods[t];
        var injections = Injections(marketCase, result, t, lost).ToLookup(at => at.Bus);
        var buses = ac.Buses.ToDictionary(bus => bus.Id);
        var branches = ac.Branches.ToDictionary(branch => branch.Id);
        double Total(string bus, bool demand) => injections[bus].Where(at => at.IsDemand == demand).Sum(at => at.Mw);
        bool Runs(string id) => period.Resources.GetValueOrDefault(id)?.Online == true && lost?.Resources?.Contains(id) != true;
        return new AcNetwork
        {
            Buses = [.. marketCase.Buses.Select(id => Loaded(buses.GetValueOrDefault(id) ?? new() { Id = id }, -Total(id, demand: true)))],
            Branches = [.. marketCase.Branches.Where(branch => branch.IsInService(t))
                .Select(branch => branches.GetValueOrDefault(branch.Id) ?? Plain(branch))],
            Generators =
            [
                .. ac.Generators.Where(generator => generator.Resource is not { } id || Runs(id))
                    .Select(generator => generator with { Mw = 0 }),
                .. injections.Select(bus => new AcGenerator { Bus = bus.Key, Mw = Total(bus.Key, demand: false) }),
            ],
        };
    }

    /// <summary>Demand keeps the power factor that the bus has in the network's own operating point.</summary>
    private static AcBus Loaded(AcBus bus, double demandMw)
    {
        var ownMw = bus.LoadMw + bus.CurrentLoadMw + bus.ShuntMw;
        var scale = ownMw > 0 ? Math.Max(0, demandMw) / ownMw : 1;
        return bus with
        {
            LoadMw = demandMw,
            LoadMvar = scale * bus.LoadMvar,
            CurrentLoadMw = 0,
            CurrentLoadMvar = scale * bus.CurrentLoadMvar,
            ShuntMw = 0,
        };
    }

    private static AcBranch Plain(Branch branch) => new()
    {
        Id = branch.Id,
        From = branch.From,
        To = branch.To,
        Resistance = branch.Resistance,
        Reactance = branch.Reactance,
        PhaseShiftDegrees = branch.PhaseShiftDegrees,
    };

    private static IEnumerable<(string Bus, double Mw, bool IsDemand)> Injections(
        MarketCase marketCase, MarketResult result, int t, Contingency? lost)
    {
        var period = result.Periods[t];
        var locations = new Locations(marketCase);
        var resources = marketCase.Resources.Where(resource => lost?.Resources?.Contains(resource.Id) != true);
        var scheduled = marketCase.Loads.Select(load => (load.Bus, Mw: -period.MwOf(load, t), IsDemand: true))
            .Concat(resources.Select(resource => resource.Kind == ResourceKind.Demand
                ? (resource.Bus, Mw: -period.Resources[resource.Id].EnergyMw, IsDemand: true)
                : (resource.Bus, Mw: period.Resources[resource.Id].EnergyMw, IsDemand: false)));
        foreach (var (location, mw, isDemand) in scheduled)
        {
            foreach (var at in locations.Spread(location, mw, t))
            {
                yield return (at.Bus, at.Mw, isDemand);
            }
        }

        foreach (var line in marketCase.DcLines.Where(line => lost?.DcLines?.Contains(line.Id) != true))
        {
            var flowMw = period.DcLines[line.Id].FlowMw;
            var curve = LossCurve.Of(line, t);
            yield return (line.From, curve.IntoFromMw(flowMw), false);
            yield return (line.To, curve.IntoToMw(flowMw), false);
        }

        foreach (var violation in result.Violations.Where(violation => violation.Period == t + 1))
        {
            if (violation.Kind is ConstraintKind.UnservedEnergy or ConstraintKind.SurplusEnergy)
            {
                var unserved = violation.Kind == ConstraintKind.UnservedEnergy;
                yield return (violation.Subject, unserved ? violation.Mw : -violation.Mw, unserved);
            }
        }
    }
}

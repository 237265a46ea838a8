using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Something that is lost: a resource, a DC line, or branches.</summary>
internal sealed record StudiedOutage(string Id, string? Resource = null, string? DcLine = null, IReadOnlyList<string>? Branches = null);

/// <summary>One period of a case, with energy alone and no losses or ramps, and its dispatch before and after outages.</summary>
internal sealed class StudyPeriod
{
    private readonly MarketCase marketCase, after;
    private readonly ClearingOptions options;
    private readonly CancellationToken cancellation;

    public StudyPeriod(MarketCase marketCase, int t, SolverKind solver, CancellationToken cancellation)
    {
        this.marketCase = marketCase;
        this.cancellation = cancellation;
        Period = t;
        options = new ClearingOptions { Solver = solver };
        Series At(Series series) => series[t];
        var inService = marketCase.Branches.Where(branch => branch.IsInService(t)).Select(branch => branch.Id).ToHashSet();
        Case = new MarketCase
        {
            Buses = marketCase.Buses,
            ReferenceBus = marketCase.ReferenceBus,
            BaseMva = marketCase.BaseMva,
            Branches = [.. marketCase.Branches.Where(branch => branch.IsInService(t)).Select(branch => branch.WithEachSeries(At) with
            {
                InService = null,
                LossSegments = null,
                ReverseLossSegments = null,
                NoLoadLossMw = null,
                OverloadPrice = null,
                Intertie = null,
            })],
            DcLines = [.. marketCase.DcLines.Select(line => line.WithEachSeries(At))],
            Interfaces = [.. marketCase.Interfaces.Select(limit => limit.WithEachSeries(At) with
            {
                Branches = limit.Branches.Where(member => inService.Contains(member.Key)).ToDictionary(),
            })],
            Nodes = [.. marketCase.Nodes.Select(node => node.In(t))],
            Loads = [.. marketCase.Loads.Select(load => load with { Mw = load.Mw[t] })],
            Resources = [.. marketCase.Resources.Where(each => !each.Virtual && each.Commitment?.FixedOnline?[t] != false)
                .Select(each => Sliced(each, t))],
        };
        Locations = new Locations(Case);
        Base = Clear(Case);

        // Load is shed sooner than a limit is broken.
        after = Case with
        {
            Penalties = new() { Overload = 100 * Case.Penalties.UnservedEnergy[0] },
            Branches = [.. Case.Branches.Select(branch => branch with
            {
                LimitMw = branch.EmergencyLimit(1),
                ReverseLimitMw = branch.EmergencyLimit(-1),
                MinAngleDegrees = null,
                MaxAngleDegrees = null,
            })],
            Interfaces = [],
            Resources = [.. Case.Resources.Select(
                each => Base.Periods[0].Resources[each.Id].Online ? each with { Commitment = null } : Standby(each))],
        };
    }

    /// <summary>Counted from 0.</summary>
    public int Period { get; }

    public MarketCase Case { get; }

    public Locations Locations { get; }

    public MarketResult Base { get; }

    public static double UncoveredMw(MarketResult result) => ContingencyStudy.Mw(result.Violations.Sum(broken => broken.Mw));

    public static double InjectionMw(MarketResult result, Resource resource) =>
        (resource.Kind == ResourceKind.Demand ? -1 : 1) * result.Periods[0].Resources[resource.Id].EnergyMw;

    /// <summary>Each running unit, DC line, intertie and listed contingency; every branch too, if the case asks for every outage.</summary>
    public List<StudiedOutage> Outages(int mostUnits, List<string> warnings)
    {
        var running = Case.Resources.Where(unit => InjectionMw(Base, unit) > ContingencyStudy.LeastMw).ToList();
        if (running.Count > mostUnits)
        {
            warnings.Add($"Only the {mostUnits} largest of {running.Count} running units were studied.");
        }

        var listed = marketCase.Contingencies.Where(lost => lost.Branches.Count == 1).Select(lost => lost.Branches[0]).ToHashSet();
        return
        [
            .. running.Intersect(running.OrderByDescending(unit => InjectionMw(Base, unit)).Take(mostUnits))
                .Select(unit => new StudiedOutage(unit.Id, Resource: unit.Id)),
            .. Case.DcLines.Select(line => new StudiedOutage(line.Id, DcLine: line.Id)),
            .. marketCase.Branches.Where(branch => branch.IsInService(Period))
                .Where(branch => (branch.Intertie is not null || marketCase.Rules.EveryOutage) && !listed.Contains(branch.Id))
                .Select(branch => new StudiedOutage(branch.Id, Branches: [branch.Id])),
            .. marketCase.Contingencies.Where(lost => lost.Branches.Count > 0)
                .Select(lost => new StudiedOutage(lost.Id, Branches: lost.Branches)),
        ];
    }

    /// <summary>The least-cost dispatch after an outage, within emergency limits.</summary>
    public MarketResult Redispatch(StudiedOutage outage) => Clear(Without(outage));

    /// <summary>The least by which resources at some buses must rise after an outage, when all others move as they please.</summary>
    public double MustRiseMw(StudiedOutage outage, Func<string, bool> inside)
    {
        Resource Priced(Resource resource)
        {
            var sign = resource.Kind == ResourceKind.Demand ? -1 : 1;
            var price = Locations.BusesOf(resource.Bus).All(inside) ? 1 : 0;
            var from = Math.Min(sign * InjectionMw(Base, resource), resource.MaxMw[0]);
            var top = Math.Max(0, resource.MaxMw[0]);
            return resource with
            {
                Energy = [new() { UpToMw = from, Price = sign < 0 ? price : 0 }, new() { UpToMw = top, Price = sign < 0 ? 0 : price }],
            };
        }

        var lost = Without(outage);
        var result = Clear(lost with
        {
            DcLines = [.. lost.DcLines.Select(line => line with { Price = 0, ReversePrice = null })],
            Resources = [.. lost.Resources.Select(Priced)],
        });
        return ContingencyStudy.Mw(lost.Resources.Where(each => Locations.BusesOf(each.Bus).All(inside) && each.Id != outage.Resource)
            .Sum(each => Math.Max(0, InjectionMw(result, each) - InjectionMw(Base, each))));
    }

    public MarketResult Clear(MarketCase studied)
    {
        cancellation.ThrowIfCancellationRequested();
        return MarketClearing.Clear(studied, options, cancellation);
    }

    /// <summary>Storage is a generator of what it could discharge for an hour.</summary>
    private static Resource Sliced(Resource resource, int t) => new()
    {
        Id = resource.Id,
        Kind = resource.Storage is null ? resource.Kind : ResourceKind.Generator,
        Bus = resource.Bus,
        Coordinator = resource.Coordinator,
        MinMw = resource.Storage is null ? resource.MinMw[t] : 0,
        MaxMw = resource.Storage is { } storage
            ? Math.Clamp(
                (storage.InitialMwh - storage.MinMwh[t] + storage.InflowMw[t]) * storage.DischargeEfficiency[t], 0, resource.MaxMw[t])
            : resource.MaxMw[t],
        SelfScheduleMw = resource.Storage is null ? resource.SelfScheduleMw[t] : 0,
        Energy = [.. resource.Energy.Select(
            step => new EnergyStep { UpToMw = step.UpToMw[t], Price = step.Price[t], EndPrice = step.EndPrice?[t] })],
        Commitment = resource is { Storage: null, Commitment: { } unit }
            ? new() { InitialHours = 1, NoLoadCost = unit.NoLoadCost[t], MustRun = unit.MustRun || unit.FixedOnline?[t] == true }
            : null,
    };

    /// <summary>
    /// Reserve may come from an offline unit, which rises from 0. It is priced so that it displaces nothing that is running.
    /// </summary>
    private Resource Standby(Resource unit)
    {
        if (unit.Kind == ResourceKind.Demand || unit.MaxMw[0] <= 0 || unit.Energy.Count == 0)
        {
            return unit with { Commitment = null, MinMw = 0, MaxMw = 0, Energy = [] };
        }

        var extra = Math.Max(0, Base.Periods[0].PriceAt(unit.Bus).Lmp - unit.Energy[0].Price[0])
            + (Math.Max(0, unit.Commitment!.NoLoadCost[0]) / unit.MaxMw[0]);
        return unit with
        {
            Commitment = null,
            MinMw = 0,
            Energy = [.. unit.Energy.Where(step => step.UpToMw[0] > 0)
                .Select(step => step with { Price = step.Price[0] + extra, EndPrice = step.EndPrice?[0] + extra })],
        };
    }

    private MarketCase Without(StudiedOutage outage) => after with
    {
        Branches = [.. after.Branches.Where(branch => outage.Branches?.Contains(branch.Id) != true)],
        DcLines = [.. after.DcLines.Where(line => line.Id != outage.DcLine)],
        Resources = [.. after.Resources.Select(each =>
            each.Id == outage.Resource ? each with { MinMw = 0, MaxMw = 0, SelfScheduleMw = 0, Energy = [] } : each)],
    };
}

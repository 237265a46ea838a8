using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Solves the states of a voltage study: the intact network, and then each outage from the intact network's voltages.</summary>
internal sealed class VoltageStates
{
    private readonly double baseMva;
    private readonly VoltageStudyOptions options;
    private readonly CancellationToken cancellation;
    private readonly PowerFlowResult intactFlow;
    private readonly (int Islands, int Dead) intactShape;

    public VoltageStates(AcNetwork intact, double baseMva, VoltageStudyOptions options, CancellationToken cancellation)
    {
        this.baseMva = baseMva;
        this.options = options;
        this.cancellation = cancellation;
        var system = Numbered(intact);
        intactShape = Shape(system);
        var dead = Array.FindAll(system.Buses, bus => bus.Type == BusType.Dead);
        IsEnergised = dead.Length < system.Buses.Length && Array.TrueForAll(dead, bus => bus.Drawn(1).Real == 0);
        (Intact, intactFlow) = Solve(system);
        Warnings = [.. intactFlow.Warnings, .. ShortOfTheirBands(intact)];
    }

    public VoltageState Intact { get; }

    /// <summary>In the intact network some generator holds a voltage, and one does wherever there is load.</summary>
    public bool IsEnergised { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <param name="network">Without the supply that is lost.</param>
    /// <returns>Null if the outage splits the grid, or leaves some of it dead.</returns>
    public VoltageState? After(Contingency outage, AcNetwork network)
    {
        var system = Numbered(network with
        {
            Buses = [.. network.Buses.Select(InEmergency)],
            Branches = [.. network.Branches.Where(branch => !outage.Branches.Contains(branch.Id))],
        });
        return Shape(system) == intactShape ? Solve(system).State with { Outage = outage.Id } : null;
    }

    private static (int Islands, int Dead) Shape(AcSystem system) =>
        (system.Buses.DistinctBy(bus => bus.Swing).Count(), system.Buses.Count(bus => bus.Type == BusType.Dead));

    private AcBus InEmergency(AcBus bus)
    {
        var before = intactFlow.Buses.GetValueOrDefault(bus.Id) is { VoltagePu: > 0 } solved ? solved : null;
        return bus with
        {
            VoltagePu = before?.VoltagePu ?? bus.VoltagePu,
            AngleDegrees = before?.AngleDegrees ?? bus.AngleDegrees,
            MinVoltagePu = bus.MinVoltagePu > options.EmergencyMarginPu ? bus.MinVoltagePu - options.EmergencyMarginPu : null,
            MaxVoltagePu = bus.MaxVoltagePu + options.EmergencyMarginPu,
        };
    }

    private AcSystem Numbered(AcNetwork network)
    {
        var machines = network.Generators.ToLookup(generator => generator.Resource);
        AcGenerator Held(AcGenerator machine)
        {
            if (machine.Resource is not { } id || options.Bands.GetValueOrDefault(id) is not { } band)
            {
                return machine;
            }

            double Within(double mvar) => Math.Clamp(mvar, -band.AbsorbMvar / machines[id].Count(), band.SupplyMvar / machines[id].Count());
            return machine with
            {
                Mvar = Within(machine.Mvar),
                MinMvar = Within(machine.MinMvar ?? double.NegativeInfinity),
                MaxMvar = Within(machine.MaxMvar ?? double.PositiveInfinity),
            };
        }

        var system = new AcSystem(network with { Generators = [.. network.Generators.Select(Held)] }, baseMva);
        if (options.DistributedSlack)
        {
            system.ShareBalancing();
        }

        return system;
    }

    private (VoltageState State, PowerFlowResult Flow) Solve(AcSystem system)
    {
        var newton = new NewtonRaphson(system, cancellation);
        var unsupported = newton.Solve(reactiveLimits: true);
        var flow = new PowerFlowReport(system, unsupported).Result(newton.Iterations);
        List<AcViolation> violations = [.. flow.Violations.Where(violation => violation.Kind != AcLimit.Overload)];
        var support = flow.Converged && violations.Count == 0 ? [] : new ReactiveSupport(system, newton).Find(unsupported);
        return (new VoltageState { Converged = flow.Converged, Violations = violations, SupportMvar = support }, flow);
    }

    private IEnumerable<string> ShortOfTheirBands(AcNetwork network)
    {
        List<string> units =
        [
            .. from machine in network.Generators
               where machine is { Resource: not null, VoltagePu: not null }
               group machine by machine.Resource! into unit
               let band = options.Bands.GetValueOrDefault(unit.Key)
               where unit.Sum(one => one.MaxMvar ?? double.PositiveInfinity) < band?.SupplyMvar
                   || -unit.Sum(one => one.MinMvar ?? double.NegativeInfinity) < band?.AbsorbMvar
               select unit.Key,
        ];
        return units.Count == 0 ? [] : [$"By the AC data, these units cannot give the whole of their band: {AcSystem.Few(units)}."];
    }
}

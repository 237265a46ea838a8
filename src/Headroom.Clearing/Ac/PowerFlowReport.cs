using System.Numerics;

namespace Headroom.Clearing;

/// <summary>Turns the last state of a power flow into its result.</summary>
internal sealed class PowerFlowReport(AcSystem system, AcState state)
{
    private const double VoltageTolerancePu = 1e-5;
    private const double ToleranceMva = 1e-3;
    private const int MostMismatches = 5;

    private IEnumerable<int> LiveBuses => Enumerable.Range(0, system.Buses.Length).Where(bus => system.Buses[bus].Type != BusType.Dead);

    public PowerFlowResult Result(int iterations)
    {
        if (!NewtonRaphson.Converged(state))
        {
            return new PowerFlowResult { Converged = false, Iterations = iterations, Failure = Failure(), Warnings = [.. Warnings()] };
        }

        var flows = Array.ConvertAll(system.Admittances.Branches, branch => branch.Flows(state.Voltages));
        return new PowerFlowResult
        {
            Converged = true,
            Iterations = iterations,
            LossesMw = Mw(flows.Sum(flow => (flow.AtFrom + flow.AtTo).Real)),
            BalancingMw = Mw(LiveBuses.Sum(bus => (state.Generation(bus) - system.Buses[bus].Generation).Real)),
            Violations = [.. LiveBuses.SelectMany(BusViolations), .. Overloads(flows)],
            Warnings = [.. Warnings()],
            Buses = system.Buses.Index().ToDictionary(bus => bus.Item.Data.Id, bus => Voltage(bus.Index)),
            Branches = system.Network.Branches.Zip(flows)
                .ToDictionary(each => each.First.Id, each => Flow(each.Second.AtFrom, each.Second.AtTo)),
        };
    }

    private static double Rounded(double value) => Math.Round(value, 8) + 0.0;

    private double Mw(double perUnit) => Math.Round(perUnit * system.BaseMva, 6) + 0.0;

    private AcFlow Flow(Complex atFrom, Complex atTo) => new(Mw(atFrom.Real), Mw(atFrom.Imaginary), Mw(atTo.Real), Mw(atTo.Imaginary));

    private BusVoltage Voltage(int bus) => system.Buses[bus].Type == BusType.Dead
        ? new BusVoltage(0, 0, 0, 0)
        : new BusVoltage(
            Rounded(state.Magnitude(bus)),
            Rounded(double.RadiansToDegrees(Math.IEEERemainder(state.Angle(bus), Math.Tau))),
            Mw(state.Generation(bus).Real),
            Mw(state.Generation(bus).Imaginary));

    private IEnumerable<AcViolation> BusViolations(int index)
    {
        var bus = system.Buses[index];
        var magnitude = state.Magnitude(index);
        var allowed = Math.Min(Math.Max(magnitude, bus.Data.MinVoltagePu ?? 0), bus.Data.MaxVoltagePu ?? double.PositiveInfinity);
        if (Math.Abs(magnitude - allowed) > VoltageTolerancePu)
        {
            yield return new AcViolation(AcLimit.Voltage, bus.Data.Id, Rounded(magnitude), allowed);
        }

        var mvar = Mw(state.Regulation(index));
        var allowedMvar = Math.Clamp(mvar, Mw(bus.LeastReactive), Mw(bus.MostReactive));
        if (bus.SetPoint is not null && Math.Abs(mvar - allowedMvar) > ToleranceMva)
        {
            yield return new AcViolation(AcLimit.Reactive, bus.Data.Id, mvar, allowedMvar);
        }
    }

    private IEnumerable<AcViolation> Overloads((Complex AtFrom, Complex AtTo)[] flows) =>
        from each in system.Network.Branches.Zip(flows, (branch, flow) => (Branch: branch, Flow: flow))
        let mva = Mw(Math.Max(each.Flow.AtFrom.Magnitude, each.Flow.AtTo.Magnitude))
        where mva > each.Branch.LimitMva + ToleranceMva
        select new AcViolation(AcLimit.Overload, each.Branch.Id, mva, each.Branch.LimitMva!.Value);

    private IEnumerable<string> Warnings()
    {
        var dead = Array.FindAll(system.Buses, bus => bus.Type == BusType.Dead);
        if (dead.Length > 0)
        {
            var unservedMw = Mw(dead.Sum(bus => bus.Drawn(1).Real));
            yield return FormattableString.Invariant(
                $"No generator holds a voltage at these buses, so they and {unservedMw:0.###} MW of load ")
                + $"are left dead: {AcSystem.Few([.. dead.Select(bus => bus.Data.Id)])}.";
        }

        string[] chosen = [.. system.ChosenSwings.Where(bus => !system.SharesBalancing(system.Index[bus]))];
        if (chosen.Length > 0)
        {
            yield return $"These buses were made the swing bus of an island that had none with a generator: {AcSystem.Few(chosen)}.";
        }

        string[] held = [.. system.Buses.Where(bus => bus.HeldReactive is not null).Select(bus => bus.Data.Id)];
        if (held.Length > 0)
        {
            yield return $"Generators are at a reactive limit, and no longer hold the voltage, at these buses: {AcSystem.Few(held)}.";
        }
    }

    private PowerFlowFailure Failure()
    {
        BusMismatch At(int bus) => new(
            system.Buses[bus].Data.Id, Mw(state.Mismatches[bus].Real), Mw(state.Mismatches[bus].Imaginary), Rounded(state.Magnitude(bus)));
        BusMismatch[] worst = [.. LiveBuses.OrderByDescending(bus => state.Mismatches[bus].Magnitude).Take(MostMismatches).Select(At)];
        var lowest = At(LiveBuses.MinBy(state.Magnitude));
        var widest = system.Network.Branches.Zip(system.Admittances.Branches, (branch, ends) =>
            (branch.Id, Degrees: Math.Abs(
                double.RadiansToDegrees(state.Angle(ends.From) - state.Angle(ends.To)) - branch.PhaseShiftDegrees)))
            .DefaultIfEmpty((Id: "none", Degrees: 0)).MaxBy(branch => branch.Degrees);
        var swing = system.Buses[system.Index[worst[0].Bus]].Swing;
        var lackingMw = Mw(system.Buses.Where(bus => bus.Swing == swing).Sum(bus => (bus.Drawn(1) - bus.Generation).Real));
        var maker = system.SharesBalancing(swing) ? "the island's generators" : $"swing bus {system.Buses[swing].Data.Id} alone";
        FormattableString[] sentences =
        [
            $"The power flow did not converge.",
            $"At the nearest it came, bus {worst[0].Bus} lacked {worst[0].Mw:0.###} MW and {worst[0].Mvar:0.###} Mvar.",
            $"The lowest voltage was {lowest.VoltagePu:0.###} per unit, at bus {lowest.Bus},",
            $"and the widest angle {widest.Degrees:0.#}°, across branch {widest.Id}.",
            $"Load less scheduled generation leaves {maker} to make up {lackingMw:0.#} MW and the losses.",
        ];
        return new PowerFlowFailure(string.Join(' ', sentences.Select(FormattableString.Invariant)), worst);
    }
}

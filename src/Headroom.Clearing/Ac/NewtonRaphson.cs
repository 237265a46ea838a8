namespace Headroom.Clearing;

/// <summary>The Newton–Raphson power flow in polar form (Tinney and Hart, 1967). docs/power-flow.md describes it.</summary>
internal sealed class NewtonRaphson(AcSystem system, CancellationToken cancellation)
{
    /// <summary>Per unit, of any bus's real or reactive power.</summary>
    private const double Tolerance = 1e-8;

    /// <summary>Per unit: by how much a limit or a set point must be passed before a bus changes type.</summary>
    private const double SwitchTolerance = 1e-6;

    private const int MostFullSteps = 10;
    private const int MostDampedSteps = 30;
    private const int MostAngleSteps = 5;
    private const int MostHalvings = 6;

    /// <summary>The share by which a damped step must lower the squared mismatches to count as progress.</summary>
    private const double LeastGain = 0.005;

    /// <summary>Radians across a branch, and per unit at a bus: as far as a damped step trusts the Jacobian.</summary>
    private const double MostAngleMove = 0.7;
    private const double MostMagnitudeMove = 0.2;

    /// <summary>A bus that has been given back its voltage this often stays at its limit, so that switching ends.</summary>
    private const int MostReleases = 3;

    private readonly int[] releases = new int[system.Buses.Length];

    public Jacobian Jacobian { get; } = new(system);

    public int Iterations { get; private set; }

    public static bool Converged(AcState state) => state.Worst <= Tolerance;

    /// <returns>The solution or, failing that, the nearest that a damped search came to one.</returns>
    public AcState Solve(bool reactiveLimits)
    {
        var state = Iterate(Start(bus => bus.Data.VoltagePu, bus => bus.Data.AngleDegrees), MostFullSteps, damped: false);
        state = Converged(state) ? state : Iterate(ColdStart(), MostDampedSteps, damped: true);
        while (reactiveLimits && Converged(state) && SwitchAtReactiveLimits(state))
        {
            state = Resume(state);
        }

        return state;
    }

    /// <summary>Goes on from a solution, after some buses have changed type.</summary>
    public AcState Resume(AcState state) => Iterate(AtSetPoints([.. state.Unknowns], state.Shared), MostDampedSteps, damped: true);

    private AcState Start(Func<SystemBus, double> magnitude, Func<SystemBus, double> degrees) => AtSetPoints(
        [.. system.Buses.SelectMany(bus => new[] { double.DegreesToRadians(degrees(bus)), magnitude(bus) })],
        new double[system.Buses.Length]);

    private AcState AtSetPoints(double[] unknowns, double[] shared)
    {
        foreach (var (index, bus) in system.Buses.Index().Where(each => each.Item is { SetPoint: not null, HeldReactive: null }))
        {
            unknowns[(2 * index) + 1] = bus.SetPoint!.Value;
        }

        return new AcState(system, unknowns, shared);
    }

    /// <summary>Angles that about balance real power with every magnitude held, which is nearer a solution than a flat start.</summary>
    private AcState ColdStart()
    {
        var loadBuses = Array.FindAll(system.Buses, bus => bus.Type == BusType.PQ);
        Array.ForEach(loadBuses, bus => bus.Type = BusType.PV);
        var flat = Start(_ => 1, bus => (bus.Type == BusType.Swing ? bus : system.Buses[bus.Swing]).Data.AngleDegrees);
        var angles = Iterate(flat, MostAngleSteps, damped: true);
        Array.ForEach(loadBuses, bus => bus.Type = BusType.PQ);
        return new AcState(system, angles.Unknowns, angles.Shared);
    }

    /// <param name="damped">Shortens each step until it lowers the mismatches, and stops if none does.</param>
    private AcState Iterate(AcState state, int mostSteps, bool damped)
    {
        for (var step = 0; step < mostSteps && !Converged(state) && Jacobian.Factorise(state); step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Iterations++;
            var (moves, sharedMoves) = NewtonStep(state);
            AcState? next = null;
            var length = damped ? TrustedLength(moves) : 1;
            for (var halvings = 0; next is null && halvings <= (damped ? MostHalvings : 0); halvings++, length /= 2)
            {
                var tried = new AcState(system, Moved(state.Unknowns, moves, length), Moved(state.Shared, sharedMoves, length));
                next = IsPhysical(tried) && (!damped || tried.Error < (1 - LeastGain) * state.Error) ? tried : null;
            }

            if (next is null)
            {
                break;
            }

            state = next;
        }

        return state;
    }

    private static double[] Moved(double[] values, double[] moves, double length)
    {
        var moved = new double[values.Length];
        for (var i = 0; i < moved.Length; i++)
        {
            moved[i] = values[i] + (length * moves[i]);
        }

        return moved;
    }

    private double TrustedLength(double[] moves)
    {
        var angle = system.Admittances.Branches.Select(branch => Math.Abs(moves[2 * branch.From] - moves[2 * branch.To])).Append(0).Max();
        var magnitude = Enumerable.Range(0, system.Buses.Length).Max(bus => Math.Abs(moves[(2 * bus) + 1]));
        return Math.Min(1, Math.Min(MostAngleMove / angle, MostMagnitudeMove / magnitude));
    }

    private bool IsPhysical(AcState state) =>
        double.IsFinite(state.Error) && Enumerable.Range(0, system.Buses.Length).All(bus => state.Magnitude(bus) > 0);

    private (double[] Moves, double[] SharedMoves) NewtonStep(AcState state)
    {
        var buses = system.Buses;
        var moves = Jacobian.Solve(bus => -state.Mismatches[bus]);
        var sharedMoves = new double[buses.Length];
        if (!Array.Exists(buses, bus => bus.Participation > 0))
        {
            return (moves, sharedMoves);
        }

        // An island's shared power λ moves the unknowns by x + y·Δλ, where J·y = participation. Its swing bus, with row r, must balance:
        // r·(x + y·Δλ) − participation·Δλ = −mismatch
        var perShared = Jacobian.Solve(bus => buses[bus].Participation);
        var lacking = Array.ConvertAll(state.Mismatches, mismatch => mismatch.Real);
        var relief = Array.ConvertAll(buses, bus => bus.Participation);
        for (var unknown = 0; unknown < moves.Length; unknown++)
        {
            lacking[buses[unknown / 2].Swing] += Jacobian.SwingRows[unknown] * moves[unknown];
            relief[buses[unknown / 2].Swing] -= Jacobian.SwingRows[unknown] * perShared[unknown];
        }

        for (var unknown = 0; unknown < moves.Length; unknown++)
        {
            var swing = buses[unknown / 2].Swing;
            sharedMoves[swing] = system.SharesBalancing(swing) ? lacking[swing] / relief[swing] : 0;
            moves[unknown] += perShared[unknown] * sharedMoves[swing];
        }

        return (moves, sharedMoves);
    }

    /// <summary>
    /// Holds generators at a reactive limit that they have passed (PV to PQ), and releases those whose voltage has since crossed its set
    /// point. A swing bus is never held.
    /// </summary>
    /// <returns>Whether any bus changed.</returns>
    private bool SwitchAtReactiveLimits(AcState state)
    {
        var changed = false;
        foreach (var (index, bus) in system.Buses.Index())
        {
            var within = Math.Clamp(state.Regulation(index), bus.LeastReactive, bus.MostReactive);
            if (bus.Type == BusType.PV && Math.Abs(state.Regulation(index) - within) > SwitchTolerance)
            {
                bus.Type = BusType.PQ;
                bus.HeldReactive = within;
                changed = true;
            }
            else if (CanHoldVoltageAgain(bus, state.Magnitude(index)) && releases[index]++ < MostReleases)
            {
                bus.Type = BusType.PV;
                bus.HeldReactive = null;
                changed = true;
            }
        }

        return changed;
    }

    private static bool CanHoldVoltageAgain(SystemBus bus, double magnitude) =>
        (bus.HeldReactive > bus.LeastReactive && magnitude > bus.SetPoint + SwitchTolerance)
        || (bus.HeldReactive < bus.MostReactive && magnitude < bus.SetPoint - SwitchTolerance);
}

using System.Numerics;

namespace Headroom.Clearing;

/// <summary>
/// One guess at a power flow, and how far each bus is from balance at it. Unknowns and equations come two to a bus: its angle and real
/// power at 2·bus, and its magnitude and reactive power at 2·bus + 1.
/// </summary>
internal sealed class AcState
{
    private readonly AcSystem system;

    /// <param name="shared">By an island's swing bus: the real power that its participating buses add.</param>
    public AcState(AcSystem system, double[] unknowns, double[] shared)
    {
        this.system = system;
        Unknowns = unknowns;
        Shared = shared;
        Voltages = new Complex[system.Buses.Length];
        for (var bus = 0; bus < Voltages.Length; bus++)
        {
            Voltages[bus] = system.Buses[bus].Type == BusType.Dead ? 0 : Complex.FromPolarCoordinates(Magnitude(bus), Angle(bus));
        }

        Injections = system.Admittances.Injections(Voltages);
        Mismatches = new Complex[Voltages.Length];
        for (var bus = 0; bus < Voltages.Length; bus++)
        {
            var mismatch = Mismatches[bus] = Mismatch(bus);
            Error += (mismatch.Real * mismatch.Real) + (mismatch.Imaginary * mismatch.Imaginary);
            Worst = Math.Max(Worst, Math.Max(Math.Abs(mismatch.Real), Math.Abs(mismatch.Imaginary)));
        }
    }

    public double[] Unknowns { get; }

    public double[] Shared { get; }

    public Complex[] Voltages { get; }

    /// <summary>Into the network, shunts included.</summary>
    public Complex[] Injections { get; }

    /// <summary>What each bus lacks. It is 0 in a power that the bus is free to choose.</summary>
    public Complex[] Mismatches { get; }

    /// <summary>The sum of the squares of the mismatches.</summary>
    public double Error { get; }

    public double Worst { get; }

    public double Angle(int bus) => Unknowns[2 * bus];

    public double Magnitude(int bus) => Unknowns[(2 * bus) + 1];

    /// <summary>What the bus's generators must produce at these voltages.</summary>
    public Complex Generation(int bus) => Injections[bus] + system.Buses[bus].Drawn(Magnitude(bus));

    /// <summary>The reactive power of the generators that hold the bus's voltage.</summary>
    public double Regulation(int bus) => Generation(bus).Imaginary - system.Buses[bus].Generation.Imaginary;

    private Complex Mismatch(int index)
    {
        // mismatch = sent into the network + load − scheduled generation − share of what the island lacks
        var bus = system.Buses[index];
        var lacking = Generation(index) - bus.Generation - new Complex(bus.Participation * Shared[bus.Swing], bus.HeldReactive ?? 0);
        return bus.Type switch
        {
            BusType.PQ => lacking,
            BusType.PV => lacking.Real,
            BusType.Swing when system.SharesBalancing(index) => lacking.Real,
            _ => 0,
        };
    }
}

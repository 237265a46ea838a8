using System.Numerics;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// A transformer of a RAW file: an impedance between ideal windings, each with a ratio to its bus. Three windings meet at a star bus.
/// </summary>
internal sealed class RawTransformer
{
    private const double WattsPerMw = 1e6;

    private readonly RawNetwork network;
    private readonly RawRecord heading;
    private readonly RawRecord impedances;
    private readonly (RawBus Bus, RawRecord Record)[] windings;
    private readonly string id;

    private RawTransformer(RawNetwork network, RawRecord heading)
    {
        this.network = network;
        this.heading = heading;
        impedances = network.File.Continuation(heading);
        var count = heading.Whole(3, "K") == 0 ? 2 : 3;
        windings = [.. Enumerable.Range(1, count).Select(field => (network.Bus(heading, field), network.File.Continuation(heading)))];
        id = network.Unique($"{string.Join('-', windings.Select(winding => winding.Bus.Id))}-{heading.Text(4, "1")}", heading);
    }

    private double BaseMva => network.File.BaseMva;

    public static void Read(RawNetwork network, RawRecord heading)
    {
        var transformer = new RawTransformer(network, heading);
        if (transformer.windings.Length == 2)
        {
            transformer.AddTwoWindings();
        }
        else
        {
            transformer.AddThreeWindings();
        }
    }

    private void AddTwoWindings()
    {
        if (network.InService(id, heading.Status(12), windings[0].Bus, windings[1].Bus))
        {
            // The second ratio is moved across the impedance, to join the first.
            var second = Ratio(1);
            Add(id, winding: 0, windings[1].Bus.Id, Impedance(0) * second * second, Ratio(0) / second);
        }
    }

    private void AddThreeWindings()
    {
        // 0 is all out; 2, 3 and 4 are the second, the third and the first winding out.
        var status = heading.Whole(12, "STAT", 1, least: 0, most: 4);
        int[] outWhen = [4, 2, 3];
        var star = $"star-{id}";
        Complex[] pairs = [Impedance(0), Impedance(1), Impedance(2)];
        for (var winding = 0; winding < windings.Length; winding++)
        {
            var leg = $"{id}-w{winding + 1}";
            if (network.InService(leg, status != 0 && status != outWhen[winding], windings[winding].Bus))
            {
                var voltage = impedances.Number(10, "VMSTAR", 1) is > 0 and var magnitude ? magnitude : 1;
                network.Buses.TryAdd(
                    star, new RawBus(new() { Id = star, VoltagePu = voltage, AngleDegrees = impedances.Number(11, "ANSTAR") }));

                // Z₁ = (Z₁₂ + Z₃₁ − Z₂₃) ÷ 2, and so on round.
                Add(leg, winding, star, (pairs[winding] + pairs[(winding + 2) % 3] - pairs[(winding + 1) % 3]) / 2, Ratio(winding));
            }
        }
    }

    private void Add(string branch, int winding, string to, Complex impedance, double tap)
    {
        var (bus, record) = windings[winding];
        var core = winding == 0 ? MagnetisingMva() : 0;
        network.AddBranch(
            new AcBranch
            {
                Id = branch,
                From = bus.Id,
                To = to,
                Resistance = impedance.Real,
                Reactance = impedance.Imaginary,
                Tap = tap,
                PhaseShiftDegrees = record.Number(3, "ANG"),
                FromShuntMw = core.Real,
                FromShuntMvar = core.Imaginary,
            },
            record,
            ratings: 4);

        var (control, table) = network.File.Version switch { 33 => (7, 14), 34 => (16, 23), _ => (16, 24) };
        if (record.Whole(control, "COD") > 0)
        {
            network.Warnings.Add("Transformers under automatic control stay at their present ratio and angle", branch);
        }

        if (record.Whole(table, "TAB") > 0)
        {
            network.Warnings.Add("Impedance correction tables are not modelled, so these keep their nominal impedance", branch);
        }
    }

    /// <summary>
    /// Per unit of its bus's base voltage. CW says whether it is given so (1), in kV (2), or per unit of the winding's own (3).
    /// </summary>
    private double Ratio(int winding)
    {
        var record = windings[winding].Record;
        return heading.Whole(5, "CW", 1, least: 1, most: 3) switch
        {
            1 => record.Positive(1, "WINDV", 1),
            2 => record.Positive(1, "WINDV", BaseKv(winding)) / BaseKv(winding),
            _ => record.Positive(1, "WINDV", 1) * NominalRatio(winding),
        };
    }

    /// <summary>The winding's nominal voltage ÷ its bus's base voltage.</summary>
    private double NominalRatio(int winding) => windings[winding].Record.Number(2, "NOMV") is > 0 and var kv ? kv / BaseKv(winding) : 1;

    private double BaseKv(int winding) => windings[winding].Bus.BaseKv is > 0 and var kv
        ? kv
        : throw heading.Refuse($"transformer {id} gives a voltage in kV, but bus {windings[winding].Bus.Id} has no base voltage.");

    /// <summary>
    /// Between a winding and the next, per unit on the system's MVA. CZ says whether it is given so (1), on the pair's own MVA (2), or as a
    /// load loss in watts and a magnitude on the pair's own MVA (3).
    /// </summary>
    private Complex Impedance(int pair)
    {
        var code = heading.Whole(6, "CZ", 1, least: 1, most: 3);
        var resistance = impedances.Number((3 * pair) + 1, "R");
        var reactance = impedances.Number((3 * pair) + 2, "X", fallback: null);
        var ownMva = code == 1 ? BaseMva : impedances.Positive((3 * pair) + 3, "SBASE", BaseMva);
        if (code == 3)
        {
            resistance /= WattsPerMw * ownMva;
            reactance = Math.Sign(reactance) * Quadrature(
                reactance, resistance, impedances, "its load loss is more than its impedance allows");
        }

        return new Complex(resistance, reactance) * BaseMva / ownMva;
    }

    /// <summary>
    /// At the first winding's bus, as a shunt. CM says whether it is given per unit on the system's base (1), or as a no-load loss in watts
    /// and an exciting current on the transformer's own base (2).
    /// </summary>
    private Complex MagnetisingMva()
    {
        var first = heading.Number(8, "MAG1");
        var second = heading.Number(9, "MAG2");
        if (heading.Whole(7, "CM", 1, least: 1, most: 2) == 1)
        {
            return new Complex(first, second) * BaseMva;
        }

        var mw = first / WattsPerMw;
        var mva = second * impedances.Positive(3, "SBASE", BaseMva);
        var mvar = mva == 0 ? 0 : Quadrature(mva, mw, heading, "its no-load loss is more than its exciting current allows");
        return new Complex(mw, -mvar) / (NominalRatio(0) * NominalRatio(0));
    }

    private double Quadrature(double magnitude, double real, RawRecord record, string fault) => Math.Abs(real) <= Math.Abs(magnitude)
        ? Math.Sqrt((magnitude * magnitude) - (real * real))
        : throw record.Refuse($"transformer {id}: {fault}.");
}

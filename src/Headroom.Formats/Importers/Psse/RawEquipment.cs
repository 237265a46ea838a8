using Headroom.Market;

namespace Headroom.Formats;

/// <summary>The records of a RAW file that take one line each.</summary>
internal sealed class RawEquipment(RawNetwork network)
{
    private const int GeneratorBus = 2;
    private const int SwingBus = 3;
    private const int IsolatedBus = 4;

    /// <summary>What the format takes for no limit.</summary>
    private const double Unlimited = 9_999;

    private readonly int version = network.File.Version;

    public void Bus(RawRecord record)
    {
        var id = $"{record.Whole(1, "the bus number", fallback: null, least: 1, most: 999_999_999)}";
        var type = record.Whole(4, "IDE", 1, least: 1, most: IsolatedBus);
        var ac = new AcBus
        {
            Id = id,
            Swing = type == SwingBus,
            VoltagePu = record.Number(8, "VM", 1) is > 0 and var magnitude ? magnitude : 1,
            AngleDegrees = record.Number(9, "VA"),
            MaxVoltagePu = record.Number(10, "NVHI", 1.1) is > 0 and var most ? most : null,
            MinVoltagePu = record.Number(11, "NVLO", 0.9),
        };
        var bus = new RawBus(ac)
        {
            BaseKv = record.Number(3, "BASKV"),
            Area = record.Whole(5, "AREA", 1),
            IsIsolated = type == IsolatedBus,
            IsRegulated = type is GeneratorBus or SwingBus,
        };
        if (!network.Buses.TryAdd(id, bus))
        {
            throw record.Refuse($"has the duplicate bus number {id}.");
        }

        network.InService($"bus {id}", status: true, bus);
    }

    public void Load(RawRecord record)
    {
        var bus = network.Bus(record, 1);
        if (network.InService($"load {bus.Id}-{record.Text(2, "1")}", record.Status(3), bus))
        {
            var generates = version >= 34 && record.Whole(17, "DGENF") == 1;
            bus.Ac = bus.Ac with
            {
                LoadMw = bus.Ac.LoadMw + record.Number(6, "PL") - (generates ? record.Number(15, "DGENP") : 0),
                LoadMvar = bus.Ac.LoadMvar + record.Number(7, "QL") - (generates ? record.Number(16, "DGENQ") : 0),
                CurrentLoadMw = bus.Ac.CurrentLoadMw + record.Number(8, "IP"),
                CurrentLoadMvar = bus.Ac.CurrentLoadMvar + record.Number(9, "IQ"),
            };

            // Unlike the rest of a load, YQ is positive when it supplies reactive power.
            AddShunt(bus, record.Number(10, "YP"), record.Number(11, "YQ"));
        }
    }

    public void FixedShunt(RawRecord record)
    {
        var bus = network.Bus(record, 1);
        if (network.InService($"shunt {bus.Id}-{record.Text(2, "1")}", record.Status(3), bus))
        {
            AddShunt(bus, record.Number(4, "GL"), record.Number(5, "BL"));
        }
    }

    public void SwitchedShunt(RawRecord record)
    {
        var bus = network.Bus(record, 1);
        var (mode, status, initial) = version >= 35 ? (3, 5, 12) : (2, 4, 10);
        if (network.InService($"switched shunt {bus.Id}", record.Status(status), bus))
        {
            AddShunt(bus, 0, record.Number(initial, "BINIT"));
            if (record.Whole(mode, "MODSW", 1) != 0)
            {
                network.Warnings.Add("Switched shunts stay at their initial admittance, at these buses", bus.Id);
            }
        }
    }

    public void Generator(RawRecord record)
    {
        var bus = network.Bus(record, 1);
        var id = network.Unique($"g{bus.Id}-{record.Text(2, "1")}", record);

        // Version 35 puts NREG before the machine's own data, and BASLOD after it.
        var shift = version >= 35 ? 1 : 0;
        if (!network.InService(id, record.Status(15 + shift), bus))
        {
            return;
        }

        var mw = record.Number(3, "PG");
        network.Generators.Add(Reactive(record, bus, new AcGenerator { Bus = bus.Id, Resource = id, Mw = mw }, 27 + (2 * shift)));

        // PB is −9999 by default, so only a machine that is drawing power is taken to be able to.
        var mostMw = Math.Clamp(record.Number(17 + shift, "PT", Unlimited), -CaseLimits.Mw, CaseLimits.Mw);
        var leastMw = Math.Max(record.Number(18 + shift, "PB", -Unlimited), Math.Min(0, mw));
        network.Resources.Add(new Resource
        {
            Id = id,
            Bus = bus.Id,
            Coordinator = $"generation-{bus.Area}",
            MinMw = Math.Min(leastMw, mostMw),
            MaxMw = mostMw,
            Energy = [new() { UpToMw = Math.Max(0, mostMw), Price = 0 }],
        });
    }

    public void Line(RawRecord record)
    {
        var (ratings, shunts) = version >= 34 ? (8, 20) : (7, 10);
        if (Between(record, record.Status(shunts + 4), record.Number(5, "X", fallback: null)) is { } line)
        {
            var baseMva = network.File.BaseMva;
            line = line with
            {
                Resistance = record.Number(4, "R"),
                Charging = record.Number(6, "B"),
                FromShuntMw = baseMva * record.Number(shunts, "GI"),
                FromShuntMvar = baseMva * record.Number(shunts + 1, "BI"),
                ToShuntMw = baseMva * record.Number(shunts + 2, "GJ"),
                ToShuntMvar = baseMva * record.Number(shunts + 3, "BJ"),
            };
            network.AddBranch(line, record, ratings);
        }
    }

    /// <summary>A breaker or a switch between two buses. One that is stuck (status 2) is closed.</summary>
    public void SwitchingDevice(RawRecord record)
    {
        if (Between(record, record.Whole(17, "the status", 1, least: 0, most: 2) != 0, record.Number(4, "X", 1e-4)) is { } device)
        {
            network.AddBranch(device, record, ratings: 5);
        }
    }

    private static void AddShunt(RawBus bus, double mw, double mvar) =>
        bus.Ac = bus.Ac with { ShuntMw = bus.Ac.ShuntMw + mw, ShuntMvar = bus.Ac.ShuntMvar + mvar };

    private AcBranch? Between(RawRecord record, bool status, double reactance)
    {
        var from = network.Bus(record, 1);
        var to = network.Bus(record, 2);
        var id = network.Unique($"{from.Id}-{to.Id}-{record.Text(3, "1")}", record);
        return network.InService(id, status, from, to) ? new AcBranch { Id = id, From = from.Id, To = to.Id, Reactance = reactance } : null;
    }

    /// <param name="windMode">The field of WMOD. Under 2 a power factor sets the reactive limits, and under 3 the output.</param>
    private AcGenerator Reactive(RawRecord record, RawBus bus, AcGenerator generator, int windMode)
    {
        var mode = record.Whole(windMode, "WMOD");
        var powerFactor = mode is 2 or 3 ? record.Number(windMode + 1, "WPF", 1) : 1;
        if (Math.Abs(powerFactor) is 0 or > 1)
        {
            throw record.Refuse($"WPF (field {windMode + 1}) is {powerFactor}, which is no power factor.");
        }

        var mvar = generator.Mw * Math.Sqrt(1 - (powerFactor * powerFactor)) / powerFactor;
        if (mode == 3 || !bus.IsRegulated)
        {
            return generator with { Mvar = mode == 3 ? mvar : record.Number(4, "QG") };
        }

        if (record.Whole(8, "IREG") is not 0 and var regulated && $"{regulated}" != bus.Id)
        {
            network.Warnings.Add("Generators that regulate another bus hold their own at its set point instead", generator.Resource!);
        }

        double? Limit(double limitMvar) => Math.Abs(limitMvar) is Unlimited or > CaseLimits.Mw ? null : limitMvar;
        return generator with
        {
            VoltagePu = record.Positive(7, "VS", 1),
            MaxMvar = mode == 2 ? Math.Abs(mvar) : Limit(record.Number(5, "QT", Unlimited)),
            MinMvar = mode == 2 ? -Math.Abs(mvar) : Limit(record.Number(6, "QB", -Unlimited)),
        };
    }
}

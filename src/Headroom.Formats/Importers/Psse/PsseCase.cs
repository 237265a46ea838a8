using Headroom.Market;

namespace Headroom.Formats;

/// <summary>A PSS/E RAW file, versions 33 to 35, as a case with its AC data. docs/importers.md lists what is modelled.</summary>
internal static class PsseCase
{
    public static ImportedCase Read(string text, InputOptions options)
    {
        var network = new RawNetwork(new RawFile(text));
        ReadSections(network);
        var buses = network.Buses.Values.Where(bus => !bus.IsIsolated).ToList();
        var marketCase = new MarketCase
        {
            Name = network.File.Title is [_, ..] title ? title : null,
            BaseMva = network.File.BaseMva,
            Buses = [.. buses.Select(bus => bus.Id)],
            ReferenceBus = buses.Find(bus => bus.Ac.Swing)?.Id,
            Ac = new AcNetwork
            {
                Buses = [.. buses.Select(bus => bus.Ac)],
                Branches = [.. network.Branches.Select(branch => branch.Ac)],
                Generators = network.Generators,
            },
        };
        if (options.AcOnly)
        {
            return new ImportedCase(marketCase, network.Warnings.ToList());
        }

        network.Resources.ForEach(unit => network.Warnings.Add("A RAW file has no costs, so its generators are offered at $0", unit.Id));
        marketCase = marketCase with
        {
            Branches = [.. network.Branches.Select(branch => Cleared(branch.Ac, branch.EmergencyMva, options.DcModel))],
            DcLines = network.DcLines,
            Loads = [.. buses.Select(Load).Where(load => load.Mw != 0)],
            Resources = network.Resources,
        };
        return new ImportedCase(marketCase, network.Warnings.ToList());
    }

    private static void ReadSections(RawNetwork network)
    {
        var file = network.File;
        var equipment = new RawEquipment(network);
        var dcLines = new RawDcLines(network);
        void Read(string section, Action<RawRecord> read)
        {
            foreach (var record in file.Section(section))
            {
                read(record);
            }
        }

        void Pass(string section) => Read(section, _ => { });
        void Skip(string section) => Read(section, _ => network.Warnings.Add("These sections are not modelled", $"{section} data"));

        Read("bus", equipment.Bus);
        Read("load", equipment.Load);
        Read("fixed shunt", equipment.FixedShunt);
        Read("generator", equipment.Generator);
        Read("branch", equipment.Line);
        if (file.Version >= 34 && !file.LastComment.Contains("BEGIN TRANSFORMER", StringComparison.OrdinalIgnoreCase))
        {
            Read("system switching device", equipment.SwitchingDevice);
        }

        Read("transformer", record => RawTransformer.Read(network, record));
        if (file.StopsBefore is { } missing)
        {
            throw new InputException("", $"the file ends before its {missing} data, with no Q to say that it is whole.");
        }

        Pass("area");
        Read("two-terminal DC", dcLines.TwoTerminal);
        Read("voltage-source DC", dcLines.VoltageSource);
        Skip("impedance correction");
        Skip("multi-terminal DC");
        Pass("multi-section line");
        Pass("zone");
        Skip("inter-area transfer");
        Pass("owner");
        Skip("FACTS device");
        Read("switched shunt", equipment.SwitchedShunt);
        if (file.StopsBefore is { } absent)
        {
            network.Warnings.Add("The file has no closing Q and may have been cut short. It ends before", $"{absent} data");
        }

        Skip("GNE device");
        Skip("induction machine");
        Skip("substation");
    }

    /// <summary>All that the bus draws at 1 per unit.</summary>
    private static Load Load(RawBus bus) => new()
    {
        Id = $"d{bus.Id}",
        Bus = bus.Id,
        Coordinator = $"load-{bus.Area}",
        Mw = bus.Ac.LoadMw + bus.Ac.CurrentLoadMw + bus.Ac.ShuntMw,
    };

    private static Branch Cleared(AcBranch branch, double? emergencyMva, DcModel model) => new()
    {
        Id = branch.Id,
        From = branch.From,
        To = branch.To,
        Reactance = model == DcModel.Matpower
            ? branch.Reactance * branch.Tap
            : ((branch.Resistance * branch.Resistance) + (branch.Reactance * branch.Reactance)) / branch.Reactance,
        Resistance = branch.Resistance,
        PhaseShiftDegrees = model == DcModel.Matpower ? branch.PhaseShiftDegrees : 0,
        LimitMw = branch.LimitMva,
        EmergencyLimitMw = emergencyMva,
    };
}

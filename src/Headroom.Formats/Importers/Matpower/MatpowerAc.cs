using Headroom.Market;

namespace Headroom.Formats;

/// <summary>What a MATPOWER case says of its AC power flow, read as MATPOWER's runpf reads it.</summary>
internal static class MatpowerAc
{
    private const int GeneratorBus = 2;
    private const int SwingBus = 3;

    /// <param name="buses">The rows of those in service.</param>
    public static AcNetwork Read(MatpowerFile file, IReadOnlyList<MatlabRow> buses)
    {
        var regulated = buses.Where(bus => bus[2] is GeneratorBus or SwingBus).Select(bus => bus.Whole(1)).ToHashSet();
        return new AcNetwork
        {
            Buses = [.. buses.Select(Bus)],
            Branches = [.. InService(file, "branch", "l", statusColumn: 11, 1, 2).Select(each => Branch(each.Id, each.Row))],
            Generators =
            [
                .. InService(file, "gen", "g", statusColumn: 8, 1).Select(each => Generator(each.Id, each.Row, regulated)),
                .. InService(file, "dcline", "dc", statusColumn: 3, 1, 2).SelectMany(each => Terminals(file, each.Id, each.Row)),
            ],
        };
    }

    private static IEnumerable<(string Id, MatlabRow Row)> InService(
        MatpowerFile file, string table, string prefix, int statusColumn, params int[] busColumns) =>
        file.Peek(table).Select((row, i) => (Id: $"{prefix}{i + 1}", Row: row))
            .Where(each => file.InService(each.Id, each.Row[statusColumn], each.Row, busColumns));

    private static AcBus Bus(MatlabRow row) => new()
    {
        Id = $"{row.Whole(1)}",
        Swing = row[2] == SwingBus,
        LoadMw = row[3],
        LoadMvar = row[4],
        ShuntMw = row[5],
        ShuntMvar = row[6],
        VoltagePu = row.Optional(8) > 0 ? row[8] : 1,
        AngleDegrees = row.Optional(9),
        MaxVoltagePu = row.Limit(12) is > 0 and var most ? most : null,
        MinVoltagePu = row.Limit(13) is > 0 and var least ? least : null,
    };

    private static AcBranch Branch(string id, MatlabRow row) => new()
    {
        Id = id,
        From = $"{row.Whole(1)}",
        To = $"{row.Whole(2)}",
        Resistance = row[3],
        Reactance = row[4],
        Charging = row[5],
        LimitMva = row.Limit(6) is > 0 and var rating ? rating : null,
        Tap = row[9] == 0 ? 1 : row[9],
        PhaseShiftDegrees = row[10],
    };

    private static AcGenerator Generator(string id, MatlabRow row, HashSet<int> regulated)
    {
        var generator = new AcGenerator { Resource = id, Bus = $"{row.Whole(1)}", Mw = row[2] };
        return regulated.Contains(row.Whole(1))
            ? generator with { VoltagePu = row[6], MaxMvar = row.Limit(4), MinMvar = row.Limit(5) }
            : generator with { Mvar = row[3] };
    }

    private static AcGenerator[] Terminals(MatpowerFile file, string id, MatlabRow row)
    {
        file.Warnings.Add("In the AC power flow, these DC lines inject their scheduled MW and Mvar and hold no voltage", id);
        var deliveredMw = row[4] - row[16] - (row[17] * row[4]);
        return
        [
            new() { Bus = $"{row.Whole(1)}", Mw = -row[4], Mvar = row[6] },
            new() { Bus = $"{row.Whole(2)}", Mw = deliveredMw, Mvar = row[7] },
        ];
    }
}

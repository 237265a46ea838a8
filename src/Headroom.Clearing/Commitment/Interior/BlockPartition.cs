using System.Runtime.InteropServices;

namespace Headroom.Clearing;

/// <summary>Divides a model's program into blocks, each of some parts that only the market's rows tie to the rest.</summary>
internal sealed class BlockPartition
{
    // A block is filled up to so many columns, which is enough work to hand to a thread.
    private const int OffersPerBlock = 4096, ColumnsPerBlock = 1024;

    private readonly LinearProgram program;
    private readonly MarketPorts ports;
    private readonly ProgramParts parts;

    // By column: what it delivers at ports.
    private readonly SparseRows deliveries;

    public BlockPartition(MarketModel model, MarketPorts ports)
    {
        program = model.Program;
        this.ports = ports;
        var portOfRow = new int?[program.Rows];
        foreach (var (port, (_, index)) in ports.Rows.Index())
        {
            portOfRow[index] = port;
        }

        var delivered = new List<Entry>();
        foreach (var (row, column, value) in program.Entries)
        {
            if (portOfRow[row] is { } port)
            {
                delivered.Add(new Entry(column, port, value));
            }
        }

        for (var t = 0; t < ports.Periods; t++)
        {
            foreach (var (commodity, column, amount) in model.Deliveries(t))
            {
                delivered.Add(new Entry(column, ports.Of(t, commodity), amount));
            }
        }

        parts = new ProgramParts(program, Array.ConvertAll(portOfRow, port => port is not null));
        deliveries = SparseRows.Of(CollectionsMarshal.AsSpan(delivered), program.Columns, ports.Count);
    }

    /// <summary>The first holds the slacks of the market's rows, in their order.</summary>
    public ProgramBlock[] Blocks(Workers workers)
    {
        var rows = ports.Rows.Length;
        var slacks = new OfferBlock(
            program, [], [.. ports.Rows.Select(pair => pair.Index)], [.. Enumerable.Range(0, rows)], [.. Enumerable.Repeat(-1.0, rows)]);
        var isOffer = parts.Loose.ToLookup(column => deliveries.Length(column) == 1);

        // Parts whose sensitivities take the same number of solves go together.
        List<int[]>[] batches =
        [
            .. parts.Connected.Concat(isOffer[false].Select(column => new[] { column }))
                .GroupBy(part => RowBlock.Passes(part.Sum(deliveries.Length)))
                .SelectMany(alike => ProgramParts.Batches(alike, ColumnsPerBlock)),
        ];
        var offers = isOffer[true].Chunk(OffersPerBlock).Select(Offers);
        return [slacks, .. offers, .. workers.Each(batches.Length, batch => Rows(batches[batch]))];
    }

    private OfferBlock Offers(int[] columns) => new(
        program,
        columns,
        [],
        Array.ConvertAll(columns, column => deliveries.Columns[deliveries.Starts[column]]),
        Array.ConvertAll(columns, column => deliveries.Values[deliveries.Starts[column]]));

    private RowBlock Rows(List<int[]> batch)
    {
        var columns = new List<int>();
        var delivered = new List<Entry>();
        var slots = new List<int[]>();
        var firstSlot = 0;
        foreach (var part in batch)
        {
            slots.Add(PortsOf(part));
            foreach (var column in part)
            {
                for (var place = deliveries.Starts[column]; place < deliveries.Starts[column + 1]; place++)
                {
                    var slot = firstSlot + Array.IndexOf(slots[^1], deliveries.Columns[place]);
                    delivered.Add(new Entry(slot, columns.Count, deliveries.Values[place]));
                }

                columns.Add(column);
            }

            firstSlot += slots[^1].Length;
        }

        var (rows, entries) = parts.RowsOf([.. columns]);
        return new RowBlock(program, [.. columns], rows, entries, [.. delivered], slots, ports);
    }

    /// <summary>In order of period.</summary>
    private int[] PortsOf(int[] part)
    {
        var all = new List<int>();
        Array.ForEach(part, column => all.AddRange(deliveries.ColumnsOf(column)));
        return [.. all.Distinct().OrderBy(ports.PeriodOf)];
    }
}

using System.Collections.Concurrent;

namespace Headroom.Clearing;

/// <summary>
/// The first optimal basis of each program in a sequence of passes, by its shape. A later program of the same shape usually differs only
/// in a few figures, and is solved from that basis in a few pivots. A basis that does not suit it costs time, and nothing else.
/// </summary>
internal sealed class BasisMemory
{
    private readonly ConcurrentDictionary<(int Rows, int Columns), (int[] Columns, int[] Rows)> statuses = new();

    public (int[] Columns, int[] Rows)? For(LinearProgram program) =>
        statuses.TryGetValue((program.Rows, program.Columns), out var basis) ? basis : null;

    public void Keep(int[] columns, int[] rows) => statuses[(rows.Length, columns.Length)] = (columns, rows);
}

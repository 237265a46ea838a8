namespace Headroom.Clearing;

/// <summary>
/// What a problem's dispatches have shown of losses that pay, as they do at a negative price. A linear program then burns energy, so it
/// is only a relaxation. The search puts that right with binaries while it takes few; beyond that an optimum is only a local one.
/// </summary>
internal sealed class BurningLines
{
    /// <summary>A branch's binaries relax weakly, because only a penalty bounds its flow. A DC line's are not counted.</summary>
    private const int MostBinaries = 100;

    private readonly HashSet<LinePeriod> lines = [];
    private readonly Lock busy = new();
    private int binaries;
    private bool burnsInIsland;

    /// <summary>Whether there is burning that the search does not rule out, so that its bound may stay below every true dispatch.</summary>
    public bool IsBeyondSearch => burnsInIsland || binaries > MostBinaries;

    /// <summary>Rises whenever the search has more to order.</summary>
    public int Ordered => IsBeyondSearch ? 0 : lines.Count;

    public bool IsOrdered(LinePeriod line)
    {
        using var turn = busy.EnterScope();
        return lines.Contains(line) && (line.IsDc || !IsBeyondSearch);
    }

    public void Add(SegmentedFlow flow)
    {
        using var turn = busy.EnterScope();
        binaries += lines.Add(flow.Line) && !flow.Line.IsDc ? flow.Stretches.Length - 1 : 0;
    }

    /// <summary>Notes that losses from resistance pay, which no binary can order.</summary>
    public void AddIsland() => burnsInIsland = true;
}

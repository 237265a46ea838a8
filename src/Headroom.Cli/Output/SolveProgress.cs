using Headroom.Clearing;
using static Headroom.Cli.TextTable;

namespace Headroom.Cli;

/// <summary>Prints a line every few seconds while a solve runs. A short solve prints none.</summary>
internal sealed class SolveProgress : IProgress<ClearingProgress>
{
    private const long QuietMilliseconds = 3000;

    private long lastShown = Environment.TickCount64;

    public void Report(ClearingProgress value)
    {
        var now = Environment.TickCount64;
        var last = Interlocked.Read(ref lastShown);
        if (now - last < QuietMilliseconds || Interlocked.CompareExchange(ref lastShown, now, last) != last)
        {
            return;
        }

        var cost = value.Cost is { } best ? $"cost ${Figure(best, 0)}" : "no schedule yet";
        var bound = value.Bound is { } least ? $", bound ${Figure(least, 0)}" : "";
        var gap = value is { Cost: { } upper, Bound: { } lower }
            ? $", gap {100 * (upper - lower) / Math.Max(1, Math.Abs(upper)):0.00}%"
            : "";
        Messages.Note($"{value.Elapsed.TotalSeconds,6:0.0} s  {cost}{bound}{gap}");
    }
}

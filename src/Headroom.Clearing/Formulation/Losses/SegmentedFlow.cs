using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>A branch or a DC line in one period. The index is into the problem's list of its kind.</summary>
internal readonly record struct LinePeriod(bool IsDc, int Index, int Period);

/// <summary>
/// One line's flow in one period, as a column for each stretch of its loss curve. While losses cost money the stretches fill in order by
/// themselves. Where they pay, the line has to be held to one stretch, or ordered by binaries.
/// </summary>
internal sealed class SegmentedFlow
{
    private readonly LinearProgram program;
    private readonly double mostMw;

    /// <param name="stretches">In order of flow, without a gap, and reaching 0.</param>
    /// <param name="mostMw">No flow is larger. The dual simplex method is quicker and safer on columns with two bounds.</param>
    public SegmentedFlow(LinearProgram program, LinePeriod line, int from, int to, FlowStretch[] stretches, double mostMw)
    {
        this.mostMw = mostMw;
        this.program = program;
        Line = line;
        From = from;
        To = to;
        Stretches = stretches;
        Columns = Array.ConvertAll(stretches, stretch => program.AddColumn(stretch.PartOf(-mostMw), stretch.PartOf(mostMw), stretch.Price));
    }

    public LinePeriod Line { get; }

    public int From { get; }

    public int To { get; }

    public FlowStretch[] Stretches { get; }

    public int[] Columns { get; }

    /// <summary>The stretch that it is held to, if any.</summary>
    public int? Held { get; private set; }

    /// <summary>Whether its flow is also kept within that stretch.</summary>
    public bool IsConfined { get; private set; }

    /// <summary>How often it has been held or let go.</summary>
    public int Changes { get; private set; }

    public double FlowMw(double[] values) => Columns.Sum(column => values[column]);

    public int StretchAt(double[] values)
    {
        var flowMw = FlowMw(values);
        var index = Array.FindIndex(Stretches, stretch => flowMw < stretch.MostMw);
        return index < 0 ? Stretches.Length - 1 : index;
    }

    /// <summary>Whether a solution's losses at each end, and its toll, are those of its flow.</summary>
    public bool IsTrue(double[] values)
    {
        var flowMw = FlowMw(values);
        var atFrom = 0.0;
        var atTo = 0.0;
        var toll = 0.0;
        foreach (var (i, stretch) in Stretches.Index())
        {
            var extra = values[Columns[i]] - stretch.PartOf(flowMw);
            atFrom += stretch.LossAtFrom * extra;
            atTo += stretch.LossAtTo * extra;
            toll += stretch.Price * extra;
        }

        var tollMw = Math.Abs(toll) / Math.Max(1, Stretches.Max(stretch => Math.Abs(stretch.Price)));
        return Math.Max(Math.Max(Math.Abs(atFrom), Math.Abs(atTo)), tollMw) <= Tolerances.PublishedMw;
    }

    /// <summary>Whether it is confined to a stretch and stands where that meets another.</summary>
    public bool IsHeldAtKink(double[] values) => IsConfined
        && Stretches.Skip(1).Any(stretch => Math.Abs(FlowMw(values) - stretch.LeastMw) < Tolerances.PublishedMw);

    /// <summary>Makes its losses the straight line through one stretch.</summary>
    /// <param name="confined">If not, the line is drawn on beyond the stretch, so that no dispatch is ruled out.</param>
    public void Hold(int held, bool confined)
    {
        foreach (var (i, stretch) in Stretches.Index())
        {
            var passed = stretch.PartOf(i < held ? mostMw : -mostMw);
            var least = i != held ? passed : confined ? stretch.PartOf(-mostMw) : -2 * mostMw;
            var most = i != held ? passed : confined ? stretch.PartOf(mostMw) : 2 * mostMw;
            program.SetBounds(Columns[i], least, most);
        }

        Held = held;
        IsConfined = confined;
        Changes++;
    }

    public void Release()
    {
        foreach (var (i, stretch) in Stretches.Index())
        {
            program.SetBounds(Columns[i], stretch.PartOf(-mostMw), stretch.PartOf(mostMw));
        }

        Held = null;
        Changes++;
    }

    /// <summary>Adds a binary for each kink, which says that the flow is above it.</summary>
    public void Order()
    {
        for (var i = 1; i < Stretches.Length; i++)
        {
            var isAbove = Term.Of(program.AddBinary());
            var below = Stretches[i - 1];
            var above = Stretches[i];

            // The stretch below is full if the flow is above the kink: x ≥ least + width·z
            program.AtLeast(Sum.Of(Term.Of(Columns[i - 1])).Minus(isAbove, Width(below)), below.PartOf(-mostMw));

            // The stretch above is empty if it is not: x ≤ least + width·z
            program.AtMost(Sum.Of(Term.Of(Columns[i])).Minus(isAbove, Width(above)), above.PartOf(-mostMw));
        }

        double Width(FlowStretch stretch) => stretch.PartOf(mostMw) - stretch.PartOf(-mostMw);
    }
}

namespace Headroom.Audit.Bills;

/// <summary>One meter's 2-minute averages, unbroken from its first step to its last (docs/causation.md).</summary>
internal sealed class StepSeries
{
    public static readonly TimeSpan Step = TimeSpan.FromMinutes(2);

    /// <summary>A reading is taken for a spike only if its neighbours are no further apart than this.</summary>
    private static readonly TimeSpan SpikeSpan = 3 * Step;

    private readonly double[] values;

    /// <param name="samples">In order of time. Of two at one time the first stands.</param>
    /// <param name="isSpike">Decides on a reading from its step, its excess over its neighbours, and the reading before it.</param>
    public StepSeries(IEnumerable<(DateTimeOffset Time, double Mw)> samples, DateTimeOffset origin, Func<int, double, double, bool> isSpike)
    {
        int StepOf(DateTimeOffset time) => (int)Math.Floor((time - origin) / Step);

        (DateTimeOffset Time, double Mw)[] read = [.. samples.DistinctBy(sample => sample.Time)];
        for (var i = 1; i + 1 < read.Length; i++)
        {
            var left = read[i - 1];
            var right = read[i + 1];
            if (right.Time - left.Time <= SpikeSpan && isSpike(StepOf(read[i].Time), Excess(left.Mw, read[i].Mw, right.Mw), left.Mw))
            {
                read[i].Mw = left.Mw + ((right.Mw - left.Mw) * (read[i].Time - left.Time).Ticks / (right.Time - left.Time).Ticks);
            }
        }

        (int Step, double Mw)[] means = [.. read.GroupBy(each => StepOf(each.Time), (step, own) => (step, own.Average(each => each.Mw)))];
        First = means[0].Step;
        values = new double[means[^1].Step - First + 1];
        values[^1] = means[^1].Mw;
        foreach (var (from, to) in means.Zip(means.Skip(1)))
        {
            for (var step = from.Step; step < to.Step; step++)
            {
                values[step - First] = from.Mw + ((to.Mw - from.Mw) * (step - from.Step) / (to.Step - from.Step));
            }
        }

        IsSlow = 2 * means.Length <= values.Length;
    }

    public int First { get; }

    public int Last => First + values.Length - 1;

    /// <summary>Half or more of its steps have no reading.</summary>
    public bool IsSlow { get; }

    /// <summary>Held level before its first step and after its last.</summary>
    public double this[int step] => values[Math.Clamp(step - First, 0, values.Length - 1)];

    /// <summary>How far a value lies outside the range of its neighbours.</summary>
    public static double Excess(double left, double value, double right) =>
        value - Math.Clamp(value, Math.Min(left, right), Math.Max(left, right));

    /// <summary>It uses no energy while it is held level.</summary>
    public double Mwh(IEnumerable<int> steps) =>
        Step.TotalHours * steps.Where(step => step >= First && step <= Last).Sum(step => this[step]);
}

using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Turns one meter's readings, as they stream by, into an unbroken series of 2-minute averages.</summary>
/// <param name="emit">Takes each step, counted from the origin, with its MW.</param>
/// <param name="isSpike">Decides on a reading from its step, its excess over its neighbours, and their level.</param>
internal sealed class StepAverager(
    string customer, CausationOptions options, Action<long, double> emit, Func<long, double, double, bool> isSpike)
{
    public const long StepTicks = 2 * TimeSpan.TicksPerMinute;

    /// <summary>A longer gap is far more likely a mistyped date than an outage.</summary>
    private const int LongestGapDays = 31;

    private readonly long origin = options.Origin.UtcTicks;
    private readonly List<(long From, long To)> gaps = [];

    // A reading is held back until the next one shows whether it is a spike.
    private (long Ticks, double Mw)? before;
    private (long Ticks, double Mw)? held;

    private (long Step, double Sum, int Count) open;
    private long firstTicks;
    private long readings;
    private long duplicates;
    private long spikes;
    private long readSteps;
    private long? firstFault;

    public (long Step, double Mw) First { get; private set; }

    public (long Step, double Mw) Last { get; private set; }

    public bool IsSlow => 2 * readSteps <= Last.Step - First.Step + 1;

    public void Add(DateTimeOffset time, double mw)
    {
        var ticks = time.UtcTicks;
        firstTicks = readings++ == 0 ? ticks : firstTicks;
        if (held is not { } middle)
        {
            held = (ticks, mw);
            return;
        }

        if (ticks <= middle.Ticks)
        {
            // Its time has been passed. That is harmless only if there was a reading then.
            if (ticks < firstTicks || gaps.Exists(gap => gap.From < ticks && ticks < gap.To))
            {
                throw Refusal(time, "comes after a later one. Sort the readings by time, oldest first.");
            }

            duplicates++;
            firstFault ??= ticks;
            return;
        }

        if (ticks - middle.Ticks > LongestGapDays * TimeSpan.TicksPerDay)
        {
            throw Refusal(time, $"comes more than {LongestGapDays} days after the one before. Check its date.");
        }

        if (ticks - middle.Ticks > StepTicks * 3 / 2)
        {
            gaps.Add((middle.Ticks, ticks));
        }

        if (before is { } left && ticks - left.Ticks <= 3 * StepTicks && Excess(left.Mw, middle.Mw, mw) is var excess
            && Math.Abs(excess) > options.SpikeMw && isSpike(StepOf(middle.Ticks), excess, left.Mw))
        {
            spikes++;
            firstFault ??= middle.Ticks;
            middle.Mw = left.Mw + ((mw - left.Mw) * (middle.Ticks - left.Ticks) / (ticks - left.Ticks));
        }

        Average(middle.Ticks, middle.Mw);
        before = middle;
        held = (ticks, mw);
    }

    public void Finish()
    {
        Average(held!.Value.Ticks, held.Value.Mw);
        CloseStep();
    }

    /// <param name="steps">How many the whole data set spans.</param>
    public MeterQuality Quality(long firstStep, long steps)
    {
        var missing = IsSlow ? 0 : steps - readSteps;
        var firstMissing = missing == 0 ? (long?)null
            : First.Step > firstStep ? origin + (firstStep * StepTicks)
            : gaps.Count > 0 ? gaps[0].From
            : held!.Value.Ticks;
        var first = new[] { firstFault, firstMissing }.Min();
        return new(
            customer, readings, duplicates, spikes, missing, IsSlow, first is { } ticks ? new DateTimeOffset(ticks, TimeSpan.Zero) : null);
    }

    /// <summary>How far a value lies outside the range of its neighbours.</summary>
    public static double Excess(double left, double value, double right) =>
        value - Math.Clamp(value, Math.Min(left, right), Math.Max(left, right));

    private long StepOf(long ticks) => Math.DivRem(ticks - origin, StepTicks) is var (steps, rest) && rest < 0 ? steps - 1 : steps;

    private void Average(long ticks, double mw)
    {
        var step = StepOf(ticks);
        if (open.Count > 0 && step != open.Step)
        {
            CloseStep();
        }

        open = (step, open.Sum + mw, open.Count + 1);
    }

    private void CloseStep()
    {
        var next = (open.Step, Mw: open.Sum / open.Count);
        if (readSteps++ == 0)
        {
            First = Last = next;
        }

        for (var step = Last.Step + 1; step < next.Step; step++)
        {
            emit(step, Last.Mw + ((next.Mw - Last.Mw) * (step - Last.Step) / (next.Step - Last.Step)));
        }

        emit(next.Step, next.Mw);
        Last = next;
        open = default;
    }

    private InputException Refusal(DateTimeOffset time, string fault) =>
        new(customer, $"the reading at {time:yyyy-MM-dd HH:mm:sszzz} {fault}");
}

namespace Headroom.Operations;

/// <summary>The operator's own measure of the whole load: one figure for each step from the start.</summary>
public sealed record SystemLoad(DateTimeOffset Start, int StepSeconds, IReadOnlyList<double> Mw)
{
    private const int LongestStepSeconds = 120;

    public IEnumerable<LoadSample> Samples() =>
        Mw.Select((mw, step) => new LoadSample(Region.System, Start.AddSeconds((long)step * StepSeconds), mw));

    /// <exception cref="InputException">With every problem found.</exception>
    public void Validate(TradingDay day)
    {
        var check = new FieldChecks([], Mw.Count);
        check.Between("stepSeconds", StepSeconds, 1, LongestStepSeconds);
        check.Require(day.Start <= Start && Start < day.End, "start", $"{Start:u} is not in {day.Date:O}, which starts at {day.Start:u}.");
        check.Require(
            Mw.Count > 0 && (Mw.Count - 1.0) * StepSeconds < (day.End - Start).TotalSeconds,
            "mw",
            $"lists {Mw.Count} figures. It needs at least one, and none past the end of the day.");
        check.SignedMw("mw", Series.Of([.. Mw]));
        check.ThrowIfAny();
    }
}

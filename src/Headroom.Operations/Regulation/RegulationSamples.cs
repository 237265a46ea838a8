namespace Headroom.Operations;

/// <summary>What the operator's control system asked of a unit at an instant, and what it measured.</summary>
/// <param name="SignalMw">Injection above the unit's base point.</param>
/// <param name="ResponseMw">The same, as measured. Null, where the unit's telemetry failed, counts as no response.</param>
public sealed record RegulationSample(string Resource, DateTimeOffset At, double SignalMw, double? ResponseMw = null);

/// <summary>What became of a batch.</summary>
/// <param name="Repeated">Samples for a second in which their unit already had one. The first stands.</param>
/// <param name="Unanswered">Samples with no response, or with an impossible one.</param>
public sealed record SampleReceipt(int Taken, int Repeated, int Unanswered);

/// <summary>A batch of samples that has been checked, parted by unit and hour.</summary>
public sealed class RegulationSamples
{
    public const int MostInBatch = 20_000;

    private const int OldestDays = 92;

    private readonly int count;
    private readonly int unanswered;

    /// <exception cref="InputException">Fields are named from <c>samples[INDEX]</c>.</exception>
    public RegulationSamples(MarketRegister register, IReadOnlyList<RegulationSample> samples, DateTimeOffset now)
    {
        var mostMw = register.Resources.Where(unit => !unit.Virtual)
            .ToDictionary(unit => unit.Id, unit => Telemetry.MostMw(unit.RangeMw()));
        Check(register, samples, mostMw, now);

        // The response comes from the owner's plant. Refusing the batch for it would let one unit stop the scoring of all.
        var believed = samples.Select(one => Math.Abs(one.ResponseMw ?? 0) <= mostMw[one.Resource] ? one : one with { ResponseMw = null });
        ByHour = believed.ToLookup(sample => UnitHour.At(register, sample.Resource, sample.At));
        Latest = samples.Max(sample => sample.At);
        count = samples.Count;
        unanswered = ByHour.Sum(hour => hour.Count(sample => sample.ResponseMw is null));
    }

    public ILookup<UnitHour, RegulationSample> ByHour { get; }

    public DateTimeOffset Latest { get; }

    public SampleReceipt Receipt(int taken) => new(taken, count - taken, unanswered);

    private static void Check(
        MarketRegister register, IReadOnlyList<RegulationSample> samples, Dictionary<string, double> mostMw, DateTimeOffset now)
    {
        var check = new FieldChecks([], Periods: 1);
        check.Require(samples.Count is > 0 and <= MostInBatch, "samples", $"has {samples.Count}, and a batch holds 1 to {MostInBatch}.");
        check.ThrowIfAny();
        foreach (var (index, sample) in samples.Index())
        {
            var at = check.At($"samples[{index}]");
            if (!mostMw.TryGetValue(sample.Resource, out var most))
            {
                at.Refuse("resource", $"unknown resource '{sample.Resource}'.");
            }
            else if (sample.At > now + Telemetry.ClockSkew || sample.At < now.AddDays(-OldestDays))
            {
                at.Refuse("at", $"{sample.At:u} must lie in the last {OldestDays} days: it is now {now:u}.");
            }
            else if (register.RulebookOn(register.DayOf(sample.At)).Regulation is null)
            {
                at.Refuse("at", $"the rulebook for {register.DayOf(sample.At):O} does not score regulation.");
            }
            else
            {
                at.Between("signalMw", sample.SignalMw, -most, most);
            }
        }

        check.ThrowIfAny();
    }
}

using System.Numerics;

namespace Headroom.Operations;

/// <summary>
/// All that is kept of a unit's samples in an hour: two sums and one bit a second for each minute. So its size has a bound, samples may
/// come in any order, and one that comes twice counts once.
/// </summary>
public sealed record SampledHour(UnitHour Of)
{
    public IReadOnlyList<SampledMinute> Minutes { get; init; } = [];

    /// <summary>The names of the keys that sent them.</summary>
    public IReadOnlyList<string> Senders { get; init; } = [];

    /// <inheritdoc cref="RegulationHour.EnteredScore"/>
    public double? EnteredScore { get; init; }

    public int Count() => Minutes.Sum(minute => minute.Count());

    /// <param name="samples">Of this unit and hour.</param>
    public SampledHour With(IEnumerable<RegulationSample> samples, string? sender = null)
    {
        var minutes = Minutes.ToDictionary(minute => minute.Minute);
        foreach (var sample in samples)
        {
            var into = sample.At - Of.Start;
            var minute = minutes.GetValueOrDefault(into.Minutes) ?? new SampledMinute(into.Minutes, 0, 0, 0);
            minutes[into.Minutes] = minute.With(into.Seconds, sample);
        }

        var next = this with { Minutes = [.. minutes.Values.OrderBy(minute => minute.Minute)] };
        return sender is null || next.Count() == Count() ? next : next with { Senders = [.. Senders.Union([sender])] };
    }

    /// <summary>Staff's score takes the place of the measured one.</summary>
    public SampledHour Overruled(double score)
    {
        var check = new FieldChecks([], Periods: 1);
        check.Between("score", score, 0, 1);
        check.ThrowIfAny();
        return this with { EnteredScore = score };
    }

    public bool IsEmpty() => Minutes.Count == 0 && EnteredScore is null;

    public RegulationHour ToHour() =>
        new(Of.Resource, Of.Start, Of.End, [.. Minutes.Select(minute => minute.Means())]) { EnteredScore = EnteredScore };
}

/// <param name="Seconds">A bit for each second that has a sample.</param>
/// <param name="SignalWatts">A sum of whole numbers, so that it does not depend on the order of the samples.</param>
public sealed record SampledMinute(int Minute, ulong Seconds, long SignalWatts, long ResponseWatts)
{
    private const double WattsPerMw = 1e6;

    public int Count() => BitOperations.PopCount(Seconds);

    public SampledMinute With(int second, RegulationSample sample) => (Seconds & (1UL << second)) != 0
        ? this
        : new(Minute, Seconds | (1UL << second), SignalWatts + Watts(sample.SignalMw), ResponseWatts + Watts(sample.ResponseMw ?? 0));

    public RegulationMinute Means() => new(Minute, MeanMw(SignalWatts), MeanMw(ResponseWatts));

    private static long Watts(double mw) => (long)Math.Round(mw * WattsPerMw);

    private double MeanMw(long watts) => Math.Round((double)watts / Count()) / WattsPerMw;
}

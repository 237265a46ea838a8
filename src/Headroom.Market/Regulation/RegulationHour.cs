namespace Headroom.Market;

/// <summary>What a day's regulation is paid by.</summary>
public sealed record RegulationRecord(RegulationRules Rules, IReadOnlyList<RegulationHour> Hours);

/// <summary>What a unit was signalled to do in one hour, and what it did.</summary>
/// <param name="Minutes">Those that had a signal, in order.</param>
public sealed record RegulationHour(string Resource, DateTimeOffset Start, DateTimeOffset End, IReadOnlyList<RegulationMinute> Minutes)
{
    /// <summary>What staff put in place of the measured score.</summary>
    public double? EnteredScore { get; init; }

    /// <summary>From 0 to 1. Null where too little was asked of the unit to judge it.</summary>
    internal double? Score(RegulationRules rules)
    {
        // score = max(0, 1 − Σ |response − signal| ÷ Σ |signal|)
        var isMeasured = Minutes.Count >= rules.LeastMinutes && MeanSignalMw() >= rules.LeastSignalMw;
        return EnteredScore ?? (isMeasured ? Math.Max(0, 1 - (MeanErrorMw() / MeanSignalMw())) : null);
    }

    internal double MeanSignalMw() => Minutes.Select(minute => Math.Abs(minute.SignalMw)).DefaultIfEmpty().Average();

    internal double MeanErrorMw() => Minutes.Select(minute => Math.Abs(minute.ResponseMw - minute.SignalMw)).DefaultIfEmpty().Average();
}

/// <summary>The means of one minute's samples, as MW of injection above the unit's base point.</summary>
/// <param name="Minute">Of the hour, counted from 0.</param>
public sealed record RegulationMinute(int Minute, double SignalMw, double ResponseMw);

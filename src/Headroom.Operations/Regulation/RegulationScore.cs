namespace Headroom.Operations;

/// <summary>An hour's score as staff and the unit's owner read it.</summary>
/// <param name="Score">Null where too little was asked of the unit, which is then paid in full.</param>
/// <param name="Explanation">Why it is what it is, in words.</param>
public sealed record RegulationScore(RegulationHour Hour, double? Score, int Samples, IReadOnlyList<string> Senders, string Explanation)
{
    /// <summary>Those of a day, by resource and hour.</summary>
    /// <param name="coordinator">Only those of the units that it had on that day. Null is all.</param>
    public static IReadOnlyList<RegulationScore> Of(
        MarketRegister register, DateOnly day, IEnumerable<SampledHour> hours, string? coordinator = null)
    {
        var owned = register.On(day).Resources.Where(unit => unit.Coordinator == coordinator).Select(unit => unit.Id).ToHashSet();
        return register.RulebookOn(day).Regulation is not { } rules ? [] :
        [
            .. hours.Where(hour => !hour.IsEmpty() && (coordinator is null || owned.Contains(hour.Of.Resource)))
                .OrderBy(hour => hour.Of.Resource, StringComparer.Ordinal).ThenBy(hour => hour.Of.Start).Select(hour => Of(hour, rules)),
        ];
    }

    public static RegulationScore Of(SampledHour sampled, RegulationRules rules)
    {
        var hour = sampled.ToHour();
        var score = hour.Score(rules);
        FormattableString[] sentences =
        [
            $"The signal averaged {hour.MeanSignalMw():0.###} MW in size over {hour.Minutes.Count} minutes,",
            $"and the response missed it by {hour.MeanErrorMw():0.###} MW.",
            (score, hour.EnteredScore) switch
            {
                (null, _) => $"A score needs {rules.LeastSignalMw} MW over {rules.LeastMinutes} minutes, so the hour is paid in full.",
                (_, null) => $"So the hour earns {100 * score:0.##}% of its regulation payment.",
                _ => (FormattableString)$"Staff have set the score, so the hour earns {100 * score:0.##}% of its regulation payment.",
            },
        ];
        var explanation = string.Join(' ', sentences.Select(FormattableString.Invariant));
        return new RegulationScore(hour, score, sampled.Count(), sampled.Senders, explanation);
    }
}

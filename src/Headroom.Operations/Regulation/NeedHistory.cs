using Headroom.Settlement;

namespace Headroom.Operations;

/// <summary>What one day measured of the things that reserve is held for, by the local hour, from 0 to 23.</summary>
public sealed record MeasuredDay(DateOnly Day, MeasuredBasis Of, IReadOnlyDictionary<int, double> Mw);

/// <summary>The days that size a <see cref="MeasuredNeed"/>.</summary>
public static class NeedHistory
{
    /// <summary>What a billed day measured, of whatever some version of the rulebook sizes a need by.</summary>
    public static IReadOnlyList<MeasuredDay> Of(DayInputs day)
    {
        var rulebook = day.Register.RulebookOn(day.Date);
        var needs = day.Register.Rulebooks.SelectMany(version => version.Requirements.Needs);
        return
        [
            .. from basis in needs.Select(need => need.Measured?.Of).OfType<MeasuredBasis>().Distinct()
               let hours = basis == MeasuredBasis.LoadSwings ? Swings(day.SystemLoad, rulebook, day.Date) : Shortfalls.Of(day.ToRecord())
               select new MeasuredDay(day.Date, basis, hours.GroupBy(hour => rulebook.LocalTime(hour.Start).Hour)
                   .ToDictionary(same => same.Key, same => Math.Round(same.Max(hour => hour.Mw), 3))),
        ];
    }

    /// <summary>A day that is billed again takes the place of what it showed before.</summary>
    public static IReadOnlyList<MeasuredDay> With(IReadOnlyList<MeasuredDay> known, IReadOnlyList<MeasuredDay> later) =>
    [
        .. later.UnionBy(known, day => (day.Day, day.Of)).Where(day => day.Mw.Count > 0).GroupBy(day => day.Of)
            .SelectMany(days => days.OrderByDescending(day => day.Day).Take(MeasuredNeed.MostDays)),
    ];

    /// <summary>The whole system's need at an instant. Null where there is too little history.</summary>
    public static double? Mw(IReadOnlyList<MeasuredDay> history, MeasuredNeed need, Rulebook rulebook, DateTimeOffset instant)
    {
        var local = rulebook.LocalTime(instant);
        var today = DateOnly.FromDateTime(local.DateTime);
        var days = history.Where(day => day.Of == need.Of && day.Day < today && today.DayNumber - day.Day.DayNumber <= need.Days);
        return need.Mw([.. days.Where(day => day.Mw.ContainsKey(local.Hour)).Select(day => day.Mw[local.Hour])]);
    }

    /// <summary>An hour that was measured only in part is left out.</summary>
    private static IEnumerable<(DateTimeOffset Start, double Mw)> Swings(SystemLoad? load, Rulebook rulebook, DateOnly date)
    {
        if (load is null)
        {
            return [];
        }

        var options = new CausationOptions { SystemMeter = Region.System, SpikeMw = rulebook.Settlement.SpikeMw };
        var causation = new CostCausation(load.Samples(), options with { Origin = rulebook.Day(date).Start });
        return causation.Hours.Where((_, index) => causation.Covered[index] == 1).Select(hour => (hour.Start, hour.RegulationMw));
    }
}

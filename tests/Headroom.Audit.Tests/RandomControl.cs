using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Tests;

/// <summary>Adds regulation scores and voltage support to a random day.</summary>
internal static class RandomControl
{
    public static DayRecord Day(int seed)
    {
        var day = RandomDay.Of(seed);
        var dice = new Dice(seed, coarse: seed % 2 == 0);
        string[] units = [.. day.Runs.SelectMany(run => run.Case.Resources).Where(IsGenerator).Select(unit => unit.Id).Distinct(), "spare"];
        var hours = from unit in units
                    from start in Starts(day, 60)
                    where dice.Chance(0.5)
                    let minutes = dice.Several(0, 9, minute => new RegulationMinute(minute, dice.Number(5, 20), dice.Number(-5, 25)))
                    select new RegulationHour(unit, start, start.AddHours(1), minutes) { EnteredScore = dice.Maybe(0.1, 0, 1) };
        var duties = from unit in units
                     from start in Starts(day, 50)
                     where dice.Chance(0.5)
                     select Duty(dice, unit, start);
        var readings = from unit in units
                       from start in Starts(day, 35)
                       where dice.Chance(0.6)
                       let mvar = dice.Pick(-40, -21, 0, 39, 40)
                       select new ReactiveReading(unit, start, start.AddMinutes(35), mvar, dice.Pick(0.9, 1, 1.1));
        return day with { Regulation = new(new(), [.. hours]), Voltage = new(new(), [.. duties], [.. readings]) };
    }

    private static bool IsGenerator(Resource unit) => unit is { Kind: ResourceKind.Generator, Virtual: false };

    private static IEnumerable<DateTimeOffset> Starts(DayRecord day, int minutes) =>
        Enumerable.Range(0, (int)(day.End - day.Start).TotalMinutes / minutes).Select(step => day.Start.AddMinutes(step * minutes));

    private static VoltageDuty Duty(Dice dice, string unit, DateTimeOffset start)
    {
        var mvar = dice.Pick<double?>(null, -40, 0, 40);
        return new VoltageDuty
        {
            Id = "told",
            Resource = unit,
            Coordinator = "gas",
            Start = start,
            End = start.AddMinutes(dice.Pick(7, 50)),
            Mvar = mvar,
            VoltagePu = mvar is null ? 1 : null,
            MaxMw = dice.Maybe(0.7, 1, 100),
            Band = new(30, 20),
            Price = dice.Number(0, 10),
        };
    }
}

using Headroom.Clearing;
using static Headroom.Cli.TextTable;

namespace Headroom.Cli;

internal static class VoltageTables
{
    private const int MostRows = 30;

    public static void Print(VoltageStudyResult study)
    {
        Console.WriteLine(
            $"{(study.Period is { } period ? $"Period {period}" : "The network")} is {(study.Secure ? "" : "not ")}secure in voltage. "
            + $"Outages studied: {study.OutagesStudied:N0}, of which insecure: {study.States.Count - 1:N0}.");
        if (study.States.Count(state => state.SupportMvar is null) is > 0 and var unsolved)
        {
            Console.WriteLine($"States that no support solves, and that the needs therefore leave out: {unsolved:N0}.");
        }

        new TextTable("Reactive power that is lacking", "Region", "Supply Mvar", "Worst state", "Absorb Mvar", "Worst state").Print(
            study.Needs,
            need =>
            [
                need.Region, Figure(need.SupplyMvar), need.SupplyMvar > 0 ? Name(need.SupplyOutage) : "",
                Figure(need.AbsorbMvar), need.AbsorbMvar > 0 ? Name(need.AbsorbOutage) : "",
            ]);

        var worstFirst = study.States.OrderByDescending(state => state.SupportMvar?.Values.Sum(Math.Abs) ?? double.PositiveInfinity);
        new TextTable("Limits broken, worst state first", "State", "Bus", "Without support", "Limit", "Support Mvar")
        {
            TextColumns = 2,
            MostRows = MostRows,
        }.Print(worstFirst.SelectMany(Rows));
    }

    private static string Name(string? outage) => outage is null ? "intact" : $"without {outage}";

    private static IEnumerable<IReadOnlyList<string>> Rows(VoltageState state)
    {
        string Support(string bus) => state.SupportMvar is { } support ? Figure(support.GetValueOrDefault(bus)) : "none found";
        static string Shown(AcLimit kind, double value) => kind == AcLimit.Voltage ? $"{Figure(value, 4)} pu" : $"{Figure(value)} Mvar";
        foreach (var (kind, bus, value, limit) in state.Violations.OrderByDescending(one => Math.Abs(one.Value - one.Limit)))
        {
            yield return [Name(state.Outage), bus, Shown(kind, value), Shown(kind, limit), Support(bus)];
        }

        foreach (var bus in state.Converged ? [] : (state.SupportMvar?.Keys ?? []).DefaultIfEmpty(""))
        {
            yield return [Name(state.Outage), bus, "no solution", "", Support(bus)];
        }
    }
}

using Headroom.Clearing;
using static Headroom.Cli.TextTable;

namespace Headroom.Cli;

internal static class PowerFlowTables
{
    private const int MostRows = 30;
    private const int Extremes = 8;

    public static void Print(PowerFlowResult flow)
    {
        if (flow.Failure is { } failure)
        {
            new TextTable("Furthest from balance", "Bus", "Lacks MW", "Lacks Mvar", "Voltage pu")
                .Print(failure.Buses, bus => [bus.Bus, Figure(bus.Mw), Figure(bus.Mvar), Figure(bus.VoltagePu, 4)]);
            return;
        }

        Console.WriteLine(
            $"Converged (iterations: {flow.Iterations}, buses: {flow.Buses.Count:N0}, limits broken: {flow.Violations.Count:N0}). "
            + $"Losses are {Figure(flow.LossesMw!.Value)} MW, and generation is {Figure(flow.BalancingMw!.Value)} MW above its schedule.");
        var buses = flow.Buses.ToList();
        var title = "Voltages";
        if (buses.Count > MostRows)
        {
            title = $"Voltages: the {Extremes} highest and {Extremes} lowest";
            var ranked = buses.OrderByDescending(bus => bus.Value.VoltagePu).ToList();
            buses = [.. ranked.Take(Extremes), .. ranked.TakeLast(Extremes)];
        }

        new TextTable(title, "Bus", "Voltage pu", "Angle °", "Generation MW", "Generation Mvar").Print(buses, bus =>
        [
            bus.Key, Figure(bus.Value.VoltagePu, 4), Figure(bus.Value.AngleDegrees, 3), Figure(bus.Value.GenerationMw),
            Figure(bus.Value.GenerationMvar),
        ]);
        Violations([flow]);
    }

    /// <summary>The periods of a cleared dispatch.</summary>
    public static void Print(IReadOnlyList<PowerFlowResult> flows)
    {
        static IReadOnlyList<string> Row(PowerFlowResult flow)
        {
            var voltages = flow.Buses.Values.Select(bus => bus.VoltagePu).Where(voltage => voltage > 0).DefaultIfEmpty().ToList();
            return flow.Converged
                ? [$"{flow.Period}", Figure(flow.LossesMw!.Value), Figure(voltages.Min(), 4), Figure(
                    voltages.Max(), 4), $"{flow.Violations.Count}"]
                : [$"{flow.Period}", "no solution", "-", "-", "-"];
        }

        new TextTable("The dispatch on the AC network", "Period", "Losses MW", "Lowest pu", "Highest pu", "Limits broken")
            .Print(flows, Row);
        Violations(flows);
    }

    private static void Violations(IEnumerable<PowerFlowResult> flows)
    {
        var worstFirst = flows.SelectMany(flow => flow.Violations, (flow, violation) => (flow.Period, Violation: violation))
            .OrderBy(each => each.Violation.Kind).ThenByDescending(each => Math.Abs(each.Violation.Value - each.Violation.Limit));
        foreach (var kind in worstFirst.GroupBy(each => each.Violation.Kind))
        {
            var (title, subject, unit, decimals) = kind.Key switch
            {
                AcLimit.Voltage => ("Voltages out of range", "Bus", "pu", 4),
                AcLimit.Overload => ("Overloads", "Branch", "MVA", 2),
                _ => ("Generators beyond their reactive range", "Bus", "Mvar", 2),
            };
            new TextTable(
                $"{title}: {kind.Count():N0}{(kind.Count() > MostRows ? $", of which the worst {MostRows}" : "")}", subject, unit, "Limit")
                .Print([.. kind.Take(MostRows)], each =>
                [
                    each.Violation.Subject + (each.Period is { } period ? $", period {period}" : ""),
                    Figure(each.Violation.Value, decimals), Figure(each.Violation.Limit, decimals),
                ]);
        }
    }
}

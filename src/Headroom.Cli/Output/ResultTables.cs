using Headroom.Formats;
using Headroom.Market;
using static Headroom.Cli.TextTable;

namespace Headroom.Cli;

/// <summary>A result for a person: every figure of a small case, and the ones that matter most of a large one.</summary>
internal static class ResultTables
{
    public static void Print(MarketCase market, MarketResult result)
    {
        Summary(market, result);
        PriceTables.Print(market, result);
        AwardTable.Print(market, result);
        ConstraintTables.Print(result);
        PassTables.Print(market, result);
        if (result.Runs is { } runs)
        {
            Console.WriteLine();
            Console.WriteLine($"Above is the first day-ahead run. Below are the books of all {runs.DayAhead} day-ahead, "
                + $"{runs.HourAhead} hour-ahead and {runs.RealTime} real-time runs, with meters.");
        }

        Statements(result.Statements, result.Accounts);
    }

    public static void Statements(
        IReadOnlyDictionary<string, IReadOnlyDictionary<string, decimal>> statements, IReadOnlyDictionary<string, decimal> accounts)
    {
        var charges = statements.Values.SelectMany(lines => lines).Where(line => line.Value != 0).Select(line => line.Key)
            .Distinct().ToList();
        const string Title = "Statements ($, positive when paid to the coordinator)";
        new TextTable(Title, ["Coordinator", .. charges, "Total"]) { MostRows = 50 }.Print(
            [.. statements],
            statement =>
            [
                statement.Key,
                .. charges.Select(charge => Money(statement.Value.GetValueOrDefault(charge))),
                Money(statement.Value.Values.Sum()),
            ]);
        new TextTable("Held by the operator", "Account", "$").Print([.. accounts], account => [account.Key, Money(account.Value)]);
    }

    private static void Summary(MarketCase market, MarketResult result)
    {
        static string Count(int count, string one, string many) => $"{count:N0} {(count == 1 ? one : many)}";

        var gap = Math.Max(0, result.Cost - result.Bound) / Math.Max(1, Math.Abs(result.Cost));
        Console.WriteLine(Messages.Printable(
            $"{market.Name ?? "Case"}: {Count(market.Buses.Count, "bus", "buses")}, "
            + $"{Count(market.Resources.Count, "resource", "resources")}, "
            + $"{Count(market.Periods, "period", "periods")} of {market.PeriodMinutes} minutes, {EnumNames.Of(result.Rules.Design)}"));
        Console.WriteLine(
            $"Cost ${Figure(result.Cost)}, {EnumNames.Of(result.Status)} (proven within {gap * 100:0.###}%), in {result.Seconds:0.00} s, "
            + $"with {Count(result.Violations.Count, "violation", "violations")}");
    }
}

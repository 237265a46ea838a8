using Headroom.Formats;
using Headroom.Market;
using static Headroom.Cli.TextTable;

namespace Headroom.Cli;

/// <summary>What held the market back: limits that bind, requirements, and violations.</summary>
internal static class ConstraintTables
{
    private const int MostRows = 15;

    public static void Print(MarketResult result)
    {
        Congestion(result);
        Requirements(result);
        OperatorConstraints(result);
        new TextTable("Violations, dearest first", "Kind", "Where", "Period", "MW", "Cost $")
        {
            TextColumns = 2,
            MostRows = MostRows,
        }.Print(
            [.. result.Violations.OrderByDescending(violation => violation.Cost)],
            broken =>
            [
                EnumNames.Of(broken.Kind), Where(broken.Subject, broken.Detail), $"{broken.Period}", Figure(broken.Mw), Figure(broken.Cost),
            ]);
        new TextTable("Self-provision that was cut", "Resource", "Product", "Why", "Period", "MW")
        {
            TextColumns = 3,
            MostRows = MostRows,
        }.Print(
            result.SelfProvisionCuts,
            cut => [cut.Resource, cut.Product, cut.Reason, $"{cut.Period}", Figure(cut.Mw)]);
    }

    private static void Congestion(MarketResult result)
    {
        var limits = result.Periods
            .SelectMany(period => period.ShadowPrices)
            .Where(price => price.Kind is ConstraintKind.Flow or ConstraintKind.Angle or ConstraintKind.Interface
                or ConstraintKind.IntertieImport or ConstraintKind.IntertieReserve)
            .GroupBy(price => (price.Kind, price.Subject, price.Detail), price => Math.Abs(price.Price))
            .OrderByDescending(prices => prices.Sum());
        new TextTable("Binding network limits", "Limit", "Kind", "Periods", "Highest $/MW") { TextColumns = 2, MostRows = MostRows }.Print(
            [.. limits],
            prices =>
                [Where(prices.Key.Subject, prices.Key.Detail), EnumNames.Of(prices.Key.Kind), $"{prices.Count()}", Figure(prices.Max())]);
    }

    private static void Requirements(MarketResult result)
    {
        var requirements = result.Periods
            .SelectMany(period => period.Requirements)
            .GroupBy(requirement => requirement.Key, requirement => requirement.Value)
            .OrderByDescending(periods => periods.Max(period => period.ShortageMw));
        var single = result.Periods.Count == 1;
        var (priceHeading, shortHeading) = single ? ("Price", "Short MW") : ("Mean price", "Most short MW");
        new TextTable("Requirements", "Requirement", priceHeading, shortHeading) { MostRows = 30 }.Print(
            [.. requirements],
            periods => [periods.Key, Figure(periods.Average(period => period.Price)), Figure(periods.Max(period => period.ShortageMw))]);
    }

    private static void OperatorConstraints(MarketResult result)
    {
        var binding = result.Periods.SelectMany(period => period.ShadowPrices)
            .Where(price => price.Kind == ConstraintKind.Constraint)
            .GroupBy(price => price.Subject, price => Math.Abs(price.Price))
            .OrderByDescending(prices => prices.Sum());
        new TextTable("The operator's constraints that bind", "Constraint", "Periods", "Highest $") { MostRows = MostRows }.Print(
            [.. binding], prices => [prices.Key, $"{prices.Count()}", Figure(prices.Max())]);
    }

    private static string Where(string subject, string? detail) => detail is null ? subject : $"{subject} ({detail})";
}

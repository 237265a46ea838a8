using Headroom.Market;

namespace Headroom.Audit.Money;

/// <summary>Each amount is less than a cent from its exact figure under docs/settlement.md, and the books sum to exactly 0.</summary>
internal static class Statements
{
    /// <summary>What summing in doubles can lose.</summary>
    private const double RelativeError = 1e-14;

    /// <summary>Just under a cent, so that an exact figure of whole cents admits only itself.</summary>
    private const double UnderACent = 0.01 - 1e-7;

    public static void Check(MarketCase marketCase, MarketResult result, Findings findings)
    {
        if (result.Runs is { DayAhead: > 1 } or { HourAhead: > 0 } or { RealTime: > 0 })
        {
            // A whole day's bill also follows from runs and meters that the result does not hold.
            CheckSum(result, findings);
            return;
        }

        var before = findings.Count;
        string[] coordinators =
            [.. marketCase.Loads.Select(load => load.Coordinator).Union(marketCase.Resources.Select(resource => resource.Coordinator))];
        ResultShape.ExpectKeys(findings, null, "statements", result.Statements, coordinators);
        ResultShape.ExpectKeys(findings, null, "accounts", result.Accounts, Accounts.All);
        foreach (var (coordinator, charges) in result.Statements.Where(statement => statement.Value is not null))
        {
            ResultShape.ExpectKeys(findings, null, $"the statement of {coordinator}", charges, Charges.Standard);
        }

        foreach (var (t, period) in result.Periods.Index())
        {
            ResultShape.ExpectKeys(findings, t, "userRates", period.UserRates, marketCase.Products.Select(product => product.Id));
        }

        if (findings.Count == before)
        {
            CheckAmounts(result, new UnroundedStatements(marketCase, result), findings);
        }
    }

    private static void CheckAmounts(MarketResult result, UnroundedStatements bill, Findings findings)
    {
        foreach (var ((t, product), rate) in bill.UserRates)
        {
            findings.Expect(
                FindingKind.Settlement, product, t, "its user rate", result.Periods[t].UserRates[product], rate, Tolerance.Dollars(rate));
        }

        foreach (var (coordinator, charges) in result.Statements)
        {
            foreach (var (charge, amount) in charges)
            {
                Expect(findings, coordinator, charge, amount, [bill.Charged.GetValueOrDefault((coordinator, charge))]);
            }
        }

        Expect(findings, "accounts", Accounts.Congestion, result.Accounts[Accounts.Congestion], [bill.Congestion]);
        Expect(findings, "accounts", Accounts.Losses, result.Accounts[Accounts.Losses], [bill.Losses]);
        Expect(findings, "accounts", Accounts.Neutrality, result.Accounts[Accounts.Neutrality], bill.Neutrality);
        CheckSum(result, findings);
    }

    private static void CheckSum(MarketResult result, Findings findings)
    {
        // Whole cents are exact in a double up to ninety trillion dollars, and unlike a decimal it cannot overflow.
        var cents = result.Statements.Values.SelectMany(charges => charges.Values).Concat(result.Accounts.Values).Sum(Cents);
        if (cents != 0)
        {
            findings.Add(FindingKind.Settlement, "result", null, $"statements and accounts sum to {cents / 100:0.00}, not to 0.");
        }
    }

    private static double Cents(decimal amount) => Math.Round((double)amount * 100);

    /// <param name="parts">The exact figure in each pool that the amount is rounded in.</param>
    private static void Expect(Findings findings, string party, string charge, decimal amount, double[] parts)
    {
        if (amount != decimal.Round(amount, 2))
        {
            findings.Add(FindingKind.Settlement, party, null, $"{charge} is {amount}, which is not a whole number of cents.");
        }

        var tolerance = Math.Max(1, parts.Count(part => part != 0)) * UnderACent + RelativeError * parts.Sum(Math.Abs);
        findings.Expect(FindingKind.Settlement, party, null, charge, (double)amount, parts.Sum(), tolerance);
    }
}

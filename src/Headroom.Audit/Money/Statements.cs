using Headroom.Audit.Bills;
using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Money;

/// <summary>Each amount is less than a cent from its exact figure under docs/settlement.md, and the books sum to exactly 0.</summary>
internal static class Statements
{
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
            var expected = Charges.Standard.Concat(charges.Keys.Where(charge => charge == Charges.Contingency));
            ResultShape.ExpectKeys(findings, null, $"the statement of {coordinator}", charges, expected);
        }

        foreach (var (t, period) in result.Periods.Index())
        {
            ResultShape.ExpectKeys(findings, t, "userRates", period.UserRates, marketCase.Products.Select(product => product.Id));
        }

        if (findings.Count == before)
        {
            CheckAmounts(result, DueBill.DayOf(marketCase, result, DateTimeOffset.UnixEpoch, rules: null), findings);
        }
    }

    private static void CheckAmounts(MarketResult result, DayRecord run, Findings findings)
    {
        var (due, userRates) = DueBill.OfRun(run);
        foreach (var (t, rates) in userRates.Index())
        {
            foreach (var (product, rate) in rates.Mean)
            {
                var published = result.Periods[t].UserRates[product];
                findings.Expect(FindingKind.Settlement, product, t, "its user rate", published, rate, Tolerance.Dollars(rate));
            }

            CheckRegionRates(result.Periods[t], t, rates, findings);
        }

        var lines = due.Lines.ToLookup(line => (line.Key.Party, line.Key.Charge));
        foreach (var (coordinator, charges) in result.Statements)
        {
            foreach (var (charge, amount) in charges)
            {
                Expect(findings, coordinator, charge, amount, lines[(new Party(coordinator), charge)].Select(line => line.Value), pools: 1);
            }
        }

        foreach (var (account, amount) in result.Accounts)
        {
            // Neutrality is rounded in each pool that it has a part in: energy, reserves and uplift.
            var own = lines[(Party.Account(account), account)];
            var pools = own.Where(line => line.Value.Dollars != 0).DistinctBy(line => (line.Key.Stage, line.Key.Product == "")).Count();
            Expect(findings, "accounts", account, amount, own.Select(line => line.Value), Math.Max(1, pools));
        }

        CheckSum(result, findings);
    }

    private static void CheckRegionRates(PeriodResult period, int t, DueRates due, Findings findings)
    {
        var published = period.RegionUserRates ?? new Dictionary<string, IReadOnlyDictionary<string, double>>();
        ResultShape.ExpectKeys(findings, t, "regionUserRates", published, due.ByRegion.Keys);
        foreach (var (region, rates) in due.ByRegion)
        {
            if (published.GetValueOrDefault(region) is not { } listed)
            {
                continue;
            }

            ResultShape.ExpectKeys(findings, t, $"the user rates of {region}", listed, rates.Keys);
            foreach (var (product, rate) in rates.Where(each => listed.ContainsKey(each.Key)))
            {
                findings.Expect(
                    FindingKind.Settlement, product, t, $"its user rate in {region}", listed[product], rate, Tolerance.Dollars(rate));
            }
        }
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

    /// <param name="pools">How many pools the amount is rounded in.</param>
    private static void Expect(Findings findings, string party, string charge, decimal amount, IEnumerable<Due> lines, int pools)
    {
        if (amount != decimal.Round(amount, 2))
        {
            findings.Add(FindingKind.Settlement, party, null, $"{charge} is {amount}, which is not a whole number of cents.");
        }

        var tolerance = (pools * LedgerComparison.UnderACent) + lines.Sum(line => line.UnusualError);
        findings.Expect(FindingKind.Settlement, party, null, charge, (double)amount, lines.Sum(line => line.Dollars), tolerance);
    }
}

using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>Holds a ledger against what is due: each line by itself, each line against its rule, then the cents.</summary>
internal static class LedgerComparison
{
    /// <summary>Just under a cent, so that an exact figure of whole cents admits only itself.</summary>
    public const double UnderACent = 0.01 - 1e-7;

    /// <summary>A watt-hour.</summary>
    private const double QuantityError = 1e-6;

    /// <summary>Beyond any market, and small enough that sums of such figures cannot overflow a decimal.</summary>
    private const decimal LargestFigure = 1e18m;

    /// <summary>The neutrality account is rounded in each of four pools, and takes what they leave unrecovered.</summary>
    private const double NeutralityRounding = 4 * (0.01 + DueLines.HalfACent);

    public static void Check(IEnumerable<LedgerLine> lines, DueLines due, TimeRange whole, Findings findings)
    {
        var billed = new Dictionary<LineKey, Billed>();
        var totals = new Dictionary<(Party Party, string Charge), Total>();
        Total TotalOf(Party party, string charge) =>
            totals.TryGetValue((party, charge), out var total) ? total : totals[(party, charge)] = new();

        foreach (var line in lines.Where(line => HasItsAmount(line, findings)))
        {
            var key = KeyOf(line);
            var total = TotalOf(line.Party, line.Charge);
            total.Billed += line.Amount;
            if (key != new LineKey(line.Party, line.Charge, SettlementStage.Day, whole) { Detail = LineDetails.Rounding })
            {
                var sum = billed.GetValueOrDefault(key);
                billed[key] = new Billed(sum.Quantity + line.Quantity, sum.Dollars + (line.Quantity * line.Price), line.Estimated);
                total.Exact += line.Quantity * line.Price;
            }
        }

        foreach (var (key, owed) in due.Lines)
        {
            if (billed.Remove(key, out var line))
            {
                Compare(key, line, owed, findings);
            }
            else if (MayBeAbsent(owed))
            {
                // A sum too small for a line still counts towards its party's total, unless it waits for the next interval.
                var total = TotalOf(key.Party, key.Charge);
                total.Unlisted += key.Charge is Charges.Neutrality or Charges.BalancingUplift ? 0 : owed.Dollars;
                total.UnlistedError = Math.Max(total.UnlistedError, owed.UnusualError);
            }
            else if (!owed.IsOptional)
            {
                Report(findings, key, $"is missing, and should come to {owed.Dollars:0.00####}");
            }
        }

        // An estimate that comes to nothing is listed, so that its coordinator sees which reading is missing.
        foreach (var (key, line) in billed.Where(each => !ComesToNothing(each.Value)))
        {
            Report(findings, key, $"comes to {line.Dollars:0.00####}, but no such line is due");
        }

        CheckCents(totals, due, findings);
    }

    private static bool ComesToNothing(Billed line) =>
        Math.Abs((double)line.Quantity) <= QuantityError && Math.Abs((double)line.Dollars) < DueLines.HalfACent;

    private static LineKey KeyOf(LedgerLine line) => new(line.Party, line.Charge, line.Stage, new TimeRange(line.Start, line.End))
    {
        Subject = line.Subject,
        Product = line.Product,
        Detail = line.Detail,
    };

    private static bool MayBeAbsent(Due owed) => owed.MayBeOmitted
        ? Math.Abs(owed.Dollars) <= DueLines.HalfACent + owed.Tolerance
        : Math.Abs(owed.Quantity ?? 0) <= QuantityError && Math.Abs(owed.Dollars) <= owed.Tolerance;

    /// <returns>False if its figures are too large to go on with.</returns>
    private static bool HasItsAmount(LedgerLine line, Findings findings)
    {
        var size = Math.Abs((double)line.Quantity * (double)line.Price);
        if (size > (double)LargestFigure || Math.Abs(line.Quantity) > LargestFigure || Math.Abs(line.Amount) > LargestFigure)
        {
            Report(findings, KeyOf(line), "has a figure beyond any bill");
            return false;
        }

        if (line.Amount != decimal.Round(line.Quantity * line.Price, 2, MidpointRounding.AwayFromZero))
        {
            Report(findings, KeyOf(line), $"has an amount of {line.Amount}, which is not {line.Quantity} × {line.Price} to the cent");
        }

        return true;
    }

    private static void Compare(LineKey key, Billed line, Due owed, Findings findings)
    {
        if (owed.Quantity is { } quantity
            && !(Math.Abs((double)line.Quantity - quantity) <= QuantityError + (DueLines.LastPlace * Math.Abs(quantity))))
        {
            Report(findings, key, $"has a quantity of {line.Quantity:0.#########}, but should have {quantity:0.#########}");
        }
        else if (!(Math.Abs((double)line.Dollars - owed.Dollars) <= owed.Tolerance))
        {
            Report(findings, key, $"comes to {line.Dollars:0.00####}, but should come to {owed.Dollars:0.00####}");
        }

        if (owed.IsEstimated is { } isEstimated && line.IsEstimated != isEstimated)
        {
            Report(findings, key, isEstimated ? "rests on an estimate, and is not marked so" : "is marked as an estimate, but was metered");
        }
    }

    /// <summary>With its rounding line, each party's total of a charge is within a cent of its exact figure, and all sum to 0.</summary>
    private static void CheckCents(Dictionary<(Party Party, string Charge), Total> totals, DueLines due, Findings findings)
    {
        // A shared rate has nine decimals, and what that leaves of a cost stays in the neutrality account.
        var shares = due.Lines.Where(line => line.Value.MayBeOmitted || line.Key.Charge == Charges.Uplift);
        var rateErrors = shares.Sum(line => Math.Abs(line.Value.Quantity ?? 0) * DueLines.LastPlace);
        foreach (var ((party, charge), total) in totals)
        {
            var tolerance = party == Party.Account(Accounts.Neutrality) ? NeutralityRounding + rateErrors : UnderACent;
            var exact = (double)total.Exact + total.Unlisted;
            if (!(Math.Abs((double)(total.Billed - total.Exact) - total.Unlisted) <= tolerance + total.UnlistedError))
            {
                findings.Add(
                    FindingKind.Settlement, party.Id, null,
                    $"{charge} totals {total.Billed:0.00}, a cent or more from its exact {exact:0.00####}.");
            }
        }

        if (totals.Values.Sum(total => total.Billed) is not 0 and var sum)
        {
            findings.Add(FindingKind.Settlement, "bill", null, $"its lines sum to {sum:0.00}, not to 0.");
        }
    }

    private static void Report(Findings findings, LineKey key, string fault) =>
        findings.Add(FindingKind.Settlement, key.Party.Id, null, $"{key} {fault}.");

    private readonly record struct Billed(decimal Quantity, decimal Dollars, bool IsEstimated);

    private sealed class Total
    {
        public decimal Billed { get; set; }

        /// <summary>Σ quantity × price over its lines.</summary>
        public decimal Exact { get; set; }

        public double Unlisted { get; set; }

        public double UnlistedError { get; set; }
    }
}

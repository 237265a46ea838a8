using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>What a ledger line is for: all of it but its figures.</summary>
internal readonly record struct LineKey(Party Party, string Charge, SettlementStage Stage, TimeRange When)
{
    public string Subject { get; init; } = "";

    public string Product { get; init; } = "";

    public string Detail { get; init; } = "";

    public static LineKey For(string coordinator, string charge, SettlementStage stage, TimeRange when) =>
        new(new Party(coordinator), charge, stage, when);

    public static LineKey ForAccount(string account, SettlementStage stage, TimeRange when) =>
        new(Party.Account(account), account, stage, when);

    public override string ToString()
    {
        var stage = System.Text.Json.JsonNamingPolicy.CamelCase.ConvertName(Stage.ToString());
        return $"{string.Join(' ', new[] { Charge, Subject, Product, Detail }.Where(part => part != ""))} ({stage}, {When})";
    }
}

/// <summary>What all the lines with one key must come to.</summary>
internal sealed class Due
{
    /// <summary>Null for a lump sum.</summary>
    public double? Quantity { get; set; }

    public double Dollars { get; set; }

    /// <summary>How far the ledger's own quantity × price may be from <see cref="Dollars"/>.</summary>
    public double Tolerance { get; set; }

    /// <summary>The part of the tolerance that only very large figures bring. A total that is rounded to cents absorbs the rest.</summary>
    public double UnusualError => Math.Max(0, Tolerance - (2 * DueLines.SumError));

    /// <summary>It gets no line if it rounds to no cent.</summary>
    public bool MayBeOmitted { get; set; }

    /// <summary>It belongs to a set of lines that cancel so nearly that the ledger may list all or none.</summary>
    public bool IsOptional { get; set; }

    /// <summary>Null where the mark is not checked.</summary>
    public bool? IsEstimated { get; set; }
}

/// <summary>The bill as the audit works it out, before any rounding to cents.</summary>
internal sealed class DueLines
{
    public const double HalfACent = 0.005;

    /// <summary>Quantities that add up to less than this are nothing to share a cost by.</summary>
    public const double NoMwh = 1e-6;

    /// <summary>A smaller gain or loss is rounding.</summary>
    public const double NoDollars = 1e-6;

    /// <summary>A hundredth of a cent, for sums that are taken in another order.</summary>
    public const double SumError = 1e-4;

    public const int LedgerDecimals = 9;

    /// <summary>The last place of a quantity or a price in the ledger.</summary>
    public const double LastPlace = 1e-9;

    /// <summary>The ledger keeps 15 digits of a double.</summary>
    private const double RelativeError = 1e-12;

    private readonly Dictionary<string, double> byCharge = [];

    private double squaredErrors;

    public Dictionary<LineKey, Due> Lines { get; } = [];

    /// <summary>What a sum of the priced lines so far may be off by: a few times their errors, taken as independent.</summary>
    private double InheritedError => 3 * Math.Sqrt(squaredErrors);

    /// <summary>Of all the lines so far with one of these charges or accounts.</summary>
    public double Total(params string[] charges) => charges.Sum(charge => byCharge.GetValueOrDefault(charge));

    /// <returns>Quantity × price.</returns>
    public double Add(LineKey key, double quantity, double price, bool? isEstimated = null)
    {
        var (dollars, error) = AddProduct(key, quantity, price, isEstimated);
        squaredErrors += error * error;
        return dollars;
    }

    /// <param name="slack">Dollars by which the ledger may rightly differ.</param>
    public void AddLump(LineKey key, double dollars, double slack = 0) => Count(key, dollars, slack + InheritedError).MayBeOmitted = true;

    /// <summary>Charges a cost at one rate on coordinators' MWh, or to the neutrality account if there are none.</summary>
    /// <param name="key">With any party.</param>
    /// <returns>The rate.</returns>
    public double Share(LineKey key, double cost, IReadOnlyDictionary<string, double> mwh, double slack = 0)
    {
        var total = mwh.Values.Sum(each => Math.Round(each, LedgerDecimals));
        if (total < NoMwh)
        {
            var account = LineKey.ForAccount(Accounts.Neutrality, key.Stage, key.When);
            AddLump(account with { Product = key.Product, Detail = LineDetails.Unallocated }, -cost, slack);
            return 0;
        }

        var rate = cost / total;
        foreach (var (coordinator, own) in mwh)
        {
            var line = key with { Party = new Party(coordinator) };
            AddProduct(line, -own, rate, isEstimated: null);

            // Every quantity is rounded, and each moves the rate. A negative share makes the others larger than the whole.
            var leverage = Math.Max(1, Math.Abs(own) / total);
            var due = Count(line, 0, leverage * (slack + InheritedError + (mwh.Count * LastPlace * Math.Abs(rate))));

            // The quantity of uplift is the day's demand, by which contracts are recovered, so it is listed even at a price of 0.
            due.MayBeOmitted = key.Charge != Charges.Uplift;
        }

        return rate;
    }

    private (double Dollars, double Error) AddProduct(LineKey key, double quantity, double price, bool? isEstimated)
    {
        quantity = Math.Round(quantity, LedgerDecimals);
        if (quantity == 0)
        {
            return (0, 0);
        }

        var dollars = quantity * Math.Round(price, LedgerDecimals);
        var error = (LastPlace * (Math.Abs(quantity) + Math.Abs(price))) + (RelativeError * Math.Abs(dollars));
        var due = Count(key, dollars, error);
        due.Quantity = (due.Quantity ?? 0) + quantity;
        due.IsEstimated = isEstimated;
        return (dollars, error);
    }

    private Due Count(LineKey key, double dollars, double tolerance)
    {
        if (!Lines.TryGetValue(key, out var due))
        {
            due = new Due { Tolerance = SumError };
            Lines[key] = due;
        }

        due.Dollars += dollars;
        due.Tolerance += tolerance + (RelativeError * Math.Abs(dollars));
        byCharge.Accrue(key.Charge, dollars);
        return due;
    }
}

internal static class RunningTotals
{
    public static void Accrue<TKey>(this Dictionary<TKey, double> totals, TKey key, double amount)
        where TKey : notnull => totals[key] = totals.GetValueOrDefault(key) + amount;
}

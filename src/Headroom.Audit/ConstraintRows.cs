using System.Text.Json;
using Headroom.Market;

namespace Headroom.Audit;

/// <summary>Names a row of docs/formulation.md, and so its shadow price and its violation. The period is counted from 0.</summary>
internal readonly record struct RowKey(ConstraintKind Kind, string Subject, int Period, string? Detail = null)
{
    public string Name => JsonNamingPolicy.CamelCase.ConvertName(Kind.ToString()) + (Detail is null ? "" : $" ({Detail})");
}

/// <summary>A row as the result leaves it: its shadow price, and which of its bounds it has reached.</summary>
internal readonly record struct Row(double Price, bool AtLower, bool AtUpper);

/// <summary>
/// Holds each row against the shadow prices and violations that the result lists. A rule claims those of its own rows, and whatever
/// no rule has claimed by the end belongs to no row of the case.
/// </summary>
internal sealed class ConstraintRows
{
    private readonly Dictionary<RowKey, double> prices = [];
    private readonly Dictionary<RowKey, Violation> violations = [];
    private readonly Findings findings;
    private readonly double hours;

    public ConstraintRows(MarketResult result, double hours, Findings findings)
    {
        this.hours = hours;
        this.findings = findings;
        foreach (var (t, period) in result.Periods.Index())
        {
            foreach (var price in period.ShadowPrices)
            {
                List(prices, new RowKey(price.Kind, price.Subject, t, price.Detail), price.Price, FindingKind.Price);
            }
        }

        foreach (var violation in result.Violations)
        {
            var key = new RowKey(violation.Kind, violation.Subject, violation.Period - 1, violation.Detail);
            List(violations, key, violation, FindingKind.Violation);
        }
    }

    /// <summary>The rows with a shadow price or a violation that no rule has claimed yet.</summary>
    public IEnumerable<RowKey> Unclaimed => prices.Keys.Union(violations.Keys);

    /// <summary>Checks a row's feasibility, its violation, the sign of its price and complementary slackness.</summary>
    /// <param name="penalty">$ per MW per hour for breaking it; null if it may never be broken.</param>
    /// <param name="inMwh">Its shadow price is per MWh, and not per hour as its penalty is.</param>
    public Row Check(RowKey key, double activity, ClosedRange bounds, double? penalty = null, bool inMwh = false)
    {
        var excess = bounds.Excess(activity);
        if (penalty is { } perMw)
        {
            ExpectViolation(key, excess, perMw);
        }
        else if (!(excess <= Tolerance.Mw))
        {
            findings.Add(FindingKind.Limit, key.Subject, key.Period, $"its {key.Name} row is {activity:0.######}, but must be {bounds}.");
        }

        var row = new Row(ClaimPrice(key), bounds.IsAtLower(activity), bounds.IsAtUpper(activity));
        var most = (penalty ?? double.PositiveInfinity) * (inMwh ? hours : 1);

        // A resource may pay the penalty only if its own limits conflict, so until it does, the penalty caps no price.
        var isOwnLimit =
            key.Kind is ConstraintKind.RampUp or ConstraintKind.RampDown or ConstraintKind.StoredEnergy or ConstraintKind.MaximumEnergy;
        var cap = isOwnLimit ? double.PositiveInfinity : most;
        var allowed = penalty is not null && excess > Tolerance.Mw
            ? ClosedRange.Exactly(activity < bounds.Lower ? most : -most)
            : new ClosedRange(row.AtUpper ? -cap : 0, row.AtLower ? cap : 0);
        ExpectPrice(key, row.Price, allowed, activity, bounds);
        return row;
    }

    public void ExpectPrice(RowKey key, double price, ClosedRange allowed, double activity, ClosedRange bounds)
    {
        if (!(allowed.Excess(price) <= Tolerance.Dollars(price)))
        {
            findings.Add(FindingKind.Optimality, key.Subject, key.Period,
                $"its {key.Name} row is {activity:0.######} and is meant to be {bounds}, "
                + $"so its shadow price must be {allowed}, not {price:0.######}.");
        }
    }

    public double ClaimPrice(RowKey key) => prices.Remove(key, out var price) ? price : 0;

    /// <summary>The MW of a violation that only the list itself can tell.</summary>
    public double ListedMw(RowKey key) => violations.GetValueOrDefault(key)?.Mw ?? 0;

    /// <param name="penalty">Its mean price, in $ per MW per hour.</param>
    public void ExpectViolation(RowKey key, double mw, double penalty)
    {
        if (violations.Remove(key, out var listed))
        {
            var cost = listed.Mw * penalty * hours;
            findings.Expect(FindingKind.Violation, key.Subject, key.Period, $"its {key.Name} violation", listed.Mw, mw, Tolerance.Mw);
            findings.Expect(FindingKind.Violation, key.Subject, key.Period, $"the cost of its {key.Name} violation", listed.Cost, cost,
                Tolerance.Dollars(cost) + 2 * Tolerance.RoundingMw * Math.Abs(penalty) * hours);
        }
        else if (!(mw <= Tolerance.Mw))
        {
            findings.Add(
                FindingKind.Limit, key.Subject, key.Period, $"{key.Name} is broken by {mw:0.######} MW, and no violation says so.");
        }
    }

    public void ReportUnclaimed()
    {
        foreach (var (key, price) in prices)
        {
            findings.Add(FindingKind.Price, key.Subject, key.Period,
                $"a shadow price of {price:0.######} is listed for {key.Name}, but it has no such row.");
        }

        foreach (var key in violations.Keys)
        {
            findings.Add(
                FindingKind.Violation, key.Subject, key.Period, $"a violation is listed for {key.Name}, but it has no such row to break.");
        }
    }

    private void List<T>(Dictionary<RowKey, T> listed, RowKey key, T value, FindingKind kind)
    {
        if (!listed.TryAdd(key, value))
        {
            findings.Add(kind, key.Subject, key.Period, $"{key.Name} is listed twice.");
        }
    }
}

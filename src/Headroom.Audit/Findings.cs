namespace Headroom.Audit;

/// <summary>Collects findings. Periods are counted from 0 here, and every comparison is written so that NaN fails it.</summary>
/// <param name="waived">Kinds of finding that do not apply.</param>
internal sealed class Findings(params FindingKind[] waived)
{
    private const int Most = 1_000;

    private readonly List<Finding> found = [];
    private int leftOut;

    public int Count => found.Count + leftOut;

    public void Add(FindingKind kind, string subject, int? period, string message)
    {
        if (waived.Contains(kind))
        {
            return;
        }

        if (found.Count < Most)
        {
            found.Add(new Finding(kind, subject, period + 1, message));
        }
        else
        {
            leftOut++;
        }
    }

    /// <summary>Adds findings that were collected apart, and says in each where it was found.</summary>
    public void Add(string where, Findings others)
    {
        foreach (var finding in others.ToList())
        {
            Add(finding.Kind, finding.Subject, finding.Period - 1, $"{where}, {finding.Message}");
        }
    }

    public void Expect(FindingKind kind, string subject, int? period, string field, double published, double expected, double tolerance)
    {
        if (!(Math.Abs(published - expected) <= tolerance))
        {
            Add(kind, subject, period, $"{field} is {published:0.######}, but should be {expected:0.######}.");
        }
    }

    public void ExpectMw(string subject, int period, string field, double published, double expected) =>
        Expect(FindingKind.Quantity, subject, period, field, published, expected, Tolerance.Mw);

    public void ExpectPrice(string subject, int period, string field, double published, double expected) =>
        Expect(FindingKind.Price, subject, period, field, published, expected, Tolerance.Dollars(expected));

    public void ExpectWithin(string subject, int period, string field, double mw, ClosedRange bounds)
    {
        if (!(bounds.Excess(mw) <= Tolerance.Mw))
        {
            Add(FindingKind.Limit, subject, period, $"{field} is {mw:0.######}, but must be {bounds}.");
        }
    }

    /// <summary>One variable's optimality condition: it is within its bounds, and a move either way would gain nothing.</summary>
    /// <param name="cost">What its last MW costs, and what its next would.</param>
    /// <param name="worth">What one more MW earns from the prices of all the rows that it is in.</param>
    public void ExpectBest(string subject, int period, string field, double mw, ClosedRange bounds, ClosedRange cost, double worth)
    {
        ExpectWithin(subject, period, field, mw, bounds);
        var tolerance = Tolerance.Dollars(worth);
        if (!bounds.IsAtUpper(mw) && !(worth <= cost.Upper + tolerance))
        {
            Add(FindingKind.Optimality, subject, period,
                $"{field} should be above {mw:0.######}: the next MW is worth {worth:0.####} and costs only {cost.Upper:0.####}.");
        }
        else if (!bounds.IsAtLower(mw) && !(worth >= cost.Lower - tolerance))
        {
            Add(FindingKind.Optimality, subject, period,
                $"{field} should be below {mw:0.######}: the last MW costs {cost.Lower:0.####} and is worth only {worth:0.####}.");
        }
    }

    public IReadOnlyList<Finding> ToList() =>
        leftOut == 0 ? found : [.. found, new Finding(found[^1].Kind, "result", null, $"{leftOut} more findings are not listed.")];
}

namespace Headroom.Market;

/// <summary>Everything that the close of a month follows from, its contracts aside. docs/month-end.md states the rules.</summary>
public sealed record MonthRecord
{
    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }

    /// <summary>Coordinator → its demand over the month, as <see cref="Ledger.DemandMwh"/> gives it.</summary>
    public IReadOnlyDictionary<string, double> DemandMwh { get; init; } = new Dictionary<string, double>();

    /// <summary>Account → the dollars that the month has left in it, all of which go back to demand.</summary>
    public IReadOnlyDictionary<string, decimal> Balances { get; init; } = new Dictionary<string, decimal>();

    public IReadOnlyList<RightPurchase> Purchases { get; init; } = [];

    public double FeePerMwh { get; init; }
}

/// <summary>One month's part of an award in a rights auction.</summary>
/// <param name="Mwh">Its MW × the hours of its term in the month. Negative where a right was sold back.</param>
/// <param name="Price">The auction's, in $/MW per hour.</param>
public sealed record RightPurchase(string Id, string Coordinator, double Mwh, double Price);

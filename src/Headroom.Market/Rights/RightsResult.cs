namespace Headroom.Market;

/// <summary>The awards and prices of a rights auction. Money is in dollars for each hour of the term.</summary>
public sealed record RightsResult
{
    /// <summary>Of the bids that were accepted, less that of the offers to sell, each at its own price.</summary>
    public required double Value { get; init; }

    /// <summary>What buyers pay less what sellers are paid, at the clearing prices.</summary>
    public required double Revenue { get; init; }

    /// <summary>Bid → its award.</summary>
    public required IReadOnlyDictionary<string, RightAward> Rights { get; init; }

    /// <summary>Every limit whose shadow price is not 0.</summary>
    public required IReadOnlyList<RightsLimit> Limits { get; init; }

    /// <summary>Bus or node → the price of a right to it from the reference bus. Any right costs its sink's less its source's.</summary>
    public required IReadOnlyDictionary<string, double> Prices { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <param name="Mw">Bought, or on an offer to sell, sold.</param>
/// <param name="Price">The clearing price of its path, which a buyer pays and a seller is paid.</param>
public sealed record RightAward(double Mw, double Price)
{
    /// <summary>Why the bid took no part, if it took none.</summary>
    public string? LeftOut { get; init; }
}

/// <summary>A limit that the rights fill.</summary>
/// <param name="Kind">A branch's flow or angle, or an interface.</param>
/// <param name="Direction">1 on flow from From to To, or on an interface's maximum, and −1 the other way.</param>
/// <param name="ShadowPrice">What one more MW of it is worth to the bidders.</param>
/// <param name="Contingency">After which it holds. Null is before any.</param>
public sealed record RightsLimit(ConstraintKind Kind, string Subject, int Direction, double ShadowPrice, string? Contingency = null);

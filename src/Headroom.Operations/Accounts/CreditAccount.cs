namespace Headroom.Operations;

/// <summary>What a coordinator's entries come to.</summary>
public sealed record CreditAccount
{
    /// <summary>Its credit without collateral. Null until staff set it, and nothing is then checked.</summary>
    public decimal? Unsecured { get; init; }

    public decimal Collateral { get; init; }

    /// <summary>The most that its exposure may be. Null is no limit.</summary>
    public decimal? Limit => Unsecured + Collateral;

    /// <summary>What it has paid, less what it has been paid.</summary>
    public decimal Paid { get; init; }

    /// <summary>Adjustments in its favour, less those against it and its shares of others' defaults.</summary>
    public decimal Adjusted { get; init; }

    /// <summary>Its own debts that others have borne.</summary>
    public decimal WrittenOff { get; init; }

    public bool Suspended { get; init; }

    /// <summary>It has had a limit or a suspension, so its submissions pass through the credit check.</summary>
    public bool Checked { get; init; }

    internal decimal Credited => Paid + Adjusted + WrittenOff;
}

/// <summary>Every coordinator's account.</summary>
public sealed record CreditAccounts(IReadOnlyDictionary<string, CreditAccount> ByCoordinator)
{
    private static readonly CreditAccount Blank = new();

    public static CreditAccounts None { get; } = new(new Dictionary<string, CreditAccount>());

    public CreditAccount Of(string coordinator) => ByCoordinator.GetValueOrDefault(coordinator, Blank);

    public IEnumerable<string> Where(Func<CreditAccount, bool> holds) =>
        ByCoordinator.Where(one => holds(one.Value)).Select(one => one.Key);
}

namespace Headroom.Operations;

/// <summary>
/// A charge that is shared at one rate: the sums over all coordinators, from which each can check the price on its own line.
/// </summary>
public sealed record SharedRate(
    string Charge, string Product, DateTimeOffset Start, DateTimeOffset End, decimal Quantity, decimal Price, decimal Amount);

/// <summary>
/// The net energy that a real-time interval, or a period of the deviation market, instructed in the whole system. It weights that market's
/// LMP in the ex-post price.
/// </summary>
public sealed record InstructedEnergy(DateTimeOffset Start, DateTimeOffset End, decimal Mwh);

/// <summary>The whole market's sums behind a day's shared rates and ex-post prices.</summary>
public sealed record DayRates(IReadOnlyList<SharedRate> Rates, IReadOnlyList<InstructedEnergy> Instructed)
{
    /// <summary>The charges whose lines it is made from.</summary>
    public static IReadOnlyList<string> Sources { get; } =
    [
        Charges.ReserveObligation, Charges.Neutrality, Charges.BalancingUplift, Charges.Uplift, Charges.ContractRecovery,
        Charges.VoltageRecovery, Charges.InstructedEnergy, Charges.UnderScheduling, Charges.ReliabilityUplift,
        Charges.RightShortfall, Charges.SurplusReturn, Charges.OperatorFee,
    ];

    public static DayRates Of(IEnumerable<LedgerLine> posted)
    {
        static bool IsPlain(LedgerLine line) =>
            line.Detail == "" || (line.Stage == SettlementStage.HourAhead && !line.Detail.Contains(' ', StringComparison.Ordinal));
        var lines = Ledger.Standing(posted).Where(line => !line.Party.IsAccount && IsPlain(line) && Sources.Contains(line.Charge))
            .ToLookup(line => line.Charge == Charges.InstructedEnergy);
        var rates =
            from line in lines[false]
            group line by (line.Charge, line.Product, line.Start, line.End, line.Price) into shares
            let key = shares.Key
            orderby key.Start
            select new SharedRate(
                key.Charge, key.Product, key.Start, key.End, shares.Sum(line => line.Quantity), key.Price, shares.Sum(line => line.Amount));
        var instructed =
            from line in lines[true]
            group line.Quantity by (line.Start, line.End, line.Stage) into interval
            orderby interval.Key.Start, interval.Key.Stage
            select new InstructedEnergy(interval.Key.Start, interval.Key.End, interval.Sum());
        return new DayRates([.. rates], [.. instructed]);
    }
}

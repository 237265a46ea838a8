namespace Headroom.Operations;

/// <summary>Why congestion rent reaches nobody. Each gives null while it does.</summary>
internal static class RightsSafeguards
{
    public static string? Rights(ReadinessFacts market) =>
        market.Rights.PayOn(market.Day) ? null
        : market.Rulebook.Rights is null ? "The rulebook has no rights, so nobody can hedge congestion. Amend it to have them."
        : $"No transmission rights are issued for {market.Day:O}, so nobody can hedge congestion. Hold an auction, or allot them.";

    public static string? SurplusReturn(ReadinessFacts market) =>
        MonthClose.Applies(market.State.Register, market.Rights, InvoicedMonth.Of(market.Day))
            ? null
            : "The operator keeps the congestion rent and the loss surplus. Issue rights, or set the rulebook's settlement.feePerMwh.";
}

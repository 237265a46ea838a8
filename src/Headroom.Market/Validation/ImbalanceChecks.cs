namespace Headroom.Market;

/// <summary>A way of pricing imbalances that the rest of a rulebook cannot honour is refused, so that it is never ignored.</summary>
internal static class ImbalanceChecks
{
    public static void Check(FieldChecks check, Rulebook rulebook)
    {
        check.Cost("deviationPenalty", rulebook.Settlement.DeviationPenalty);
        if (rulebook.Settlement.Imbalances is not { } pricing)
        {
            return;
        }

        check.Member("imbalances", pricing);
        check.Require(
            rulebook.RealTime?.Dispatch == RealTimeDispatch.MeritOrder, "imbalances",
            "needs 'realTime.dispatch' to be 'merit-order', which tells the operator's own sales and purchases from other changes.");
        check.Require(
            rulebook.Rules.Design != AuctionDesign.Option, "imbalances",
            "cannot go with the 'option' design, which has its own price for energy that is called.");
    }
}

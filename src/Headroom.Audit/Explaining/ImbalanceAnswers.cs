using Headroom.Market;

namespace Headroom.Audit.Explaining;

/// <summary>What an interval of a merit order pays, where its rulebook does not pay the LMP.</summary>
internal static class ImbalanceAnswers
{
    public static IEnumerable<Answer> For(MarketCase marketCase)
    {
        var rules = marketCase.Settlement?.Rules;
        var prices = rules?.Imbalances switch
        {
            ImbalancePricing.TwoPrice =>
                "Real time is billed at two prices for each meter interval. What the operator buys, and any shortfall, is at the highest "
                + "LMP at which it bought. What it sells, and any surplus, is at the lowest LMP at which it sold. "
                + "The forward price lies between the two, and stands in where it did not trade.",
            ImbalancePricing.Uplift =>
                "Real time is not billed at the LMP. What the operator buys or sells is paid as it was offered, and a meter's deviation is "
                + "at the forward price. A change that a resource's own limits force has the worse for it of that price and the LMP. "
                + "Demand pays the difference as uplift.",
            _ => null,
        };
        var penalty = rules?.DeviationPenalty is { } price
            ? $"A deviation also pays {Words.Dollars(price)} a MWh beyond the tolerance."
            : null;
        return prices is null && penalty is null ? [] : [new Answer("How is real time billed?", $"{prices} {penalty}".Trim(), [])];
    }
}

using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Reserve offered in steps, some of which may be tied to output.</summary>
internal static class ReserveSteps
{
    public static ConstraintFamily Family { get; } = new(unit => unit.Offers.Any(offer => offer.Terms.Steps.Count > 0), Add);

    private static void Add(UnitVariables v)
    {
        foreach (var (k, offer) in v.Unit.Offers.Index().Where(pair => pair.Item.Terms.Steps.Count > 0))
        {
            for (var t = 0; t < v.Unit.Periods; t++)
            {
                if (!v.OnlineReserve[k][t].IsZero || !v.OfflineReserve[k][t].IsZero)
                {
                    Split(v, offer, t, Sum.Of(v.OnlineReserve[k][t]).Plus(v.OfflineReserve[k][t]));
                }
            }
        }
    }

    /// <summary>What is held already bears the offer's first price, so a step bears only the difference.</summary>
    private static void Split(UnitVariables v, Offer offer, int t, Sum held)
    {
        Term Column(double mw, double price)
        {
            var sold = mw > 0 ? Term.Of(v.Program.AddColumn(0, mw, price - offer.Terms.Price[t])) : default;
            v.Model.Share(sold, v.Model.Problem.Case.Rules.DesignateAllReserve ? mw : 0, mw);
            held.Minus(sold);
            return sold;
        }

        Column(offer.Terms.Mw[t], offer.Terms.Price[t]);
        foreach (var (index, step) in offer.Terms.Steps.Index())
        {
            var sold = Column(step.Mw[t], step.Price[t]);
            if (step.OutputShare?[t] is { } share && !sold.IsZero)
            {
                // step ≤ share·p
                var row = v.Program.AtMost(Sum.Of(sold).Minus(v.Output[t], share), 0);
                v.Publish(ConstraintKind.OutputShare, t, row, $"{offer.Product.Id}[{index}]");
            }
        }

        // R − Σ step + self-provision given up = self-provided
        var givenUp = offer.SelfProvided[t] > 0 ? v.Breach(ConstraintKind.SelfProvision, t, offer.Product.Id) : default;
        v.Program.Exactly(held.Plus(givenUp), offer.SelfProvided[t]);
    }
}

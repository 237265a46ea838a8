using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>A product that does not share headroom has the unit's whole spare range to itself.</summary>
internal static class SeparateHeadroom
{
    public static ConstraintFamily Family { get; } = new(unit => unit.Offers.Any(offer => !offer.Product.SharesHeadroom), Add);

    private static void Add(UnitVariables v)
    {
        foreach (var (k, offer) in v.Unit.Offers.Index().Where(pair => !pair.Item.Product.SharesHeadroom))
        {
            foreach (var t in Enumerable.Range(0, v.Unit.Periods).Where(t => !v.OnlineReserve[k][t].IsZero))
            {
                AddRow(v, offer, t, v.OnlineReserve[k][t]);
            }
        }
    }

    private static void AddRow(UnitVariables v, Offer offer, int t, Term held)
    {
        var unit = v.Unit;
        if (!offer.Raises)
        {
            // p − R ≥ min·online
            var row = v.Program.AtLeast(Sum.Of(v.Output[t]).Minus(held).Minus(v.Online[t], unit.Min[t]), 0);
            v.Publish(ConstraintKind.Minimum, t, row, offer.Product.Id);
        }
        else if (v.CommitmentFixed)
        {
            // p + R ≤ max
            var row = v.Program.AtMost(Sum.Of(v.Output[t]).Plus(held), OutputLimits.Most(v, t, unit.StartMax, unit.StopMax));
            v.Publish(ConstraintKind.Maximum, t, row, offer.Product.Id);
        }
        else
        {
            OutputLimits.Cap(v, t, [v.Output[t], held], unit.Max[t], [unit.StartMax[t]], [unit.StopMax[t]]);
        }
    }
}

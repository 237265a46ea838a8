using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>What one product comes to over a window, in mean MW and in dollars.</summary>
internal sealed class Procurement(string product)
{
    /// <summary>Less than this is left by rounding in the awards, and must not give an empty pool a user rate.</summary>
    private const double RoundingMw = 1e-4;

    public string Product { get; } = product;

    public double HeldMw { get; private set; }

    public decimal Cost { get; private set; }

    /// <summary>Coordinator → accepted self-provision.</summary>
    public Dictionary<string, double> SelfProvidedMw { get; } = [];

    private double BoughtMw { get; set; }

    private double NeededMw { get; set; }

    /// <summary>Each product after the last market, with the MW that were bought in place of a worse product passed on to it.</summary>
    /// <param name="costs">Product → what its suppliers were paid, net of buy-backs and no-pay.</param>
    public static IReadOnlyList<Procurement> Of(MeterWindow window, IReadOnlyDictionary<string, decimal> costs)
    {
        var products = Gather(window, costs, _ => true, market => market);
        Substitute(window, products, market => market);
        return [.. products.Values];
    }

    /// <summary>Product → what some of the resources hold of it, and what some of the requirements need.</summary>
    /// <param name="withNeeds">A case with those requirements alone.</param>
    public static Dictionary<string, Procurement> Gather(
        MeterWindow window, IReadOnlyDictionary<string, decimal> costs, Func<Resource, bool> counts, Func<MarketCase, MarketCase> withNeeds)
    {
        var products = window.Periods.SelectMany(cleared => cleared.Case.Products).Select(product => product.Id).Distinct()
            .ToDictionary(id => id, id => new Procurement(id) { Cost = costs.GetValueOrDefault(id) });
        foreach (var segment in window.Segments)
        {
            var weight = segment.When.Hours / window.When.Hours;
            foreach (var holding in segment.Last.Holdings.Values.Where(holding => counts(holding.Resource)))
            {
                var product = products[holding.Product];
                product.HeldMw += weight * holding.Mw;
                product.BoughtMw += weight * holding.SoldMw;
                product.SelfProvidedMw.Accrue(holding.Resource.Coordinator, weight * holding.SelfProvidedMw);
            }

            var needs = segment.Last.AndEarlier().SelectMany(cleared => ProductNeeds.Own(withNeeds(cleared.Case), cleared.Period));
            foreach (var (id, mw) in needs.DistinctBy(need => need.Key))
            {
                products[id].NeededMw += weight * mw;
            }
        }

        return products;
    }

    /// <summary>Passes the MW that were bought in place of a worse product on to it.</summary>
    public static void Substitute(MeterWindow window, Dictionary<string, Procurement> products, Func<MarketCase, MarketCase> withNeeds)
    {
        foreach (var product in products.Values)
        {
            var market = withNeeds(window.Periods.Last(cleared => cleared.Trades(product.Product)).Case);
            foreach (var better in ProductNeeds.StandIns(market, product.Product))
            {
                product.TakeFrom(products[better]);
            }
        }
    }

    /// <summary>Hands all that it holds beyond its need to the same product elsewhere: what was bought first, at its mean price.</summary>
    public void ReleaseSurplus(Procurement other)
    {
        var surplusMw = HeldMw - NeededMw;
        if (surplusMw <= RoundingMw)
        {
            return;
        }

        var boughtMw = BoughtMw - surplusMw < RoundingMw ? BoughtMw : surplusMw;
        var cost = boughtMw == BoughtMw ? Cost : Cost * (decimal)(boughtMw / BoughtMw);
        Add(-surplusMw, -boughtMw, -cost);
        other.Add(surplusMw, boughtMw, cost);
    }

    /// <summary>Counts what is held elsewhere against its need.</summary>
    public void NeedLess(double mw) => NeededMw = Math.Max(0, NeededMw - mw);

    /// <summary>Takes away the credit for self-provision that failed.</summary>
    public void Disqualify(IReadOnlyDictionary<(string Coordinator, string Product), double> failedMw)
    {
        foreach (var (key, mw) in failedMw.Where(failed => failed.Key.Product == Product))
        {
            SelfProvidedMw.Accrue(key.Coordinator, -mw);
        }
    }

    private void TakeFrom(Procurement better)
    {
        var mw = Math.Min(NeededMw - HeldMw, Math.Min(better.HeldMw - better.NeededMw, better.BoughtMw));
        if (mw > RoundingMw)
        {
            mw = better.BoughtMw - mw < RoundingMw ? better.BoughtMw : mw;
            var cost = better.Cost * (decimal)(mw / better.BoughtMw);
            better.Add(-mw, -mw, -cost);
            Add(mw, mw, cost);
        }
    }

    private void Add(double heldMw, double boughtMw, decimal cost)
    {
        HeldMw += heldMw;
        BoughtMw += boughtMw;
        Cost += cost;
    }
}

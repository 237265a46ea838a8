namespace Headroom.Simulation;

/// <summary>The example market's reserve offers and local needs, in whatever products a rulebook has.</summary>
internal static class ExampleReserves
{
    /// <summary>Each product that a unit can physically hold, dearer the faster it is, and within the rulebook's caps.</summary>
    public static Dictionary<string, ReserveOffer> Offers(Rulebook rulebook, ExampleUnit unit)
    {
        var resource = unit.Resource;
        var offers = new Dictionary<string, ReserveOffer>();
        var selfProvided = rulebook.Products.FirstOrDefault(product => IsForContingencies(rulebook, product));
        foreach (var product in rulebook.Products)
        {
            var automatic = rulebook.Settlement.AutomaticProducts.Contains(product.Id);
            if (unit.ReservePrice is not { } price || (!unit.Automatic && (automatic || product.Direction == ReserveDirection.Down)))
            {
                continue;
            }

            var rangeMw = resource.MaxMw[0] - (product.Online || resource.Commitment?.StartMinutes is null ? resource.MinMw[0] : 0);
            var mw = Math.Min(automatic ? rangeMw / 4 : rangeMw, resource.RampMwPerMinute!.Value[0] * product.ResponseMinutes);
            var ownMw = product == selfProvided ? Math.Min(mw, unit.SelfProvidedMw) : 0;
            var quality = (automatic ? 2 : 1) * (product.Online ? 1 : 0.6) * Math.Pow(10 / Math.Max(5, product.ResponseMinutes), 0.4);
            offers[product.Id] = new()
            {
                Mw = mw - ownMw,
                SelfProvidedMw = ownMw,
                Price = Math.Min(rulebook.Offers.ReserveCap(product.Id), Math.Round(price * quality, 2)),
            };
        }

        return offers;
    }

    /// <summary>
    /// What staff enter beside the rulebook's formulas: a minimum on the coast, and the metro's second contingency. The metro cannot quite
    /// cover that at the evening peak, which is the market's intended scarcity.
    /// </summary>
    public static MarketCase WithLocalNeeds(Rulebook rulebook, MarketCase marketCase) =>
        rulebook.Products.Where(product => IsForContingencies(rulebook, product)).OrderBy(product => product.Online)
            .FirstOrDefault() is not { } local
            ? marketCase
            : marketCase with
            {
                Requirements =
                [
                    new()
                    {
                        Id = "coast-reserve",
                        Region = ExampleGrid.Coast,
                        Product = local.Id,
                        MinMw = 150,
                        Shortage = [new() { UpToMw = 30, Price = 60 }, new() { Price = 240 }],
                    },
                ],
                ZoneEvents =
                [
                    new()
                    {
                        Id = "metro-second-contingency",
                        Zone = ExampleGrid.Metro,
                        Product = local.Id,
                        NeedsMw =
                            new Dictionary<string, Series> { [ExampleGrid.Metro] = 280, [ExampleGrid.Coast] = 280, [Region.System] = 220 },
                        ShortagePrice = 150,
                    },
                ],
            };

    public static bool IsForContingencies(Rulebook rulebook, Product product) =>
        product.Direction == ReserveDirection.Up && !rulebook.Settlement.AutomaticProducts.Contains(product.Id);
}

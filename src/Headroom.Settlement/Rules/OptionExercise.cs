using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// Reserve that won an option auction with x above 0 earns its own energy price when a merit order calls it, whatever the balancing price.
/// Instructed energy has paid the balancing price, so this settles the difference.
/// </summary>
internal static class OptionExercise
{
    public static void Settle(MeterWindow window, IReadOnlyDictionary<Asset, Metered> meters, Books books)
    {
        foreach (var cleared in
            window.Periods.Where(cleared => cleared.Timeframe == Timeframe.RealTime && cleared.AndEarlier().Any(IsOptionAuction)))
        {
            foreach (var position in cleared.Positions.Values)
            {
                // What the meter fell short by was not delivered. A real time that trades the product buys the option back instead.
                var meter = meters.GetValueOrDefault(position.Asset);
                var shortMw = Math.Max(0, -meter?.DeviationMw ?? 0);
                foreach (var (product, calledMw) in ReserveUse.Called(cleared, position, books.Rules)
                    .Where(call => !cleared.Trades(call.Product)))
                {
                    var deliveredMw = Math.Max(0, calledMw - shortMw);
                    shortMw = Math.Max(0, shortMw - calledMw);
                    var item = Item.For(position.Coordinator, Charges.OptionExercise, SettlementStage.Meter, cleared.When) with
                    {
                        Subject = position.Asset.Id,
                        Product = product,
                        Estimated = meter?.Estimated == true,
                    };
                    var heldMw = cleared.Holdings[(position.Asset.Id, product)].Mw;
                    foreach (var (soldMw, strike) in Options(cleared, position.Asset.Id, product))
                    {
                        var dollars =
                            books.Energy.Add(item, deliveredMw * soldMw / heldMw * cleared.When.Hours, strike - cleared.Lmp(position.Bus));
                        books.Earnings.AddEnergy(cleared, position.Asset.Id, dollars);
                    }
                }
            }
        }
    }

    private static bool IsOptionAuction(ClearedPeriod cleared) => cleared.Case.Rules.Design == AuctionDesign.Option;

    private static bool SellsOptions(ClearedPeriod cleared, string product) => IsOptionAuction(cleared)
        && cleared.Case.Products.Any(listed => listed.Id == product && (listed.CallProbability ?? cleared.Case.Rules.CallProbability) > 0);

    /// <summary>The MW that are still sold, each with the energy price that it won with: a later offer cannot raise that.</summary>
    private static IEnumerable<(double Mw, double Strike)> Options(ClearedPeriod realTime, string resource, string product)
    {
        var stillSoldMw = realTime.Holdings[(resource, product)].SoldMw;
        var earlierMw = 0.0;
        foreach (var market in realTime.AndEarlier().Reverse().Where(market => SellsOptions(market, product)))
        {
            if (market.Holdings.GetValueOrDefault((resource, product)) is { } held
                && Math.Min(held.SoldMw, stillSoldMw) - earlierMw is > 0 and var mw)
            {
                var terms = market.Case.Products.First(listed => listed.Id == product);
                yield return (mw, OptionStrike.Of(held.Resource, terms, market.Period, market.Result.Resources[resource].EnergyMw));
                earlierMw += mw;
            }
        }
    }
}

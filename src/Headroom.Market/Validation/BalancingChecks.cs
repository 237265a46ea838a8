namespace Headroom.Market;

/// <summary>A case of merit-order real time is one interval of energy alone.</summary>
internal static class BalancingChecks
{
    public static void Check(FieldChecks check, MarketCase market)
    {
        if (market.Balancing is not { } balancing)
        {
            return;
        }

        check.Require(market.Periods == 1, "periods", $"{market.Periods} must be 1 in a case with balancing.");
        check.Require(market.Products.Count == 0, "products", "must be left out of a case with balancing, which buys no reserve.");
        var resources = market.Resources.Select(resource => resource.Id).ToHashSet();
        foreach (var (id, position) in balancing.Positions)
        {
            check.Known("balancing.positions", id, resources, "resource");
            var at = check.At($"balancing.positions.{id}");
            at.SignedMw("scheduledMw", position.ScheduledMw);
            at.Mw("regulatingUpMw", position.RegulatingUpMw);
            at.Mw("regulatingDownMw", position.RegulatingDownMw);
            at.Ids("reserves", position.Reserves.Select(held => held.Product));
            foreach (var (index, held) in position.Reserves.Index())
            {
                at.Mw($"reserves[{index}].mw", held.Mw);
                at.Cost($"reserves[{index}].replacementPrice", held.ReplacementPrice);
                at.Price($"reserves[{index}].energyPrice", held.EnergyPrice);
            }
        }
    }
}

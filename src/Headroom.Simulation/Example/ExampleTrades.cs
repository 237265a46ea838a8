namespace Headroom.Simulation;

/// <summary>Where schedules must balance, the example's coast utility buys part of its energy and its reserve duty bilaterally.</summary>
internal static class ExampleTrades
{
    public static IReadOnlyList<Trade> Of(Rulebook rulebook, DateOnly date)
    {
        if (rulebook.Rules.Energy != EnergyMarket.Balanced)
        {
            return [];
        }

        var day = rulebook.Day(date);
        var energy = new Trade("baseload", ExampleFleet.Summit, ExampleFleet.Coast, day.Start, day.End, 300) { Bus = "C2" };
        return
        [
            energy,
            .. rulebook.Products.Where(product => ExampleReserves.IsForContingencies(rulebook, product)).Take(1)
                .Select(product => energy with { Id = "reserve-duty", Mw = 10, Bus = null, Product = product.Id }),
        ];
    }
}

namespace Headroom.Operations;

/// <summary>Takes MW off what a reserve offer has for sale, its own MW and its steps alike.</summary>
internal static class ReserveOfferCuts
{
    /// <summary>What is for sale whatever the resource's output.</summary>
    public static double UntiedMw(this ReserveOffer offer, int t) =>
        offer.Mw[t] + offer.Steps.Where(step => step.OutputShare is null).Sum(step => step.Mw[t]);

    /// <summary>The cheapest so many MW.</summary>
    public static ReserveOffer Within(this ReserveOffer offer, int periods, Func<int, double> mostMw) =>
        Resized(offer, periods, mostMw, _ => true, keepsCheapest: true);

    /// <summary>Without its cheapest so many MW that are not tied to output.</summary>
    public static ReserveOffer WithoutCheapest(this ReserveOffer offer, int periods, Series mw) =>
        Resized(offer, periods, t => mw[t], step => step.OutputShare is null, keepsCheapest: false);

    private static ReserveOffer Resized(
        ReserveOffer offer, int periods, Func<int, double> cheapestMw, Func<ReserveStep, bool> counts, bool keepsCheapest)
    {
        ReserveStep[] steps = [new() { Mw = offer.Mw, Price = offer.Price }, .. offer.Steps];
        var widths = Array.ConvertAll(steps, _ => new double[periods]);
        for (var t = 0; t < periods; t++)
        {
            var leftMw = Math.Max(0, cheapestMw(t));
            foreach (var (i, step) in steps.Index().OrderBy(each => each.Item.Price[t]))
            {
                var takenMw = counts(step) ? Math.Min(leftMw, step.Mw[t]) : 0;
                leftMw -= takenMw;
                widths[i][t] = keepsCheapest ? takenMw : step.Mw[t] - takenMw;
            }
        }

        Series Width(int i) => Series.From(periods, t => widths[i][t]);
        return offer with { Mw = Width(0), Steps = [.. offer.Steps.Select((step, i) => step with { Mw = Width(i + 1) })] };
    }
}

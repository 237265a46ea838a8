namespace Headroom.Market;

/// <summary>
/// The option auction's E: the price of a reserve's energy, by which its offer is ranked and which it is paid when called.
/// </summary>
internal static class OptionStrike
{
    /// <summary>The least step between two published awards.</summary>
    private const double FirstMw = 1e-6;

    /// <param name="scheduledMw">The resource's energy award in that period.</param>
    public static double Of(Resource resource, Product product, int period, double scheduledMw) =>
        product.Direction == ReserveDirection.Down
        ? 0
        : Math.Max(0, resource.Reserves.GetValueOrDefault(product.Id)?.EnergyPrice?[period] ?? NextPrice(resource, period, scheduledMw));

    /// <summary>
    /// The energy offer's price for the first MW that a call would move: just above the schedule, or for a demand just below.
    /// </summary>
    private static double NextPrice(Resource resource, int t, double scheduledMw)
    {
        var mw = scheduledMw + (resource.Kind == ResourceKind.Demand ? -FirstMw : FirstMw);
        var from = Math.Min(0, resource.MinMw[t]);
        var price = 0.0;
        foreach (var step in resource.Energy)
        {
            var to = step.UpToMw[t];
            if (to > from)
            {
                var share = Math.Clamp((scheduledMw - from) / (to - from), 0, 1);
                from = to;
                price = step.Price[t] + (share * ((step.EndPrice ?? step.Price)[t] - step.Price[t]));
                if (mw < to)
                {
                    break;
                }
            }
        }

        return price;
    }
}

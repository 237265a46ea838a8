using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// Sweden's two prices for each hour (Forum, "Price determination for instructed deviations", case 3a). Active sellers and passive buyers
/// have the highest price at which the operator bought, and active buyers and passive sellers the lowest at which it sold.
/// </summary>
internal sealed class TwoPrices(MeterWindow window, IReadOnlyList<PriceCorrection> corrections) : ImbalanceDesign(window, corrections)
{
    private readonly Dictionary<(string Bus, bool Up), double> prices = [];

    protected override double ActivePrice(BalancingMove move) => Price(move.Position.Bus, up: move.ActiveMw > 0);

    protected override double PassivePrice(BalancingMove move) => Price(move.Position.Bus, up: move.PassiveMw < 0);

    protected override double MeteredPrice(string bus, double mwh) => Price(bus, up: mwh < 0);

    /// <summary>The forward price lies between the two, so no deviation does better than a schedule would have.</summary>
    private double Price(string bus, bool up)
    {
        if (!prices.TryGetValue((bus, up), out var price))
        {
            var intervals = Moves.Where(move => up ? move.ActiveMw > 0 : move.ActiveMw < 0).Select(move => move.Cleared).Distinct();
            var candidates = intervals.Select(cleared => cleared.Lmp(bus)).Append(ForwardPrice(bus));
            prices[(bus, up)] = price = up ? candidates.Max() : candidates.Min();
        }

        return price;
    }
}

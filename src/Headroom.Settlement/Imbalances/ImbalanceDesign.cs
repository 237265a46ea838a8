using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// Settles a window's merit order and meters where the rulebook has prices of its own for them: docs/imbalances.md. Those prices leave no
/// rent, so all that is left over goes back to demand.
/// </summary>
internal abstract class ImbalanceDesign(MeterWindow window, IReadOnlyList<PriceCorrection> corrections)
{
    protected IReadOnlyList<BalancingMove> Moves { get; } = [.. window.Periods.Where(IsMeritOrder).SelectMany(BalancingMove.In)];

    /// <summary>Null where intervals settle at their own prices, and meters at the ex-post price.</summary>
    public static ImbalanceDesign? Of(DayRecord day, MeterWindow window) => day.Rules.Imbalances switch
    {
        ImbalancePricing.TwoPrice => new TwoPrices(window, day.PriceCorrections),
        ImbalancePricing.Uplift => new PaidAsBid(window, day.PriceCorrections),
        _ => null,
    };

    /// <summary>Whether a period's energy is settled here, in place of <see cref="MarketEnergy"/>.</summary>
    public static bool Settles(ClearedPeriod cleared, SettlementRules rules) => rules.Imbalances is not null && IsMeritOrder(cleared);

    public void Settle(Meters meters, IEnumerable<Metered> owned, Books books)
    {
        foreach (var move in Moves.Where(move => move.ActiveMw != 0 || move.PassiveMw != 0))
        {
            var (cleared, position, activeMw, passiveMw) = move;
            var item = Item.For(position.Coordinator, Charges.InstructedEnergy, cleared.Stage, cleared.When) with
            {
                Subject = position.Asset.Id,
            };
            var active = activeMw == 0 ? 0 : books.Energy.Add(item, activeMw * cleared.When.Hours, ActivePrice(move));
            var passive = books.Energy.Add(item with { Detail = LineDetails.Passive }, passiveMw * cleared.When.Hours, PassivePrice(move));
            books.Earnings.AddEnergy(cleared, position.Asset.Id, active + passive);
        }

        MeteredEnergy.Settle(window, meters, owned, MeteredPrice, Undoable, books.Energy);
    }

    protected abstract double ActivePrice(BalancingMove move);

    protected abstract double PassivePrice(BalancingMove move);

    /// <param name="mwh">Injected beyond what was expected.</param>
    protected abstract double MeteredPrice(string bus, double mwh);

    /// <summary>The instruction that a meter undoes before any of its deviation is at the <see cref="MeteredPrice"/>.</summary>
    protected virtual Instruction? Undoable(Segment segment, Meter meter) => IgnoredInstructions.CoOptimised(segment, meter);

    /// <summary>The mean price of the last market in which coordinators scheduled, or the one that staff administered.</summary>
    protected double ForwardPrice(string bus)
    {
        double Price(Segment segment) =>
            (segment.Last.Timeframe == Timeframe.RealTime ? null : EnteredPrices.At(corrections, segment.When.Start, bus))
                ?? (segment.Scheduled ?? segment.Last).Lmp(bus);
        return window.Segments.Sum(segment => segment.When.Hours * Price(segment)) / window.Segments.Sum(segment => segment.When.Hours);
    }

    private static bool IsMeritOrder(ClearedPeriod cleared) => cleared is { Timeframe: Timeframe.RealTime, Case.Balancing: not null };
}

using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// England and Wales (Forum, the first of the "two distinct structures"): the operator pays each resource its own offer for what it
/// instructs, deviations have the forward price, and the difference is uplift.
/// </summary>
internal sealed class PaidAsBid : ImbalanceDesign
{
    /// <summary>How far inside an instruction its last price is read, since an award is rounded and a step's end is not.</summary>
    private const double InsideMw = 1e-5;

    private readonly Dictionary<(ClearedPeriod Cleared, Asset Asset), BalancingMove> active;

    public PaidAsBid(MeterWindow window, IReadOnlyList<PriceCorrection> corrections)
        : base(window, corrections) =>
        active = Moves.Where(move => move.ActiveMw != 0).ToDictionary(move => (move.Cleared, move.Position.Asset));

    /// <summary>The mean of its offer over the MW that were instructed.</summary>
    protected override double ActivePrice(BalancingMove move)
    {
        var resource = move.Position.Resource!;
        var curve = new EnergyCurve(resource, 0);
        var toMw = move.Position.InjectionMw;
        var fromMw = toMw - move.ActiveMw;
        var forgoneCharging = (resource.Storage?.ChargePrice[0] ?? 0) * (Math.Min(0, toMw) - Math.Min(0, fromMw));
        return (curve.Between(curve.Sign * fromMw, curve.Sign * toMw) + forgoneCharging) / move.ActiveMw;
    }

    /// <summary>The worse for it of the two prices. Otherwise a resource could declare its deviation, and pay no penalty.</summary>
    protected override double PassivePrice(BalancingMove move) => move.PassiveMw < 0
        ? Math.Max(move.Lmp, ForwardPrice(move.Position.Bus))
        : Math.Min(move.Lmp, ForwardPrice(move.Position.Bus));

    protected override double MeteredPrice(string bus, double mwh) => ForwardPrice(bus);

    /// <summary>At the price of its last MW, or a resource could deliver only its cheap steps and keep the mean price.</summary>
    protected override Instruction? Undoable(Segment segment, Meter meter)
    {
        if (!active.TryGetValue((segment.Last, meter.First.Asset), out var move))
        {
            return base.Undoable(segment, meter);
        }

        var resource = move.Position.Resource!;
        var curve = new EnergyCurve(resource, 0);
        var lastMw = move.Position.InjectionMw - (Math.Sign(move.ActiveMw) * InsideMw);
        var mean = ActivePrice(move);
        var last = (lastMw < 0 ? resource.Storage?.ChargePrice[0] : null) ?? curve.PriceAbove(curve.Sign * lastMw) ?? mean;
        var price = move.ActiveMw > 0 ? Math.Max(mean, last) : Math.Min(mean, last);

        // To the ledger's decimals, so that equal offers are undone in order of time and not by the last bit of a mean.
        return new Instruction(move.Position, segment.When, move.ActiveMw * segment.When.Hours, Math.Round(price, 9));
    }
}

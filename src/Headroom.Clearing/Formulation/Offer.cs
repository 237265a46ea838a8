using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>One resource's offer of one reserve product.</summary>
internal sealed class Offer(Unit unit, Product product, int commodity, double[] selfProvided)
{
    public Unit Unit => unit;

    public int Bus => unit.ReserveBus;

    public Product Product => product;

    public int Commodity => commodity;

    public ReserveOffer Terms { get; } = unit.Resource.Reserves[product.Id];

    /// <summary>By period, what is left after <see cref="SelfProvision.Qualify"/>.</summary>
    public double[] SelfProvided => selfProvided;

    /// <summary>Whether calling it raises the resource's own MW. A demand delivers upward reserve by lowering them.</summary>
    public bool Raises { get; } = product.Direction == ReserveDirection.Up == (unit.Resource.Kind != ResourceKind.Demand);

    /// <summary>Whether the unit can hold it while offline.</summary>
    public bool Offline { get; } = product is { Online: false, Direction: ReserveDirection.Up }
        && unit.Resource.Kind == ResourceKind.Generator && unit.Resource.Commitment?.StartMinutes <= product.ResponseMinutes;

    public double Most(int t) => selfProvided[t] + Terms.ForSaleMw(t);

    public double LowestPrice(int t) => Terms.Steps.Select(step => step.Price[t]).Append(Terms.Price[t]).Min();

    /// <summary>For each response time among the offers that a ramp limits, fastest first, those that are that fast or faster.</summary>
    public static IEnumerable<(double Minutes, Offer[] Offers)> ByResponse(IEnumerable<Offer> offers)
    {
        Offer[] all = [.. offers.Where(offer => offer.Product.LimitedByRamp)];
        return all.Select(offer => offer.Product.ResponseMinutes).Distinct().Order()
            .Select(minutes => (minutes, all.Where(offer => offer.Product.ResponseMinutes <= minutes).ToArray()));
    }
}

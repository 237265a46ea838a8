using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Passes;

/// <summary>
/// The audit's own reading of the prices at which a resource's injection ranks in the merit order: its offer, plus the cost of replacing
/// the reserve that the MW are held for, plus what they cost a battery's target, and never less than the MW below. Above the
/// base point a reserve with an energy bid of its own ranks at that bid instead, wherever in the range it is held.
/// </summary>
internal sealed class RankedOffer
{
    private readonly List<OfferStep> steps = [];
    private readonly double baseMw;

    public RankedOffer(Resource resource, BalancingRange range)
    {
        baseMw = range.BaseMw;
        var hasBids = range.Position.Reserves.Any(held => held.EnergyPrice is not null);
        var topMw = hasBids ? range.Capacity.Upper - range.Position.RegulatingUpMw : double.NegativeInfinity;
        var span = new ClosedRange(Math.Min(baseMw, range.Instructions.Lower), Math.Max(topMw, range.Instructions.Upper));
        var offered = Injections(resource);
        var reserves = ReserveBands(range);
        var shortFromMw = range.ShortOfTargetFromMw();
        double[] edges =
        [
            .. offered.SelectMany(step => new[] { step.FromMw, step.ToMw })
                .Concat(reserves.Select(band => band.FromMw))
                .Concat([span.Lower, baseMw, shortFromMw, span.Upper])
                .Where(mw => span.Excess(mw) == 0)
                .Distinct()
                .Order(),
        ];
        var floor = double.NegativeInfinity;
        foreach (var (from, to) in edges.Zip(edges.Skip(1)))
        {
            foreach (var step in offered.Where(step => step.FromMw <= from && to <= step.ToMw))
            {
                var below = reserves.FindAll(band => band.FromMw <= from).ConvertAll(band => band.Held);
                var bid = from >= baseMw ? below.FirstOrDefault()?.EnergyPrice : null;
                var adder = bid is null ? below.Select(held => held.ReplacementPrice).Append(0).Max() : below[0].ReplacementPrice;
                if (from >= shortFromMw && resource.Storage is { TargetPrice: { } targetPrice } storage)
                {
                    adder += from < 0 ? targetPrice * storage.ChargeEfficiency[0] : targetPrice / storage.DischargeEfficiency[0];
                }

                if (bid + adder is { } bidPrice)
                {
                    steps.Add(new OfferStep(from, to, bidPrice, bidPrice));
                    continue;
                }

                var price = Math.Max(floor, step.PriceAt(from) + adder);
                floor = Math.Max(price, step.PriceAt(to) + adder);
                steps.Add(new OfferStep(from, to, price, floor));
            }
        }

        if (hasBids)
        {
            var above = steps.FindAll(step => step.FromMw >= baseMw);
            steps = [.. steps.Except(above), .. CheapestFirst(above, range.Instructions.Upper)];
        }
    }

    /// <summary>The size of its dearest price, which bounds what a rounded MW can be worth.</summary>
    public double LargestPrice => steps.Select(step => Math.Max(-step.Price, step.EndPrice)).Append(0).Max();

    /// <summary>The price of the MW next to an injection, on its upper side (1) or its lower (−1). Null beyond the range.</summary>
    public double? PriceBeside(double mw, int side)
    {
        var index = side > 0
            ? steps.FindIndex(step => step.ToMw > mw + Tolerance.PublishedMw)
            : steps.FindLastIndex(step => step.FromMw < mw - Tolerance.PublishedMw);
        return index < 0 ? null : steps[index].PriceAt(mw);
    }

    /// <summary>The area under the ranked prices from the base point to an injection.</summary>
    public double CostPerHour(double mw) => steps.Sum(step => step.Area(baseMw, mw));

    /// <summary>The supply curve of some steps, from the base point up to an injection: at each price, the MW that ask no more.</summary>
    private IEnumerable<OfferStep> CheapestFirst(List<OfferStep> above, double mostMw)
    {
        double SuppliedMw(double price, bool withFlatSteps) => BalancingRange.Published(baseMw + above.Sum(step =>
            (step.ToMw - step.FromMw) * (step.EndPrice > step.Price ? Math.Clamp((price - step.Price) / (step.EndPrice - step.Price), 0, 1)
                : step.Price < price || (withFlatSteps && step.Price == price) ? 1
                : 0)));

        var corners = above.SelectMany(step => new[] { step.Price, step.EndPrice }).Distinct().Order()
            .SelectMany(price => new[] { (Mw: SuppliedMw(price, false), Price: price), (Mw: SuppliedMw(price, true), Price: price) })
            .ToList();
        return
            from pair in corners.Zip(corners.Skip(1))
            let whole = new OfferStep(pair.First.Mw, pair.Second.Mw, pair.First.Price, pair.Second.Price)
            let toMw = Math.Min(whole.ToMw, mostMw)
            where toMw > whole.FromMw
            select new OfferStep(whole.FromMw, toMw, whole.Price, whole.PriceAt(toMw));
    }

    private static List<OfferStep> Injections(Resource resource)
    {
        var steps = new OfferCurve(resource, 0).Steps;
        return resource switch
        {
            { Kind: ResourceKind.Demand } => [.. steps.Select(step => new OfferStep(-step.ToMw, -step.FromMw, step.EndPrice, step.Price))],
            { Storage: { } storage } => [new(-storage.MaxChargeMw[0], 0, storage.ChargePrice[0], storage.ChargePrice[0]), .. steps],
            _ => [.. steps],
        };
    }

    /// <summary>Reserves are stacked downwards from below the regulating range, best first.</summary>
    private static List<(double FromMw, CallableReserve Held)> ReserveBands(BalancingRange range)
    {
        var bands = new List<(double FromMw, CallableReserve Held)>();
        var mw = range.Capacity.Upper - range.Position.RegulatingUpMw;
        foreach (var held in range.Position.Reserves.Where(held => held.Mw > 0))
        {
            mw -= held.Mw;
            bands.Add((BalancingRange.Published(mw), held));
        }

        return bands;
    }
}

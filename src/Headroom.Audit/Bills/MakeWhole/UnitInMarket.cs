using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>One unit in one market's period, which may not have it at all.</summary>
internal readonly record struct UnitInMarket(MarketPeriod Market, string Id)
{
    public Resource? Offer { get; } = Market.OfferOf(Id);

    public bool IsOnline { get; } = Market.IsOnline(Id);

    public int T => Market.T;

    /// <summary>Signed as a result has it.</summary>
    public double AwardMw => Market.Result.Resources.GetValueOrDefault(Id)?.EnergyMw ?? 0;

    public CommitmentRecord? Record => Market.Case.Settlement?.Commitments.GetValueOrDefault(Id);

    public CommitmentReason Reason => Record?.Reasons?[T] ?? CommitmentReason.Market;

    public bool IsSelfCommitted => Offer is { } offer && UnitRules.IsSelfCommitted(Market.Case, offer, Market.Result.Resources[Id], T);

    /// <summary>Each market of a stretch, from the first to the last.</summary>
    public static UnitInMarket[] In(Stretch stretch, string id) => [.. stretch.Last.Markets.Select(market => new UnitInMarket(market, id))];

    /// <summary>$ per hour for all that it holds after this market, at this market's prices alone.</summary>
    public double RevenueAtItsPrices()
    {
        if (Market.EnergyOf(Id) is not { } scheduled)
        {
            return 0;
        }

        var market = Market;
        var energy = scheduled.Unserved.Append((scheduled.Bus, scheduled.Mw)).Sum(at => at.Mw * market.Lmp(at.Bus))
            - (scheduled.Mw * MarketEnergyLines.ContingencyPrice(market, Id));
        return energy + Market.Reserves[Id].Sum(held =>
        {
            var (price, congestionPrice) = MarketReserveLines.Prices(held.Market, held.Resource, held.Product);
            return (held.SoldMw * price) - (held.Mw * congestionPrice);
        });
    }
}

internal static class UnitRules
{
    /// <summary>It must run or, unless it is fixed online, it schedules itself or self-provides what only a running unit can.</summary>
    public static bool IsSelfCommitted(MarketCase marketCase, Resource unit, Award award, int t)
    {
        bool NeedsItOnline(Product product) =>
            award.Reserves.GetValueOrDefault(product.Id)?.SelfProvidedMw > 0 && !Reserves.ReserveHolding.CanHoldOffline(unit, product);

        var isFree = award.Online && unit.Commitment is { } commitment && commitment.FixedOnline?[t] != true;
        return unit.Commitment?.MustRun == true || (isFree && (unit.SelfScheduleMw[t] > 0 || marketCase.Products.Any(NeedsItOnline)));
    }

    /// <summary>$ per hour that an offer asks for moving between two awards. A demand's bid counts against it.</summary>
    public static double EnergyCost(Resource offer, int t, double fromMw, double toMw)
    {
        var area = new OfferCurve(offer, t).Area(fromMw, toMw);
        return offer.Kind == ResourceKind.Demand ? -area : area;
    }

    public static double? AskedPrice(HeldReserve held) => AskedPrice(held, held.Resource, held.Market.T);

    /// <summary>The mean price that some offer of the resource asks for a holding's MW, at the output that went with them.</summary>
    public static double? AskedPrice(HeldReserve held, Resource? offer, int t)
    {
        var outputMw = held.Market.Result.Resources.GetValueOrDefault(held.Resource.Id)?.EnergyMw ?? 0;
        return offer?.Reserves.GetValueOrDefault(held.Product) is { } reserve
            ? Reserves.SoldStep.MeanPrice(reserve, t, held.SoldMw, outputMw)
            : null;
    }
}

using Headroom.Audit.Reserves;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Auctions;

/// <summary>The rules for one reserve offer in an auction: how much is for sale, how it ranks and what it is paid.</summary>
internal static class AuctionOffers
{
    /// <summary>What is left of no sale after two published figures have been subtracted.</summary>
    public const double NoMw = 1e-5;

    public static ClosedRange ForSale(MarketCase marketCase, ReserveHolding holding, int t) =>
        new(0, holding.CanBeHeld(t) && !(holding.Offer.Price[t] > marketCase.Rules.ReservePriceCap) ? holding.Offer.Mw[t] : 0);

    /// <summary>In the option auction, x × the price of its energy when called.</summary>
    public static double ExpectedCall(MarketCase marketCase, ReserveHolding holding, int t)
    {
        if (marketCase.Rules.Design != AuctionDesign.Option || holding.Product.Direction == ReserveDirection.Down)
        {
            return 0;
        }

        var schedule = holding.Schedule;
        var energyPrice = EnergyPrice(schedule.Resource, holding.Product.Id, t, schedule.Awards[t].EnergyMw);
        return CallProbability(marketCase, holding.Product.Id) * energyPrice;
    }

    /// <summary>A product's x: its own, or else that of the rules. It is 0 outside the option auction.</summary>
    public static double CallProbability(MarketCase marketCase, string product) => marketCase.Rules.Design != AuctionDesign.Option
        ? 0
        : marketCase.Products.FirstOrDefault(each => each.Id == product)?.CallProbability ?? marketCase.Rules.CallProbability;

    /// <summary>What an upward reserve asks when called: its own energy price, or that of the first MW that a call would move.</summary>
    public static double EnergyPrice(Resource resource, string product, int t, double scheduledMw)
    {
        var firstMw = scheduledMw + (resource.Kind == ResourceKind.Demand ? -Tolerance.PublishedMw : Tolerance.PublishedMw);
        var offered = resource.Reserves.GetValueOrDefault(product)?.EnergyPrice?[t];
        return Math.Max(0, offered ?? new OfferCurve(resource, t).PriceAt(firstMw, readAtMw: scheduledMw));
    }

    /// <summary>What it is ranked by.</summary>
    public static double Score(MarketCase marketCase, ReserveHolding holding, int t) =>
        holding.Offer.Price[t] + ExpectedCall(marketCase, holding, t);

    /// <param name="marginal">What its auction pays at its bus, before any cap.</param>
    public static void CheckPrices(AuditContext audit, ReserveHolding holding, int t, double marginal, double congestion)
    {
        var marketCase = audit.Case;
        var award = holding.Awards[t];
        var id = holding.Schedule.Id;
        double Capped(double price) => Math.Min(price, marketCase.Rules.ReservePriceCap ?? double.PositiveInfinity);

        var own = marginal - ExpectedCall(marketCase, holding, t);
        own = marketCase.Rules.Design == AuctionDesign.Option && holding.SoldMw(t) < NoMw && award.Price >= 0 ? Math.Max(0, own) : own;
        var (paid, charged) = holding.Schedule.Resource.CostBased
            ? (Capped(holding.Offer.Price[t]), 0)
            : (Capped(own), Capped(own) - Capped(own - congestion));
        audit.Findings.ExpectPrice(id, t, $"its {holding.Product.Id} price", award.Price, paid);
        audit.Findings.ExpectPrice(id, t, $"its {holding.Product.Id} congestionPrice", award.CongestionPrice, charged);
    }

    public static void ReportUnneeded(AuditContext audit, ReserveHolding holding, int t) => audit.Findings.Add(
        FindingKind.Optimality, holding.Schedule.Id, t,
        $"it sold {holding.SoldMw(t):0.######} MW of {holding.Product.Id}, but nothing needs so much.");
}

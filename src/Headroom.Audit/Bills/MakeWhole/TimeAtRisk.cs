using Headroom.Audit.Network;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>What a stretch would have earned had the owner kept to the terms of the commitment (docs/make-whole.md).</summary>
internal static class TimeAtRisk
{
    /// <summary>What taking a mean over steps can add to a price.</summary>
    private const double PriceRounding = 1e-9;

    /// <returns>$ per hour, or null if no market is at the owner's risk.</returns>
    public static double? Margin(IntervalBill bill, UnitInMarket[] markets, LeastTerms terms, double costPerHour)
    {
        int[] atRisk = [.. Enumerable.Range(0, markets.Length).Where(i => IsAtRisk(markets, i))];
        if (atRisk.Length == 0)
        {
            return null;
        }

        var onTheTerms = MarginOnTheTerms(bill, markets, atRisk[0], terms);
        return atRisk.Any(i => IsDerated(markets, i) || (WasOnlineBefore(markets, i) && !markets[i].IsOnline))
            ? Math.Max(onTheTerms, markets[^1].RevenueAtItsPrices() - costPerHour)
            : onTheTerms;
    }

    private static bool IsAtRisk(UnitInMarket[] markets, int i)
    {
        var now = markets[i];
        if (now.Record?.AtRisk?[now.T] == true)
        {
            return true;
        }

        var isReleased = WasOnlineBefore(markets, i) && (!now.IsOnline || now.Reason == CommitmentReason.Market);
        return i > 0
            && (now.Offer is null || now.Reason == CommitmentReason.HeldOff || isReleased || WithdrawsReserve(markets[i - 1], now));
    }

    private static bool WithdrawsReserve(UnitInMarket before, UnitInMarket now) =>
        before.Market.Reserves[now.Id].Where(held => held.SoldMw > 0 && now.Market.Trades(held.Product)).Any(held =>
        {
            var offer = now.Offer!.Reserves.GetValueOrDefault(held.Product) ?? new ReserveOffer();
            var soldMw = now.Market.ReserveOf(now.Id, held.Product)?.SoldMw ?? 0;
            return offer.ForSaleMw(now.T) + offer.SelfProvidedMw[now.T] < held.Mw - Tolerance.PublishedMw
                || (UnitRules.AskedPrice(held, now.Offer, now.T) ?? 0) > UnitRules.AskedPrice(held) + PriceRounding
                || (!before.IsOnline && !now.IsOnline && soldMw < held.SoldMw - Tolerance.PublishedMw);
        });

    private static bool WasOnlineBefore(UnitInMarket[] markets, int i) => markets.Take(i).Any(market => market.IsOnline);

    private static bool IsDerated(UnitInMarket[] markets, int i) =>
        i > 0 && markets[i].Offer?.MaxMw[markets[i].T] < markets[i - 1].AwardMw - Tolerance.PublishedMw;

    private static double MarginOnTheTerms(IntervalBill bill, UnitInMarket[] markets, int firstAtRisk, LeastTerms terms)
    {
        UnitInMarket? standing = firstAtRisk > 0 ? markets[firstAtRisk - 1] : null;
        var margin = standing is { } before ? bill.RevenueUpTo(before.Market, before.Id) - terms.ReserveCost(before) : 0;
        var committing = Array.FindIndex(markets, market => market.IsOnline);
        if (committing < 0)
        {
            return margin;
        }

        var unit = markets[committing].Record?.Terms ?? markets[committing].Offer!;
        var sign = NetInjections.Sign(unit);
        var mw = standing?.AwardMw ?? 0;
        for (var i = Math.Max(firstAtRisk, committing); i < markets.Length; i++)
        {
            var market = markets[i];
            var lmp = market.Market.Lmp((market.Offer ?? unit).Bus);
            double?[] outputs =
            [
                i > committing ? mw : null,
                market.IsOnline ? market.AwardMw : null,
                SetsThePrice(market, lmp) ? null : BestOutput(markets[committing], standing, lmp),
            ];
            double Earnings(double output) => (sign * lmp * output) - terms.RunningCost(output);
            var most = outputs.OfType<double>().Max(Earnings);
            var best = outputs.OfType<double>().First(output => Earnings(output) >= most - DueLines.NoDollars);
            margin += sign * lmp * (best - mw);
            mw = best;
        }

        return margin - terms.RunningCost(mw);
    }

    private static bool SetsThePrice(UnitInMarket market, double lmp) =>
        market.IsOnline && market.AwardMw < market.Offer!.MaxMw[market.T] - Tolerance.PublishedMw
        && Math.Abs(new OfferCurve(market.Offer, market.T).PriceAt(market.AwardMw + Tolerance.PublishedMw) - lmp) <= DueLines.HalfACent;

    /// <summary>Every MW of the terms that is in the money, within their limits and leaving room for the reserves that stand.</summary>
    private static double BestOutput(UnitInMarket committing, UnitInMarket? standing, double lmp)
    {
        var offer = committing.Record?.Terms ?? committing.Offer!;
        var t = committing.T;
        var sign = NetInjections.Sign(offer);
        var mw = Math.Min(0, offer.MinMw[t]);
        foreach (var step in new OfferCurve(offer, t).Steps)
        {
            var gainAtStart = (sign * (lmp - step.Price)) - DueLines.HalfACent;
            var gainAtEnd = (sign * (lmp - step.EndPrice)) - DueLines.HalfACent;
            var share = gainAtStart <= 0 ? 0 : gainAtEnd >= 0 ? 1 : gainAtStart / (gainAtStart - gainAtEnd);
            mw += share * (step.ToMw - step.FromMw);
        }

        double HeldMw(ReserveDirection direction) =>
            standing is { } after ? ReserveRoom.WorstFirst(after.Market, after.Id, direction).Sum(held => held.Mw) : 0;
        var aboveMw = HeldMw(sign > 0 ? ReserveDirection.Up : ReserveDirection.Down);
        var belowMw = HeldMw(sign > 0 ? ReserveDirection.Down : ReserveDirection.Up);
        return Math.Max(offer.MinMw[t] + belowMw, Math.Min(mw, offer.MaxMw[t] - aboveMw));
    }
}

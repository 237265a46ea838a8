using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// An owner that departs from the terms of a commitment bears what that costs: the unit counts as having earned no less than it would
/// have on those terms. Figures are dollars per hour.
/// </summary>
/// <param name="markets">Earliest first.</param>
internal sealed class MarginAtRisk(string id, List<ClearedPeriod> markets, OfferedCost cost, Earnings earnings)
{
    /// <summary>What taking a mean over steps can add to a price.</summary>
    private const double PriceRounding = 1e-9;

    /// <summary>A price within half a cent of an offer is set by it.</summary>
    private const double PriceTolerance = 0.005;

    /// <summary>The margin that counts, given the one that the unit made.</summary>
    public double AtLeast(double margin)
    {
        var atRisk = markets.FindAll(IsAtRisk);
        if (atRisk.Count == 0)
        {
            return margin;
        }

        // What it did not run for, it is not made whole for.
        var last = markets[^1];
        var isCutBack = atRisk.Exists(cleared => cleared.IsDerated(id) || (WasCommittedBefore(cleared) && !cleared.IsOnline(id)));
        var ownMargin = isCutBack ? Math.Max(margin, Earnings.AtOwnPrices(last, id) - cost.Of(last)) : margin;
        return Math.Max(ownMargin, OnTerms(atRisk[0]));
    }

    private bool IsAtRisk(ClearedPeriod cleared)
    {
        if (cleared.Before is null || cleared.IsMarkedAtRisk(id))
        {
            return cleared.IsMarkedAtRisk(id);
        }

        var isWithdrawn = cleared.Offer(id) is null || cleared.Reason(id) == CommitmentReason.HeldOff;
        var isNotKept = WasCommittedBefore(cleared) && (!cleared.IsOnline(id) || cleared.Reason(id) == CommitmentReason.Market);
        return isWithdrawn || isNotKept || cleared.Before.HoldingsOf(id).Any(held => TakesBack(cleared, held));
    }

    private bool TakesBack(ClearedPeriod cleared, Holding held)
    {
        if (held.SoldMw <= 0 || !cleared.Trades(held.Product))
        {
            return false;
        }

        var offer = cleared.Offer(id)!.Reserves.GetValueOrDefault(held.Product) ?? new ReserveOffer();
        var earlierPrice = cleared.Before!.AskedFor(held);
        var earlierOutputMw = cleared.Before.LastToTrade(held.Product).EnergyMw(id);
        var soldMw = cleared.Holdings.GetValueOrDefault((id, held.Product))?.SoldMw ?? 0;
        return offer.ForSaleMw(cleared.Period) + offer.SelfProvidedMw[cleared.Period] < held.Mw - Negligible.Mw
            || offer.MeanPrice(held.SoldMw, earlierOutputMw, cleared.Period) > earlierPrice + PriceRounding
            || (soldMw < held.SoldMw - Negligible.Mw && !cleared.IsOnline(id) && !cleared.Before!.IsOnline(id));
    }

    private bool WasCommittedBefore(ClearedPeriod cleared) => cleared.Before?.AndEarlier().Any(earlier => earlier.IsOnline(id)) == true;

    private double OnTerms(ClearedPeriod firstAtRisk)
    {
        var standing = firstAtRisk.Before;
        var margin = standing is null ? 0 : earnings.Total(standing, id) - cost.Reserves(standing);
        if (!markets.Exists(cleared => cleared.IsOnline(id)))
        {
            return margin;
        }

        var sign = new EnergyCurve(cost.Terms.Offer, cost.Terms.Period).Sign;
        var mw = standing?.Result.Resources.GetValueOrDefault(id)?.EnergyMw ?? 0;
        foreach (var cleared in markets.SkipWhile(cleared => cleared != firstAtRisk))
        {
            var lmp = cleared.Lmp((cleared.Offer(id) ?? cost.Terms.Offer).Bus);
            var choices = Choices(cleared, standing, mw, lmp).ToList();
            double Profit(double choiceMw) => (sign * choiceMw * lmp) - cost.Running(choiceMw);
            var chosenMw = choices.Count == 0 ? mw : choices.First(choice => Profit(choice) >= choices.Max(Profit) - Negligible.Dollars);
            margin += sign * (chosenMw - mw) * lmp;
            mw = chosenMw;
        }

        return margin - cost.Running(mw);
    }

    /// <summary>Where it stood, its award, and the best output on its terms.</summary>
    private IEnumerable<double> Choices(ClearedPeriod cleared, ClearedPeriod? standing, double stoodMw, double lmp)
    {
        if (WasCommittedBefore(cleared))
        {
            yield return stoodMw;
        }

        if (cleared.IsOnline(id))
        {
            yield return cleared.Result.Resources[id].EnergyMw;
        }

        if ((WasCommittedBefore(cleared) || cleared.IsOnline(id)) && !SetsPrice(cleared, lmp))
        {
            yield return BestOnTerms(standing, lmp);
        }
    }

    /// <summary>Then the price is the work of its new offer, and says nothing of what it could have earned.</summary>
    private bool SetsPrice(ClearedPeriod cleared, double lmp)
    {
        if (!cleared.IsOnline(id))
        {
            return false;
        }

        var offer = cleared.Offer(id)!;
        var mw = cleared.Result.Resources[id].EnergyMw + Negligible.Mw;
        return mw < offer.MaxMw[cleared.Period] && new EnergyCurve(offer, cleared.Period).PriceAbove(mw) is { } price
            && Math.Abs(price - lmp) <= PriceTolerance;
    }

    private double BestOnTerms(ClearedPeriod? standing, double lmp)
    {
        var (terms, t) = cost.Terms;
        var curve = new EnergyCurve(terms, t);
        double Held(ReserveDirection direction) =>
            standing is null ? 0 : ReserveUse.WorstFirst(standing, id, direction).Sum(held => held.Mw);
        var raisingMw = Held(curve.Sign > 0 ? ReserveDirection.Up : ReserveDirection.Down);
        var loweringMw = Held(curve.Sign > 0 ? ReserveDirection.Down : ReserveDirection.Up);
        var wantedMw = curve.InTheMoneyMw(lmp - (curve.Sign * PriceTolerance));
        return Math.Max(terms.MinMw[t] + loweringMw, Math.Min(wantedMw, terms.MaxMw[t] - raisingMw));
    }
}

using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Adds what the reserve auctions bought to the result of the energy pass.</summary>
internal static class AuctionPublication
{
    public static MarketResult Merge(MarketCase marketCase, MarketResult energy, ReserveBook[] books)
    {
        var hours = marketCase.PeriodMinutes / 60;
        var shortages = books.SelectMany(book => book.Shortages)
            .Select(each => new Violation(each.Key.Kind, each.Key.Subject, each.Key.Period + 1, Mw(each.Mw), Mw(each.Cost * hours)))
            .ToList();
        var cost =
            shortages.Sum(shortage => shortage.Cost) + (hours * books.SelectMany(book => book.Lots).Sum(lot => lot.Sold * lot.Price));
        return energy with
        {
            Cost = Mw(energy.Cost + cost),
            Bound = Mw(energy.Bound + cost),
            Rules = marketCase.Rules,
            Violations = [.. energy.Violations.Concat(shortages).OrderBy(broken => (broken.Period, broken.Kind))],
            Periods = [.. energy.Periods.Zip(books, (period, book) => Period(marketCase, period, book))],
            Extended = null,
            Passes = null,
        };
    }

    private static double Mw(double value) => Math.Round(value, 6) + 0.0;

    private static double Price(double value) => Math.Round(value, 9) + 0.0;

    private static PeriodResult Period(MarketCase marketCase, PeriodResult energy, ReserveBook book)
    {
        var lots = book.Lots.ToDictionary(lot => (lot.Offer.Unit.Id, lot.Product.Id));
        var shortages = book.Shortages.ToDictionary(shortage => shortage.Key.Subject, shortage => shortage.Mw);
        return energy with
        {
            Resources = energy.Resources.ToDictionary(award => award.Key, award => award.Value with
            {
                Reserves = award.Value.Reserves.ToDictionary(
                    held => held.Key, held => Award(lots[(award.Key, held.Key)], held.Value.SelfProvidedMw, marketCase.Rules)),
            }),
            Requirements = marketCase.Requirements.Select(requirement => requirement.Id)
                .Concat(marketCase.ZoneEvents.Select(zoneEvent => zoneEvent.Id))
                .ToDictionary(id => id, id =>
                    new RequirementResult(Mw(shortages.GetValueOrDefault(id)), Price(book.NeedPrices.GetValueOrDefault(id)))),
            Auctions = marketCase.Rules.Design == AuctionDesign.RationalBuyer ? null : book.Held,
        };
    }

    private static ReserveAward Award(Lot lot, double selfProvided, MarketRules rules)
    {
        double Capped(double price) => Math.Min(price, rules.ReservePriceCap ?? double.PositiveInfinity);

        var price = lot.MarginalPrice - lot.ExpectedCall;
        price = rules.Design == AuctionDesign.Option && Mw(lot.Sold) == 0 ? Math.Max(0, price) : price;
        return lot.CostBased
            ? new ReserveAward(Mw(selfProvided + lot.Sold), Capped(lot.Price), 0, selfProvided)
            : new ReserveAward(
                Mw(selfProvided + lot.Sold),
                Price(Capped(price)),
                Price(Capped(price) - Capped(price - lot.CongestionPrice)),
                selfProvided);
    }
}

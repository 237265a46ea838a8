using Headroom.Audit.Auctions;
using Headroom.Audit.Reserves;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Explaining;

/// <summary>Why reserves went as they did under a design that buys them after energy.</summary>
internal static class AuctionAnswers
{
    /// <summary>The pass that set the energy awards and the LMPs.</summary>
    public static ExplanationContext EnergyContext(ExplanationContext context)
    {
        if (context.Case.Rules.Energy != EnergyMarket.Balanced)
        {
            return context.InPass(EnergyFirstPasses.Energy);
        }

        var congestion = context.InPass(EnergyFirstPasses.Congestion);
        var spurs = congestion.Case.Branches.ExceptBy(context.Case.Buses, branch => branch.From);
        var hosts = spurs.ToDictionary(spur => spur.From, spur => spur.To);
        foreach (var (resource, moved) in context.Case.Resources.Zip(congestion.Case.Resources)
            .Where(pair => pair.First.Bus != pair.Second.Bus))
        {
            hosts[moved.Bus] = resource.Bus;
        }

        return congestion with { Hosts = hosts };
    }

    public static Answer Design(ExplanationContext context)
    {
        var rules = context.Case.Rules;
        var energy = rules.Energy switch
        {
            EnergyMarket.Exchange => "Energy was traded first, on an exchange that does not see the network.",
            EnergyMarket.Balanced =>
                "Energy was traded first, and congestion then relieved with each coordinator's schedule kept in balance.",
            _ => "Energy was scheduled first.",
        };
        var reserves = rules.Design switch
        {
            AuctionDesign.Sequential => "one product at a time, best first",
            AuctionDesign.SmartBuyer => "all together, at the least offered cost",
            AuctionDesign.RationalBuyer => "all together, at the least payment",
            _ when context.Case.Products.Any(product => product.CallProbability is not null) =>
                "one product at a time, ranked by capacity price + x × energy price, "
                + $"where x is {Words.List(CallProbabilities(context.Case))}",
            _ => $"one product at a time, ranked by capacity price + {Words.Figure(rules.CallProbability)} × energy price",
        };
        return new Answer("How was this market cleared?", $"{energy} Reserves were bought from what was left, {reserves}.", []);
    }

    public static IEnumerable<Answer> For(ExplanationContext context, string bus, Resource? resource) =>
    [
        .. (resource is null ? [] : context.ScheduleOf(resource).Holdings)
        .Select(holding => Sale(AuctionOf(context, holding.Product.Id), holding)),
        .. context.Case.Products.Select(product => Price(AuctionOf(context, product.Id), bus, product.Id)),
    ];

    private static IEnumerable<string> CallProbabilities(MarketCase marketCase) => marketCase.Products
        .Select(product => $"{Words.Figure(AuctionOffers.CallProbability(marketCase, product.Id))} for {product.Id}");

    /// <summary>The context with the shadow prices of the auction in which a product was bought.</summary>
    private static ExplanationContext AuctionOf(ExplanationContext context, string product)
    {
        var prices = context.Period.Auctions?.First(auction => auction.Products.Contains(product)).ShadowPrices ?? [];
        PeriodResult[] periods =
            [.. context.Result.Periods.Select((period, t) => t == context.T ? period with { ShadowPrices = prices } : period)];
        return context with { Result = context.Result with { Periods = periods } };
    }

    private static Answer Price(ExplanationContext context, string bus, string product)
    {
        var rules = context.Case.Rules;
        if (rules.Design == AuctionDesign.RationalBuyer)
        {
            var needs =
                context.Case.Requirements.Where(each => each.Product == product && context.Covers(Coverage.Of(context.Case, each), bus))
                .Select(each => $" {each.Id} paid up to {Words.Dollars(context.Period.Requirements[each.Id].Price)}.");
            return new Answer(
                $"How is {product} at {bus} priced?", $"At the highest accepted offer of its class.{string.Concat(needs)}", []);
        }

        var terms = context.ReservePriceTerms(bus, product);
        var above = terms.Sum(term => term.Dollars) - rules.ReservePriceCap;
        if (above > 0 && AuctionOffers.CallProbability(context.Case, product) > 0)
        {
            // The cap is on each winner's own payment, so it cannot be taken off the score.
            return new Answer(
                $"Why is the marginal score of {product} at {bus} {Words.Dollars(terms.Sum(term => term.Dollars))}?",
                "A winner is paid it less its own expected energy payment, "
                + $"and at most the price cap of {Words.Dollars(rules.ReservePriceCap!.Value)}.",
                terms);
        }

        terms = above > 0 ? [.. terms, new Term(-above.Value, "for the price cap")] : terms;
        var text = terms.Length == 0 ? "No requirement that it counts in there was binding in its auction."
            : rules.Design == AuctionDesign.Option ? "That is the marginal score. A winner is paid it less its own expected energy payment."
            : "It earns the price, in its own auction, of each requirement that it counts in.";
        return new Answer($"Why is {product} at {bus} priced at {Words.Dollars(terms.Sum(term => term.Dollars))}?", text, terms);
    }

    private static Answer Sale(ExplanationContext context, ReserveHolding holding)
    {
        var marketCase = context.Case;
        var t = context.T;
        var award = holding.Awards[context.T];
        var rows = new AuctionBook(new AuditContext(marketCase, context.Result, new Findings())).Rows(t)
            .Where(row =>
                row.Product is null && row.Members.Any(each => (each.Schedule.Id, each.Product) == (holding.Schedule.Id, holding.Product)))
            .ToList();
        var costs = from row in rows
                    from price in context.Period.ShadowPrices
                    where new RowKey(price.Kind, price.Subject, t, price.Detail) == row.Key
                    select new Term(price.Price, $"because {Describe(row)}", row.Key.Subject);
        var asked = holding.Offer.Price[t];
        var offered = holding.Offer.Mw[t];
        var score = context.ReservePriceTerms(holding.Schedule.Resource.Bus, holding.Product.Id).Sum(term => term.Dollars);
        var rank = AuctionOffers.Score(marketCase, holding, t);
        var full = rows.FirstOrDefault(row => row.IsFull());
        var outcome = holding.SoldMw(t) >= offered - Tolerance.Mw ? "All that it offered was taken."
            : full is not null ? $"It could sell no more, because {Describe(full)}."
            : marketCase.Rules.Design == AuctionDesign.RationalBuyer ? "Buying more from it would not have lowered the total payment."
            : $"It ranked at {Words.Dollars(rank)}, and its auction cleared at {Words.Dollars(score)}.";

        // Its margin tells the story only where it is paid what its auction cleared at.
        var verdict =
            asked > marketCase.Rules.ReservePriceCap
                ? $"It asked more than the cap of {Words.Dollars(marketCase.Rules.ReservePriceCap.Value)}."
            : holding.Schedule.Resource.CostBased ? $"Under cost-based rates it is paid its own offer. {outcome}"
            : marketCase.Rules.Design == AuctionDesign.RationalBuyer || Math.Abs(award.Price - score) >= Words.HalfACent ? outcome
            : null;
        return ReserveAnswers.For(context, holding, verdict is null ? costs : [], verdict);
    }

    private static string Describe(AuctionRow row)
    {
        var room = Words.Mw(row.RoomMw!.Value);
        return row.Key.Kind switch
        {
            ConstraintKind.IntertieImport => $"intertie {row.Key.Subject} had no more room for reserves",
            ConstraintKind.Maximum => $"its energy left only {room} below its maximum",
            ConstraintKind.Minimum => $"its energy left only {room} above its minimum",
            ConstraintKind.RampUp => $"its energy left only {room} of its ramp",
            ConstraintKind.StoredReserveUp or ConstraintKind.StoredReserveDown => $"its store can back only {room}",
            _ => $"it can deliver only {room} for sale in {row.Key.Detail} minutes",
        };
    }
}

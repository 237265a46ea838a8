using Headroom.Audit.Explaining;
using Headroom.Audit.Resources;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit;

/// <summary>Explains a result from its case and its shadow prices, without a solver.</summary>
public static class ResultExplainer
{
    /// <summary>
    /// Refuses a question about something that the case does not have. Another coordinator's resource is refused as unknown.
    /// </summary>
    /// <exception cref="InputException">Names the field: bus, resource or period.</exception>
    public static void CheckQuestion(MarketCase market, Question question)
    {
        if (question.Period is < 1 || question.Period > market.Periods)
        {
            throw new InputException("period", $"{question.Period} must lie between 1 and {market.Periods}.");
        }

        if (question.Bus is { } bus && !market.Buses.Contains(bus) && !market.Nodes.Any(node => node.Id == bus))
        {
            throw new InputException("bus", $"unknown bus '{bus}'.");
        }

        if (question.Resource is { } id
            && !market.Resources.Any(each => each.Id == id && ExplanationContext.MaySee(question.Coordinator, each)))
        {
            throw new InputException("resource", $"unknown resource '{id}'.");
        }
    }

    /// <param name="result">A result that passes the audit.</param>
    /// <exception cref="InputException">As <see cref="CheckQuestion"/>.</exception>
    public static Explanation Explain(MarketCase market, MarketResult result, Question question)
    {
        CheckQuestion(market, question);
        market = market with { Rules = result.Rules };

        // Awards and prices follow from the offers that were cleared, as if those had been sent.
        var rules = result.Rules with { Mitigation = null, ReliabilityCommitment = null };
        var explanation = OfMarket(MitigatedOffers.AsCleared(market, result), result with { Rules = rules }, question);
        var context = new ExplanationContext(market, result, explanation.Period - 1, question.Coordinator);
        var ofPasses = market.Resources.Where(each => each.Id == question.Resource).SelectMany(each => PassAnswers.For(context, each));
        return explanation with { Answers = [.. ofPasses, .. explanation.Answers] };
    }

    private static Explanation OfMarket(MarketCase market, MarketResult result, Question question)
    {
        var resource = market.Resources.FirstOrDefault(each => each.Id == question.Resource);
        var (bus, t) = (question.Bus ?? resource?.Bus) is { } asked
            ? (asked, (question.Period ?? 1) - 1)
            : Dearest(result, question.Period);
        var context = new ExplanationContext(market with { Rules = result.Rules }, result, t, question.Coordinator);
        if (market.Balancing is not null)
        {
            return MeritOrderAnswers.For(context, bus, resource);
        }

        if (result.Rules.Design == AuctionDesign.CoOptimised)
        {
            return OfClearing(AsCleared(context), bus, resource?.Id, withReserves: true) with { Period = t + 1 };
        }

        var energy = OfClearing(AuctionAnswers.EnergyContext(context), bus, resource?.Id, withReserves: false);
        return energy with { Answers = [AuctionAnswers.Design(context), .. energy.Answers, .. AuctionAnswers.For(context, bus, resource)] };
    }

    /// <summary>The period as its own clearing saw it: with the loads that were used, and alone if periods are cleared singly.</summary>
    private static ExplanationContext AsCleared(ExplanationContext context)
    {
        var scaled = context.Case.LoadTotals.Count > 0 ? context.InPass(ScaledLoadPasses.Final) : context;
        return scaled.Case.Rules.PeriodsSingly ? scaled.InPass(SinglePeriodPasses.NameOf(context.T)) with { T = 0 } : scaled;
    }

    private static Explanation OfClearing(ExplanationContext context, string bus, string? id, bool withReserves)
    {
        // Extended prices are those of the relaxed pass, and the awards those of the dispatch.
        var result = context.Result;
        var dispatch = context with { Result = result with { Periods = result.Extended?.Dispatch ?? result.Periods } };
        var hull = result.Rules.Pricing == PricingMethod.ConvexHull;
        var pricing = result.Extended is null || hull ? dispatch : context.InPass(ExtendedPricingPasses.Relaxed);
        var schedule = id is null ? null : dispatch.ScheduleOf(context.Case.Resources.First(each => each.Id == id));
        Answer[] answers =
        [
            .. result.Extended is null ? [] : new[] { hull ? HullAnswer(dispatch, context, bus) : ExtendedAnswer(dispatch, pricing, bus) },
            .. schedule is null ? [] : AwardAnswers(dispatch, schedule),
            .. (withReserves ? schedule?.Holdings ?? [] : []).Select(holding => ReserveAnswers.For(dispatch, holding)),
            LmpAnswers.For(pricing, bus),
            .. withReserves ? ReserveAnswers.PricesAt(pricing, bus) : [],
        ];
        return new Explanation(
            context.T + 1, bus, id, answers, schedule is null ? [] : new AllInOffer(dispatch, schedule, context.T).Steps());
    }

    private static IEnumerable<Answer> AwardAnswers(ExplanationContext context, ResourceSchedule schedule) =>
    [
        .. schedule.Resource.Commitment is null ? [] : new[] { CommitmentAnswers.For(context, schedule) },
        .. schedule.Online(context.T) ? [EnergyAnswer(context, schedule)] : Array.Empty<Answer>(),
        .. RunLimitAnswers.ForTarget(schedule),
    ];

    private static Answer EnergyAnswer(ExplanationContext context, ResourceSchedule schedule) =>
        BlockAnswers.For(context, schedule.Resource) ?? EnergyAnswers.For(context, schedule);

    private static (string Bus, int Period) Dearest(MarketResult result, int? period) => result.Periods.Index()
        .Where(each => period is null || each.Index + 1 == period)
        .SelectMany(each => each.Item.Buses.Select(bus => (Place: (bus.Key, each.Index), bus.Value.Lmp)))
        .MaxBy(each => each.Lmp).Place;

    private static Answer HullAnswer(ExplanationContext dispatch, ExplanationContext published, string bus) => new(
        "Which prices are these?",
        $"The market pays convex-hull prices, {Words.Dollars(published.Lmp(bus))} at {bus}: "
        + "those at which resources lose least, over the whole horizon, by following their awards. "
        + $"Awards follow the marginal prices, {Words.Dollars(dispatch.Lmp(bus))} at {bus}, as explained here.",
        []);

    private static Answer ExtendedAnswer(ExplanationContext dispatch, ExplanationContext pricing, string bus) => new(
        "Which prices are these?",
        $"The market pays extended prices, {Words.Dollars(pricing.Lmp(bus))} at {bus}, "
        + "in which offers carry their start-up and no-load costs. "
        + $"Awards follow the marginal prices, {Words.Dollars(dispatch.Lmp(bus))} at {bus}.",
        []);
}

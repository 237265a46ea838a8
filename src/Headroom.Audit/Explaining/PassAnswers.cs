using Headroom.Audit.Resources;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Explaining;

/// <summary>What mitigation and the reliability pass did to a resource.</summary>
internal static class PassAnswers
{
    /// <param name="context">With the offers as they were sent.</param>
    public static IEnumerable<Answer> For(ExplanationContext context, Resource resource) =>
        new[] { Mitigation(context, resource), Reliability(context, resource) }.OfType<Answer>();

    private static Answer? Mitigation(ExplanationContext context, Resource resource)
    {
        if (MitigatedOffers.Test(context.Case, resource)?.FailuresIn(context.T) is not [_, ..] failures)
        {
            return null;
        }

        var conduct = $"The offer of {resource.Id} fails the conduct test: {string.Join("; ", failures.Select(MitigationWords.What))}.";
        var entry = context.Result.Mitigated?.FirstOrDefault(each => (each.Resource, each.Period) == (resource.Id, context.T + 1));
        return entry is not null
            ? new Answer("Why was my offer replaced?", $"{conduct} {MitigationWords.Why(entry)} So its reference stands in.", [])
            : new Answer("Was my offer replaced?", $"No. {conduct} But it raised no price or payment past the threshold.", []);
    }

    private static Answer? Reliability(ExplanationContext context, Resource resource)
    {
        if (context.Period.Resources[resource.Id].ReliabilityCommitted != true)
        {
            return null;
        }

        var t = context.T;
        var unit = MitigatedOffers.AsCommitted(context.Case, context.Result).Resources.First(each => each.Id == resource.Id);
        var schedule = new ResourceSchedule(context.Case, unit, context.Result.ReliabilityRun!.Periods);
        var scheduledMw = context.Case.Loads.Sum(load => context.Period.MwOf(load, t));
        var forecastMw = context.Case.Loads.Sum(load => load.ForecastMw?[t] ?? context.Period.MwOf(load, t));
        var hasVirtual = context.Case.Resources.Any(each => each.Virtual && context.Period.Resources[each.Id].EnergyMw != 0);
        Term[] terms =
        [
            new(schedule.Starts(t) ? schedule.StartupCost(t) : 0, "to start"),
            new(unit.Commitment!.NoLoadCost[t] * context.Hours, "in no-load cost"),
            new(new OfferCurve(unit, t).Area(0, Math.Max(0, unit.MinMw[t])) * context.Hours,
                $"for its minimum of {Words.Mw(unit.MinMw[t])}"),
        ];
        return new Answer(
            "Why was I started?",
            $"The market left {unit.Id} offline in period {t + 1}, for {Words.Mw(scheduledMw)} of scheduled load. "
            + "The operator's forecast is "
            + $"{Words.Mw(forecastMw)}{(hasVirtual ? ", and virtual bids deliver nothing" : "")}. The reliability pass added it as part of "
            + "the cheapest way to meet that forecast and the reserves across the network, since no later market could start it in time. "
            + "It has no award for this. Later runs hold it online, and it is made whole for what it does not earn there.",
            terms.Mentionable());
    }
}

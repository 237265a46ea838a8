using Headroom.Audit.Network;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Explaining;

/// <summary>Why an interval of merit-order real time has its price, and a resource its instruction.</summary>
internal static class MeritOrderAnswers
{
    public static Explanation For(ExplanationContext context, string bus, Resource? resource)
    {
        var offer = new MeritOrderPasses(context.Case).Offers.FirstOrDefault(each => each.Resource.Id == resource?.Id);
        Answer[] answers =
        [
            new("How was this interval cleared?",
                "Each resource starts from its schedule. The imbalance is bought or sold in order of price, "
                    + "and the last offer used sets the price.",
                []),
            .. offer is null ? [] : new[] { BlockAnswers.For(context, offer.Resource) ?? Instruction(context, offer) },
            .. ImbalanceAnswers.For(context.Case),
            LmpAnswers.For(context.InPass(MeritOrderPasses.Pricing), bus),
        ];
        return new Explanation(1, bus, resource?.Id, answers, offer is null ? [] : Curve(offer));
    }

    private static AllInStep[] Curve(BalancingOffer offer)
    {
        AllInStep Step(RankedStep step) =>
            new(step.FromMw, step.ToMw, step.Price, step.EndPrice, step.Adder, step.Product is { } id ? [id] : []);
        return offer.Resource.Kind == ResourceKind.Demand
            ? [.. offer.Steps.Reverse().Select(step =>
                Step(step with { FromMw = -step.ToMw, ToMw = -step.FromMw, Price = step.EndPrice, EndPrice = step.Price }))]
            : [.. offer.Steps.Select(Step)];
    }

    private static string Source(RankedStep step) =>
        step.IsReserveBid ? $"as it bid for the energy of its {step.Product}" : "as it offered";

    private static Answer Instruction(ExplanationContext context, BalancingOffer offer)
    {
        var resource = offer.Resource;
        var reach = offer.Reach;
        var sign = NetInjections.Sign(offer.Resource);
        var award = context.Period.Resources[resource.Id];
        var lmp = context.Lmp(resource.Bus);
        var question = $"Why is {resource.Id} instructed to {Words.Mw(award.EnergyMw)} at an LMP of {Words.Dollars(lmp)}?";
        var mw = sign * award.EnergyMw;
        var scheduled = offer.Position.ScheduledMw;
        var start = reach.Online == false ? "It is offline, and cannot be started for this interval."
            : Math.Abs((sign * reach.BaseMw) - scheduled) < Tolerance.Mw ? $"It is scheduled for {Words.Mw(scheduled)}."
            : $"It is scheduled for {Words.Mw(scheduled)}, "
                + $"and its ramp and limits let it come no nearer than {Words.Mw(sign * reach.BaseMw)}.";

        var moved = mw - reach.BaseMw;
        var buying = Math.Abs(moved) >= Tolerance.Mw ? moved > 0 : context.Result.EnergyRuns![0].Periods[0].PriceAt(resource.Bus).Lmp >= 0;
        var used = Math.Abs(moved) >= Tolerance.Mw ? offer.Next(mw, above: !buying) : null;
        var next = offer.Next(mw, above: buying);
        var deal = used is null ? ""
            : $" The operator {(buying ? "bought" : "sold it")} {Words.Mw(Math.Abs(moved))}, "
                + $"the last at {Words.Dollars(used.PriceAt(mw))}.";
        var rest = reach.Online == false ? ""
            : offer.Position.HeldToSchedule == true ? " It takes no part in this market, and so stays there."
            : next is null ? $" It can go no further {(buying ? "up" : "down")} in this interval."
            : $" Its next offer {(buying ? "up" : "down")}, at {Words.Dollars(next.PriceAt(mw))}, was not needed"
                + (award.Online ? "." : ", counting its start and its minimum.");
        Term[] terms = (used ?? next) is { } step
            ?
            [
                new(step.PriceAt(mw) - step.Adder - step.TargetAdder, Source(step), resource.Id),
                .. new Term[] { new(step.Adder, $"to replace its {step.Product}"), new(step.TargetAdder, "for ending below its target") }
                    .Mentionable(),
            ]
            : [];
        return new Answer(question, start + deal + rest, terms);
    }
}

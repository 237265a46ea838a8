using Headroom.Market;

namespace Headroom.Audit.Explaining;

/// <summary>Why an hourly block does not follow the price.</summary>
internal static class BlockAnswers
{
    /// <summary>Null unless the run holds it at one figure.</summary>
    public static Answer? For(ExplanationContext context, Resource resource) =>
        !resource.HourlyBlock || resource.MinMw[context.T] != resource.MaxMw[context.T] ? null : new Answer(
            $"Why does {resource.Id} stay at {Words.Mw(resource.MaxMw[context.T])} "
                + $"at an LMP of {Words.Dollars(context.Lmp(resource.Bus))}?",
            "It is an hourly block. It keeps what the hourly markets scheduled, whatever the price, and sets no price itself. "
                + "Only a lower maximum, an outage, a cut in its intertie's limit or an order from staff changes it.",
            []);
}

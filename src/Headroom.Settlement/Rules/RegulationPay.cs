using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Regulation is paid by its score: the share that a unit did not follow fails, as in <see cref="NoPay"/>.</summary>
internal sealed class RegulationPay(DayRecord day)
{
    private readonly IReadOnlyList<string> products = day.Regulation?.Rules.Scored(day.Rules) ?? [];

    private readonly ILookup<string, (RegulationHour Hour, double Score)> scores = (day.Regulation?.Hours ?? [])
        .ToLookup(hour => hour.Resource, hour => (hour, hour.Score(day.Regulation!.Rules) ?? 1));

    /// <summary>A product that it has bought back in whole was not its to follow.</summary>
    public IEnumerable<(string Product, double Mw, string Reason)> Failures(Segment segment, string resource)
    {
        var missedShare = scores[resource].Sum(each => (1 - each.Score) * segment.When.ShareWithin(each.Hour.Start, each.Hour.End));
        return from product in products
               where missedShare > 0 && segment.Last.Holdings.GetValueOrDefault((resource, product))?.Mw > Negligible.Mw
               let heldMw = segment.Last.AndEarlier().Max(cleared => cleared.Holdings.GetValueOrDefault((resource, product))?.Mw ?? 0)
               select (product, missedShare * heldMw, LineDetails.NotFollowed);
    }
}

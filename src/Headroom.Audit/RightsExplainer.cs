using Headroom.Audit.Explaining;
using Headroom.Audit.Network;
using Headroom.Audit.Rights;
using Headroom.Market;

namespace Headroom.Audit;

/// <summary>Explains a bid's award and price in a rights auction, from the shadow prices. It tells nothing of any other bid.</summary>
public static class RightsExplainer
{
    /// <summary>The limits beyond so many are added up in one term.</summary>
    private const int MostLimits = 10;

    /// <param name="result">A result that passes the audit.</param>
    /// <exception cref="InputException">The auction has no such bid.</exception>
    public static IReadOnlyList<Answer> Explain(RightsCase auction, RightsResult result, string bidId)
    {
        var bid = auction.Bids.FirstOrDefault(each => each.Id == bidId) ?? throw new InputException("bid", $"unknown bid '{bidId}'.");
        var award = result.Rights[bid.Id];
        var question = $"Why did {bid.Id} {(bid.Sells is null ? "buy" : "sell")} {Words.Figure(award.Mw)} of its {Words.Mw(bid.Mw)}?";
        return award.LeftOut is { } why
            ? [new Answer(question, $"It took no part: {why}", [])]
            : [new Answer(question, AwardReason(bid, award), []), PriceAnswer(auction, result, bid, award)];
    }

    private static string AwardReason(RightBid bid, RightAward award)
    {
        var isSale = bid.Sells is not null;
        var prices = $"It {(isSale ? "asks" : "bids")} {Words.Dollars(bid.Price)} for each MW and hour, "
            + $"and its path clears at {Words.Dollars(award.Price)}";
        var gain = isSale ? award.Price - bid.Price : bid.Price - award.Price;
        var size = new ClosedRange(0, bid.Mw);
        return Math.Abs(gain) <= Tolerance.Dollars(award.Price) && !size.IsAtUpper(award.Mw)
            ? $"{prices}, the same. It is at the margin, and shares what the network has left with any equal bids."
            : size.IsAtUpper(award.Mw)
                ? $"{prices}, so all of it is accepted, at the clearing price."
                : $"{prices}, so {(isSale ? "nobody pays what it asks" : "the capacity is worth more to others")}.";
    }

    private static Answer PriceAnswer(RightsCase auction, RightsResult result, RightBid bid, RightAward award)
    {
        var terms = Terms(auction, result, bid).Where(term => term.Dollars != 0).OrderByDescending(term => Math.Abs(term.Dollars)).ToList();
        var shown = terms.Take(MostLimits).Mentionable();
        var rest = new Term(terms.Except(shown).Sum(term => term.Dollars), $"over {terms.Count - shown.Length} other limits");
        Term[] listed = [.. shown, .. new[] { rest }.Mentionable()];
        return new Answer(
            $"Why does a right from {bid.Source} to {bid.Sink} cost {Words.Dollars(award.Price)}?",
            listed.Length == 0
                ? "It puts no flow worth a cent on any limit that the rights fill."
                : "Each MW pays the shadow price of every full limit on the flow that it puts there, and is paid for what it relieves.",
            listed);
    }

    private static IEnumerable<Term> Terms(RightsCase auction, RightsResult result, RightBid bid)
    {
        var network = new RightsFlows(auction.Network);
        var outages = BranchOutage.AllOf(auction.Network, network.Topology).ToDictionary(outage => outage.Id);
        var before = network.Added([(bid.Source, bid.Sink, 1)]);
        foreach (var limits in result.Limits.GroupBy(limit => limit.Contingency))
        {
            var flows = limits.Key is { } id ? outages[id].FlowsAfter(network.PowerFlow, before) : before;
            foreach (var limit in limits)
            {
                var mw = limit.Direction * network.WeightsOf(limit.Kind, limit.Subject).Sum(term => term.Weight * flows[term.Branch]);
                var what = limit.Kind == ConstraintKind.Angle ? $"the angle across {limit.Subject}" : limit.Subject;
                var when = limit.Contingency is null ? "" : $" after {limit.Contingency}";
                yield return new Term(
                    Math.Round(mw * limit.ShadowPrice, 9),
                    $"for {(mw < 0 ? "relieving" : "loading")} {what} by {Words.Mw(Math.Abs(mw))}{when}, "
                        + $"at a shadow price of {Words.Dollars(limit.ShadowPrice)}",
                    limit.Subject);
            }
        }
    }
}

using Headroom.Audit.Rights;
using Headroom.Market;

namespace Headroom.Audit;

/// <summary>
/// Proves a rights auction's result from its case, with no solver and none of the auction's code: the awards fit the network, only full
/// limits have prices, and at those prices no bidder would rather have more or less. Then no other awards are worth more.
/// </summary>
public static class RightsAudit
{
    /// <summary>Everything wrong with a result.</summary>
    /// <exception cref="InputException">The case is not valid.</exception>
    public static IReadOnlyList<Finding> Check(RightsCase auction, RightsResult result)
    {
        RightsChecks.Check(auction);
        var findings = new Findings();
        CheckShape(auction.Bids.Select(bid => bid.Id), result.Rights.Keys, findings);
        CheckShape(auction.Network.Buses.Concat(auction.Network.Nodes.Select(node => node.Id)), result.Prices.Keys, findings);
        if (findings.Count > 0)
        {
            return findings.ToList();
        }

        var network = new RightsFlows(auction.Network);
        var awarded = auction.Bids.Select(bid => (bid.Source, bid.Sink, Sign(bid) * result.Rights[bid.Id].Mw));
        var prices = network.Prices(new RightsLimits(auction, network, result.Limits, findings).Check(network.Added(awarded)));
        foreach (var (location, published) in result.Prices)
        {
            findings.Expect(FindingKind.Price, location, null, "price", published, prices[location], Tolerance.Dollars(published));
        }

        foreach (var bid in auction.Bids)
        {
            var award = result.Rights[bid.Id];
            if (award.LeftOut is null && network.Carries(bid.Source, bid.Sink))
            {
                CheckAward(bid, award, prices[bid.Sink] - prices[bid.Source], findings);
            }
            else
            {
                CheckLeftOut(auction, network, bid, award, findings);
            }
        }

        var value = auction.Bids.Sum(bid => Sign(bid) * result.Rights[bid.Id].Mw * bid.Price);
        var revenue = auction.Bids.Sum(bid => Sign(bid) * result.Rights[bid.Id].Mw * result.Rights[bid.Id].Price);
        findings.Expect(FindingKind.Cost, "auction", null, "value", result.Value, value, Tolerance.Dollars(value));
        findings.Expect(FindingKind.Cost, "auction", null, "revenue", result.Revenue, revenue, Tolerance.Dollars(revenue));
        return findings.ToList();
    }

    private static int Sign(RightBid bid) => bid.Sells is null ? 1 : -1;

    private static void CheckShape(IEnumerable<string> inCase, IEnumerable<string> inResult, Findings findings)
    {
        foreach (var id in inCase.Except(inResult))
        {
            findings.Add(FindingKind.Shape, id, null, "it is missing from the result.");
        }

        foreach (var id in inResult.Except(inCase))
        {
            findings.Add(FindingKind.Shape, id, null, "it is in the result, but not in the case.");
        }
    }

    private static void CheckAward(RightBid bid, RightAward award, double price, Findings findings)
    {
        var tolerance = Tolerance.Dollars(price);
        var size = new ClosedRange(0, bid.Mw);
        var gain = Sign(bid) * (bid.Price - price);
        findings.Expect(FindingKind.Price, bid.Id, null, "price", award.Price, price, tolerance);
        if (!(size.Excess(award.Mw) <= Tolerance.RoundingMw))
        {
            findings.Add(FindingKind.Limit, bid.Id, null, $"mw is {award.Mw:0.######}, but must be {size}.");
        }
        else if (gain > tolerance ? !size.IsAtUpper(award.Mw) : gain < -tolerance && !size.IsAtLower(award.Mw))
        {
            findings.Add(
                FindingKind.Optimality, bid.Id, null,
                $"mw should be {(gain > 0 ? bid.Mw : 0):0.######}: it names {bid.Price:0.####}, and its path is priced at {price:0.####}.");
        }
    }

    private static void CheckLeftOut(RightsCase auction, RightsFlows network, RightBid bid, RightAward award, Findings findings)
    {
        const double ShiftFactorError = 1e-9;
        if (award.Mw != 0)
        {
            findings.Add(FindingKind.Limit, bid.Id, null, $"mw is {award.Mw:0.######}, but its path is not for sale.");
        }

        var mayBeAlike = bid.Sells is null && auction.MinShiftFactor > 0;
        if (network.Carries(bid.Source, bid.Sink)
            && !(mayBeAlike && network.LargestShiftFactor(bid.Source, bid.Sink) < auction.MinShiftFactor + ShiftFactorError))
        {
            findings.Add(FindingKind.Optimality, bid.Id, null, "it was left out, but its path is for sale.");
        }
    }
}

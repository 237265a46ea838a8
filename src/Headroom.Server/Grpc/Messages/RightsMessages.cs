using Google.Protobuf.WellKnownTypes;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

internal static class RightsMessages
{
    public static RightBid Read(V1.RightBid bid, string coordinator) =>
        new(bid.BidId, coordinator, bid.SourceId, bid.SinkId, bid.Mw, bid.Price)
        {
            Sells = bid.SellsRightId.Length == 0 ? null : bid.SellsRightId,
        };

    /// <summary>A problem with a bid's field, under the name that the field has in the protos.</summary>
    public static InputProblem InProto(InputProblem problem) => problem with
    {
        Field = problem.Field.Split('.') switch
        {
            [var bid, "id"] => $"{bid}.bidId",
            [var bid, "sells"] => $"{bid}.sellsRightId",
            [_, "source" or "sink"] => $"{problem.Field}Id",
            _ => problem.Field,
        },
    };

    public static V1.RightsAuction ToMessage(this RightsIssue auction) => new()
    {
        AuctionId = auction.Id,
        State = System.Enum.Parse<V1.RightsAuctionState>(auction.State.ToString()),
        Term = TermOf(auction),
        GateTime = auction.Gate!.Value.ToTimestamp(),
        LimitShare = auction.LimitShare,
        MaxBids = auction.Rules.MaxBids,
        MinBidMw = auction.Rules.MinBidMw,
        MaxBidMw = auction.Rules.MaxBidMw,
        MaxBidPrice = auction.Rules.MaxBidPrice,
    };

    public static V1.RightOutcome ToMessage(this RightBid bid, RightAward? award) => new()
    {
        Bid = new()
        {
            BidId = bid.Id,
            SourceId = bid.Source,
            SinkId = bid.Sink,
            Mw = bid.Mw,
            Price = bid.Price,
            SellsRightId = bid.Sells ?? "",
        },
        Award = award is null ? null : new() { Mw = award.Mw, Price = award.Price, LeftOut = award.LeftOut ?? "" },
    };

    public static V1.RightsLimit ToMessage(this RightsLimit limit) => new()
    {
        Kind = EnumNames.Of(limit.Kind),
        SubjectId = limit.Subject,
        Direction = limit.Direction,
        ShadowPrice = limit.ShadowPrice,
        ContingencyId = limit.Contingency ?? "",
    };

    public static V1.Right ToMessage(this IssuedRight right, RightsIssue issue) => new()
    {
        RightId = right.Id,
        SourceId = right.Source,
        SinkId = right.Sink,
        Mw = right.Mw,
        Price = right.Price,
        Term = TermOf(issue),
        SellsRightId = right.Sells ?? "",
    };

    private static V1.RightsTerm TermOf(RightsIssue issue) => new()
    {
        FirstDay = $"{issue.Term.FirstDay:O}",
        LastDay = $"{issue.InForce().LastDay:O}",
        Hours = System.Enum.Parse<V1.RightHours>(issue.Term.Hours.ToString()),
        PeakStartHour = issue.Rules.PeakStartHour,
        PeakEndHour = issue.Rules.PeakEndHour,
        PeakDaysPerWeek = issue.Rules.PeakDaysPerWeek,
        Holidays = { issue.Rules.Holidays.Select(day => $"{day:O}") },
    };
}

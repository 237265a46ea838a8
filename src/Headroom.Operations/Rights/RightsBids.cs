namespace Headroom.Operations;

/// <summary>
/// One coordinator's bids in one auction. They lie in one record with the seal, so a set of bids is stored before the seal and handed over,
/// or refused after it.
/// </summary>
public sealed record RightsBids
{
    public IReadOnlyList<RightBid> Bids { get; init; } = [];

    public bool Sealed { get; init; }

    public long Revision { get; init; }

    /// <summary>See <see cref="RecentRequests"/>.</summary>
    public byte[] Recent { get; init; } = [];

    /// <summary>The receipt that a request has already been given, or null if it is new.</summary>
    public Receipt? Recall(ClientRequest request) => RecentRequests.Find(Recent, request, Revision);

    public RightsBids Seal() => Sealed ? this : this with { Sealed = true };

    /// <summary>Puts new bids in place of all the earlier ones. None withdraws them.</summary>
    /// <param name="own">The bidder's holdings, if it offers to sell.</param>
    /// <exception cref="InputException">With every problem found. Fields are named from <c>bids[INDEX]</c>.</exception>
    public RightsBids Submit(
        ClientRequest request,
        RightsIssue auction,
        IReadOnlyList<RightBid> bids,
        MarketRegister market,
        RightsHoldings own,
        DateTimeOffset now)
    {
        if (Sealed || auction.State != RightsState.Open || auction.Gate <= now)
        {
            var state = auction.State == RightsState.Cancelled ? "was cancelled" : "has closed";
            throw new RefusalException(Refusal.WrongState, $"Auction '{auction.Id}' {state}, and takes no more bids.");
        }

        Check(auction, bids, market, own);
        return this with { Bids = bids, Revision = Revision + 1, Recent = RecentRequests.With(Recent, request, now) };
    }

    /// <summary>Checks the ids, paths and MW of bids, or of the rights in an allotment.</summary>
    internal static void CheckEach(FieldChecks check, string list, IReadOnlyList<RightBid> bids, RightPaths paths, RightsRules rules)
    {
        if (bids.Count > rules.MaxBids)
        {
            throw new InputException(list, $"has {bids.Count} entries; this market allows {rules.MaxBids}.");
        }

        var ids = new HashSet<(string, string)>();
        foreach (var (index, bid) in bids.Index())
        {
            var at = check.At($"{list}[{index}]");
            RightsIssueRules.CheckId(at, "id", bid.Id);
            at.Require(ids.Add((bid.Coordinator, bid.Id)), "id", $"duplicate id '{bid.Id}'. Each id may be used once.");
            RightsChecks.Path(at, bid.Source, bid.Sink, paths);
            at.Between("mw", bid.Mw, bid.Sells is null ? rules.MinBidMw : 0, rules.MaxBidMw);
            at.Between("price", bid.Price, -rules.MaxBidPrice, rules.MaxBidPrice);
            if (paths.Has(bid.Source) && paths.Has(bid.Sink) && !paths.Joins(bid.Source, bid.Sink))
            {
                at.Refuse("sink", $"no branches join '{bid.Source}' to '{bid.Sink}', so no right runs between them.");
            }
        }
    }

    private static void Check(RightsIssue auction, IReadOnlyList<RightBid> bids, MarketRegister market, RightsHoldings own)
    {
        var check = new FieldChecks([], Periods: 1);
        CheckEach(check, "bids", bids, new RightPaths(RightsIssueRules.EmptyCase(market, auction).Network), auction.Rules);
        check.ThrowIfAny();

        var places = bids.Index().ToDictionary(bid => bid.Item.Id, bid => bid.Index);
        foreach (var (bid, field, fault) in RightsChecks.FaultySales(bids, own.HeldDuring(auction).Rights))
        {
            check.Refuse($"bids[{places[bid.Id]}].{field}", fault);
        }

        check.ThrowIfAny();
    }
}

namespace Headroom.Operations;

public sealed partial class InMemoryMarket
{
    private readonly Dictionary<(string Auction, string Coordinator), RightsBids> rightsBids = [];
    private readonly Dictionary<string, SealedRights> sealedRights = [];
    private readonly Dictionary<string, RightsResult> rightsResults = [];
    private readonly Dictionary<string, IReadOnlyList<IssuedRight>> issuedRights = [];

    public RightsRegister Rights { get; private set; } = new();

    public RightsHoldings Holdings =>
        new([.. Rights.Issues.Where(issue => issue.State == RightsState.Issued).Select(issue => new RightsGrant(issue, RightsOf(issue)))]);

    public void OpenRightsAuction(string id, RightsOffering offering) => Change(Rights.Open(id, offering, Register, Now));

    /// <summary>Puts bids, in the name of their sender, in place of all its earlier ones.</summary>
    public void SubmitRightsBids(string coordinator, string auctionId, params IReadOnlyList<RightBid> bids)
    {
        Coordinator(coordinator);
        var auction = Rights.GetAuction(auctionId);
        List<RightBid> own = [.. bids.Select(bid => bid with { Coordinator = coordinator })];
        var next = BidsOf(auctionId, coordinator).Submit(NextRequest(), auction, own, Register, Holdings.Of(coordinator), Now);
        Pledge(coordinator, RightsCredit.OfBids(Register, auction, own), check: true);
        rightsBids[(auctionId, coordinator)] = next;
    }

    public void CloseRightsAuction(string id) => Change(Rights.Close(id));

    public void CancelRightsAuction(string id) => Change(Rights.Cancel(id));

    /// <summary>Clears a held auction again, without the bids of some coordinators.</summary>
    public void RetryRightsAuction(string id, params IReadOnlyList<string> leftOut) => Change(Rights.Retry(id, leftOut, Register));

    public void AllotRights(string id, RightsAllotment allotment)
    {
        if (Rights.Find(id) is { } known)
        {
            allotment.RequireSame(new RightsGrant(known, RightsOf(known)));
            return;
        }

        var next = Rights.Allot(allotment.Check(id, Register, Holdings, Now));
        issuedRights[id] = allotment.Issued(id);
        Change(next);
    }

    public void EndRights(string id, DateOnly lastDay) => Change(Rights.End(id, lastDay, Holdings));

    /// <summary>The case and the result of an auction that has issued its rights.</summary>
    public (SealedRights Sealed, RightsResult Result) ReadRightsAuction(string id) =>
        (sealedRights[Rights.GetCleared(id).Id].Without(Rights.Get(id).LeftOut), rightsResults[id]);

    private RightsBids BidsOf(string auction, string coordinator) => rightsBids.GetValueOrDefault((auction, coordinator)) ?? new();

    private IReadOnlyList<IssuedRight> RightsOf(RightsIssue issue) => issuedRights.GetValueOrDefault(issue.Id) ?? [];

    private void Change(RightsRegister rights)
    {
        Rights = rights;
        CatchUp();
    }

    private void CatchUpRights()
    {
        Rights = Register.Suspended ? Rights : Rights.CloseDue(Now);
        while (!Register.Suspended && Rights.NextToClear() is { } auction)
        {
            Rights = Rights.Cleared(auction.Id, Clear(auction));
        }

        foreach (var issue in Rights.Issues.Where(issue => issue.UnannouncedFrom is not null))
        {
            Announce(issue);
            Rights = Rights.Announced(issue);
        }
    }

    /// <returns>Why it has no result, if it has none.</returns>
    private IReadOnlyList<string> Clear(RightsIssue auction)
    {
        if (!sealedRights.TryGetValue(auction.Id, out var whole))
        {
            var bids = Register.Coordinators.SelectMany(one => BidsOf(auction.Id, one.Id).Bids).ToList();
            var barred = AccountBook.Accounts.Where(account => account.Checked).Where(id => RightsCredit.Bars(ReadCredit(id)));
            sealedRights[auction.Id] = whole = SealedRights.Of(Register, auction, Holdings, bids).WithoutBarred(barred);
        }

        var cleared = whole.Without(auction.LeftOut);
        var (result, findings) = cleared.Solve(auction, Register.Settings!.Solver, Solver, CancellationToken.None);
        if (result is not null)
        {
            rightsResults[auction.Id] = result;
            issuedRights[auction.Id] = cleared.Issued(auction, result);
        }

        return findings;
    }

    private void Announce(RightsIssue issue)
    {
        var issued = RightsOf(issue).ToLookup(right => right.Coordinator);
        foreach (var coordinator in Register.Coordinators.Select(one => one.Id))
        {
            if (issue.IsOver())
            {
                Pledge(coordinator, RightsCredit.OfRights(Register, issue, issued[coordinator]), check: false);
            }

            if (RightsNotices.For(issue, issued[coordinator]) is { } notice)
            {
                Send(coordinator, new FeedEvent(Now) { Notice = notice });
            }
        }

        RaiseIfAny(RightsNotices.AlertFor(issue));
        var posted = ledger.Keys.Where(day => day >= issue.UnannouncedFrom && day <= issue.Term.LastDay);
        foreach (var day in issue.State == RightsState.Issued ? posted : [])
        {
            State = State with { Calendar = State.RequestBill(day, BillReasons.Rights, atOnce: false, Now) };
        }
    }

    /// <summary>Every month is settled again, so that a late correction bills its difference.</summary>
    private void CloseMonthsThrough(DateOnly through)
    {
        var firstDay = ledger.Keys.Concat(Rights.Issues.Select(issue => issue.Term.FirstDay)).Min(day => (DateOnly?)day);
        foreach (var month in MonthClose.Months(firstDay, through).Where(month => MonthClose.Applies(Register, Rights, month)))
        {
            var lastDay = month.AddMonths(1).AddDays(-1);
            var posted = ledger.Where(day => InvoicedMonth.Of(day.Key) == month).SelectMany(day => day.Value)
                .SelectMany(posting => posting.Lines).Where(line => line.Stage != SettlementStage.Month).ToList();
            var (lines, held) =
                MonthClose.Lines(Register, month, Holdings, Ledger.ByAccount(posted), Ledger.DemandMwh(posted), contracts: []);
            RaiseIfAny(held);
            if (held is null && Posting.NextMonthly(lastDay, ReadBooks(lastDay), lines, MonthClose.Reason(month)) is { } posting)
            {
                Post(posting);
            }
        }
    }
}

using Headroom.Clearing;

namespace Headroom.Operations;

/// <param name="Id">Unlike that of the coordinator's other rights in the allotment.</param>
public sealed record AllottedRight(string Id, string Coordinator, string Source, string Sink, double Mw);

/// <summary>Rights that staff give free of charge, such as those that stand for contracts older than the market.</summary>
public sealed record RightsAllotment(RightsTerm Term, IReadOnlyList<AllottedRight> Rights)
{
    private const double RoundingMw = 0.001;

    public IReadOnlyList<IssuedRight> Issued(string id) =>
    [
        .. Rights.Select(right =>
            new IssuedRight($"{id}{RightsIssue.Separator}{right.Id}", right.Coordinator, right.Source, right.Sink, right.Mw, Price: 0)),
    ];

    /// <summary>Refuses unless it only repeats what has its id.</summary>
    public void RequireSame(RightsGrant known)
    {
        if (known.Issue.Gate is not null || known.Issue.Term != Term || !known.Rights.SequenceEqual(Issued(known.Issue.Id)))
        {
            throw RightsRegister.Taken(known.Issue.Id);
        }
    }

    /// <summary>The issue, if the network can carry all its rights beside those that are held.</summary>
    /// <param name="holdings">All that are in force during its term.</param>
    /// <exception cref="InputException">With every problem found.</exception>
    public RightsIssue Check(string id, MarketRegister market, RightsHoldings holdings, DateTimeOffset now)
    {
        var issue = new RightsIssue(id, Term, RightsIssueRules.Check(market, id, Term, now), RightsState.Issued);
        var asBids = Rights.Select(right => new RightBid(right.Id, right.Coordinator, right.Source, right.Sink, right.Mw, 0)).ToList();
        var coordinators = market.Coordinators.Select(coordinator => coordinator.Id).ToHashSet();
        var check = new FieldChecks([], Periods: 1);
        check.Require(Rights.Count > 0, "rights", "must hold at least one right.");
        RightsBids.CheckEach(check, "rights", asBids, new RightPaths(RightsIssueRules.EmptyCase(market, issue).Network), issue.Rules);
        foreach (var (index, right) in Rights.Index())
        {
            check.Known($"rights[{index}].coordinator", right.Coordinator, coordinators, "coordinator");
        }

        check.ThrowIfAny();

        // An auction of these alone, at one price, awards them all exactly if they all fit.
        var test = SealedRights.Of(market, issue, holdings, asBids.Select(bid => bid with { Price = 1 })).Case with { MinShiftFactor = 0 };
        var awards = RightsAuction.Clear(test).Rights;
        foreach (var (index, bid) in test.Bids.Index().Where(each => awards[each.Item.Id].Mw < each.Item.Mw - RoundingMw))
        {
            check.Refuse(
                $"rights[{index}].mw", $"{bid.Mw} do not fit beside the other rights: the network has room for {awards[bid.Id].Mw:0.###}.");
        }

        check.ThrowIfAny();
        return issue;
    }
}

using Headroom.Audit;
using Headroom.Clearing;

namespace Headroom.Operations;

/// <summary>A bid, as its coordinator sent it, with what became of it.</summary>
public sealed record RightOutcome(RightBid Bid, RightAward Award);

/// <summary>
/// An auction's case, and the bids that could not enter it. In the case every id begins with a number for its coordinator, since two
/// coordinators may choose the same one.
/// </summary>
public sealed record SealedRights(RightsCase Case, IReadOnlyList<RightOutcome> LeftOut)
{
    private const int MostFindings = 5;

    /// <summary>A bid that no longer fits the network or the holdings keeps out that bid alone.</summary>
    /// <param name="holdings">All that are in force during its term.</param>
    public static SealedRights Of(MarketRegister market, RightsIssue issue, RightsHoldings holdings, IEnumerable<RightBid> bids)
    {
        var empty = RightsIssueRules.EmptyCase(market, issue);
        var paths = new RightPaths(empty.Network);
        var numbers = market.Coordinators.Index().ToDictionary(each => each.Item.Id, each => each.Index + 1);
        string InCase(string coordinator, string id) => $"{numbers[coordinator]}{RightsIssue.Separator}{id}";
        bool IsOnNetwork(string source, string sink) => paths.Has(source) && paths.Has(sink);

        var (stretches, held) = holdings.HeldDuring(issue);
        var heldBy = held.ToLookup(right => right.Coordinator);
        var sent = bids.ToLookup(bid => IsOnNetwork(bid.Source, bid.Sink));
        var faults = sent[true].GroupBy(bid => bid.Coordinator).SelectMany(own => RightsChecks.FaultySales(own, heldBy[own.Key]))
            .Select(sale => (sale.Bid, sale.Fault))
            .Concat(sent[false].Select(bid => (Bid: bid, Fault: "its source or its sink has left the network."))).ToList();
        var auction = empty with
        {
            MinShiftFactor = issue.Rules.MinShiftFactor,
            Stretches = stretches,
            Held =
            [
                .. held.Where(right => IsOnNetwork(right.Source, right.Sink))
                    .Select(right => right with { Id = InCase(right.Coordinator, right.Id) }),
            ],
            Bids =
            [
                .. sent[true].Except(faults.Select(each => each.Bid)).Select(bid => bid with
                {
                    Id = InCase(bid.Coordinator, bid.Id),
                    Sells = bid.Sells is null ? null : InCase(bid.Coordinator, bid.Sells),
                }),
            ],
        };
        return new SealedRights(auction, [.. faults.Select(each => Refused(each.Bid, each.Fault))]);
    }

    /// <summary>Leaves out every bid of the coordinators that staff have named.</summary>
    public SealedRights Without(IEnumerable<string> coordinators) => Without(coordinators, "staff had the auction cleared without it.");

    /// <summary>Leaves out every bid of those that <see cref="RightsCredit.Bars"/>.</summary>
    public SealedRights WithoutBarred(IEnumerable<string> coordinators) =>
        Without(coordinators, "at the gate its coordinator was suspended, or beyond its credit limit.");

    /// <summary>Tries one solver and then the other, and takes the first result that passes the audit.</summary>
    /// <returns>The result, or else why there is none.</returns>
    public (RightsResult? Result, IReadOnlyList<string> Findings) Solve(
        RightsIssue issue, SolverSettings settings, SolverSetup setup, CancellationToken cancellation)
    {
        var findings = new List<string>();
        foreach (var solver in Enum.GetValues<SolverKind>().OrderBy(kind => kind != settings.First))
        {
            var limit = setup.RulebookTimeLimits ? TimeSpan.FromSeconds(issue.Rules.SolveSeconds) : (TimeSpan?)null;
            try
            {
                var options = new ClearingOptions { Solver = solver, Threads = settings.Threads, TimeLimit = limit };
                var result = setup.ClearRights(Case, options, cancellation);
                var faults = RightsAudit.Check(Case, result);
                if (faults.Count == 0)
                {
                    return (result, []);
                }

                findings.AddRange(faults.Take(MostFindings).Select(fault => $"{solver} failed the audit. {fault}"));
            }
            catch (Exception error) when (error is not OutOfMemoryException && !cancellation.IsCancellationRequested)
            {
                findings.Add($"{solver} gave no result. {error.Message}");
            }
        }

        return (null, findings);
    }

    /// <summary>Every bid that was sent, or only those of one coordinator.</summary>
    public IEnumerable<RightOutcome> Outcomes(RightsResult result, string? coordinator = null) => Case.Bids
        .Select(bid => new RightOutcome(AsSent(bid), result.Rights[bid.Id])).Concat(LeftOut)
        .Where(outcome => outcome.Bid.Coordinator == (coordinator ?? outcome.Bid.Coordinator));

    public IReadOnlyList<IssuedRight> Issued(RightsIssue issue, RightsResult result) =>
    [
        .. from outcome in Outcomes(result)
           let bid = outcome.Bid
           where outcome.Award.Mw > 0
           select new IssuedRight(
               $"{issue.Id}{RightsIssue.Separator}{bid.Id}", bid.Coordinator, bid.Source, bid.Sink, outcome.Award.Mw, outcome.Award.Price)
           {
               Sells = bid.Sells,
           },
    ];

    /// <summary>Why one of a coordinator's own bids has its award and its price.</summary>
    public IReadOnlyList<Answer> Explain(RightsResult result, string coordinator, string bidId)
    {
        var (bid, award) = Outcomes(result, coordinator).FirstOrDefault(outcome => outcome.Bid.Id == bidId)
            ?? throw new RefusalException(Refusal.NotFound, $"'{coordinator}' had no bid '{bidId}' in this auction.");
        return RightsExplainer.Explain(
            Case with { Bids = [bid] }, result with { Rights = new Dictionary<string, RightAward> { [bid.Id] = award } }, bid.Id);
    }

    private SealedRights Without(IEnumerable<string> coordinators, string why)
    {
        var excluded = coordinators.ToHashSet();
        var bids = Case.Bids.ToLookup(bid => excluded.Contains(bid.Coordinator));
        var refused = bids[true].Select(bid => Refused(AsSent(bid), why));
        return new SealedRights(Case with { Bids = [.. bids[false]] }, [.. LeftOut, .. refused]);
    }

    private static RightOutcome Refused(RightBid bid, string why) => new(bid, new RightAward(0, 0) { LeftOut = why });

    private static RightBid AsSent(RightBid bid) =>
        bid with { Id = bid.Id.Split(RightsIssue.Separator, 2)[1], Sells = bid.Sells?.Split(RightsIssue.Separator, 2)[1] };
}

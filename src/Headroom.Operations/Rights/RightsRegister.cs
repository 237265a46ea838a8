namespace Headroom.Operations;

/// <summary>
/// A market's rights auctions and allotments, without their bids or awards. Each change returns the next register, or refuses. Made
/// again, it changes nothing.
/// </summary>
public sealed record RightsRegister
{
    /// <summary>
    /// An auction moves to the end as it closes, so that those of the same hours stand in the order in which they are issued.
    /// </summary>
    public IReadOnlyList<RightsIssue> Issues { get; init; } = [];

    public RightsIssue? Find(string id) => Issues.FirstOrDefault(issue => issue.Id == id);

    public RightsIssue Get(string id) =>
        Find(id) ?? throw new RefusalException(Refusal.NotFound, $"There is no rights auction or allotment '{id}'.");

    public RightsIssue GetAuction(string id) => Find(id) is { Gate: not null } auction
        ? auction
        : throw new RefusalException(Refusal.NotFound, $"There is no rights auction '{id}'.");

    public RightsIssue GetCleared(string id) =>
        GetAuction(id) is { State: RightsState.Issued } auction ? auction : throw Refuse($"Auction '{id}' has no result.");

    /// <summary>The auction to clear next. Each builds on what the earlier ones of its hours have sold, and so waits for them.</summary>
    public RightsIssue? NextToClear() => Issues.FirstOrDefault(issue =>
        issue.State == RightsState.Closed && !Issues.TakeWhile(other => other.Id != issue.Id).Where(IsUnderWay).Any(issue.Overlaps));

    /// <summary>
    /// Rights are paid in a day's whole bill, so such a day needs one even where staff have opened only its day-ahead run.
    /// </summary>
    public bool PayOn(DateOnly day) => Issues.Any(issue => issue.PaysBetween(day, day));

    public DateTimeOffset? NextGate() => Issues.Where(issue => issue.State == RightsState.Open).Min(issue => issue.Gate);

    public RightsRegister Open(string id, RightsOffering offering, MarketRegister market, DateTimeOffset now)
    {
        if (Find(id) is { } known)
        {
            return known.Gate is { } gate && offering == new RightsOffering(known.Term, gate, known.LimitShare) ? this : throw Taken(id);
        }

        var rules = RightsIssueRules.Check(market, id, offering, now);
        return Put(new RightsIssue(id, offering.Term, rules, RightsState.Open) { Gate = offering.Gate, LimitShare = offering.LimitShare });
    }

    /// <summary>Closes each auction whose gate has passed.</summary>
    public RightsRegister CloseDue(DateTimeOffset now) => Issues.Where(issue => issue.State == RightsState.Open && issue.Gate <= now)
        .OrderBy(issue => issue.Gate).Aggregate(this, (register, due) => register.Close(due.Id));

    public RightsRegister Close(string id) => GetAuction(id) switch
    {
        { State: RightsState.Open } open => Put(open with { State = RightsState.Closed }, toEnd: true),
        { State: RightsState.Cancelled } => throw Refuse($"Auction '{id}' was cancelled."),
        _ => this,
    };

    /// <param name="findings">Why it has no result. Empty if it has one.</param>
    public RightsRegister Cleared(string id, IReadOnlyList<string> findings) =>
        Put(Get(id) with { State = findings.Count == 0 ? RightsState.Issued : RightsState.Held, Findings = findings });

    /// <summary>Has a held auction cleared again, without the bids of some coordinators.</summary>
    public RightsRegister Retry(string id, IReadOnlyList<string> leftOut, MarketRegister market)
    {
        var held = GetAuction(id) is { State: RightsState.Held } found ? found : throw Refuse($"Auction '{id}' is not held.");
        return leftOut.Except(market.Coordinators.Select(one => one.Id)).FirstOrDefault() is { } unknown
            ? throw new InputException("leftOut", $"unknown coordinator '{unknown}'.")
            : Put(held with { State = RightsState.Closed, LeftOut = leftOut, Findings = [] });
    }

    public RightsRegister Cancel(string id) => GetAuction(id) switch
    {
        { State: RightsState.Cancelled } => this,
        { State: RightsState.Issued } => throw Refuse($"Auction '{id}' has issued its rights. End them instead."),
        var auction => Put(auction with { State = RightsState.Cancelled }),
    };

    /// <summary>Enters an allotment that <see cref="RightsAllotment"/> has passed.</summary>
    public RightsRegister Allot(RightsIssue allotment)
    {
        RequireAtRest(allotment);
        return Put(allotment);
    }

    /// <summary>
    /// Ends an issue's rights early, with what is paid for them. A later day takes that back, if nothing has built on it.
    /// </summary>
    /// <param name="holdings">All that are in force during its term.</param>
    public RightsRegister End(string id, DateOnly lastDay, RightsHoldings holdings)
    {
        var issue = Get(id) is { State: RightsState.Issued } found ? found : throw Refuse($"'{id}' has issued no rights.");
        var (first, last, _) = issue.Term;
        if (lastDay > last || lastDay < first.AddDays(-1))
        {
            throw new InputException("lastDay", $"{lastDay:O} must be from {first.AddDays(-1):O}, which voids the rights, to {last:O}.");
        }

        var lastSoFar = issue.InForce().LastDay;
        if (lastDay == lastSoFar)
        {
            return this;
        }

        DateOnly[] ends = [lastDay, lastSoFar];
        var changed = issue with { Term = issue.Term with { FirstDay = ends.Min().AddDays(1), LastDay = ends.Max() }, EndedOn = null };
        RequireAtRest(changed);
        var issued = Issues.Where(other => other.State == RightsState.Issued).ToList();
        var obstacle = lastDay > lastSoFar
            ? issued.Find(other => other.Revision > issue.Revision && changed.Overlaps(other with { EndedOn = null }))
            : issued.SkipWhile(other => other.Id != id).Where(changed.Overlaps)
                .LastOrDefault(later => holdings.Sells(later.Id, id) || holdings.HasSales(id));
        return obstacle is null
            ? Put(issue with { EndedOn = lastDay == last ? null : lastDay }, from: changed.Term.FirstDay)
            : throw Refuse($"'{obstacle.Id}' came later, and builds on the rights of '{id}' as they stand."
                + (lastDay < lastSoFar ? " End that one first." : ""));
    }

    public RightsRegister Announced(RightsIssue issue) =>
        this with { Issues = [.. Issues.Select(each => each == issue ? issue with { UnannouncedFrom = null } : each)] };

    internal static RefusalException Taken(string id) =>
        new(Refusal.Conflict, $"The id '{id}' is that of an auction or an allotment with other terms. Choose a new one.");

    private static bool IsUnderWay(RightsIssue issue) => issue.State is RightsState.Closed or RightsState.Held;

    private static RefusalException Refuse(string why) => new(Refusal.WrongState, why);

    /// <summary>An auction that has closed counts on the rights that are held staying as they are.</summary>
    private void RequireAtRest(RightsIssue change)
    {
        if (Issues.Where(IsUnderWay).FirstOrDefault(change.Overlaps) is { } auction)
        {
            throw Refuse($"Auction '{auction.Id}' is for some of the same hours, and has closed. Wait for its result, or cancel it.");
        }
    }

    private RightsRegister Put(RightsIssue issue, bool toEnd = false, DateOnly? from = null)
    {
        var next = issue with
        {
            Revision = Issues.Select(each => each.Revision).DefaultIfEmpty().Max() + 1,
            UnannouncedFrom = new[] { issue.UnannouncedFrom, from ?? issue.Term.FirstDay }.Min(),
        };
        return this with
        {
            Issues = toEnd || Find(issue.Id) is null
                ? [.. Issues.Where(each => each.Id != issue.Id), next]
                : [.. Issues.Select(each => each.Id == issue.Id ? next : each)],
        };
    }
}

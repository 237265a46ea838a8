namespace Headroom.Operations;

/// <summary>What coordinators and staff are told when an auction or an allotment changes.</summary>
public static class RightsNotices
{
    /// <summary>The same for each telling of one change.</summary>
    public static string Key(RightsIssue issue) => $"rights/{issue.Revision}";

    /// <summary>Null if the coordinator need not be told.</summary>
    /// <param name="own">What it was issued.</param>
    public static Notice? For(RightsIssue issue, IEnumerable<IssuedRight> own)
    {
        var term = $"{issue.Term.FirstDay:O} to {issue.Term.LastDay:O}" + issue.Term.Hours switch
        {
            RightHours.OnPeak => ", on-peak",
            RightHours.OffPeak => ", off-peak",
            _ => "",
        };
        var mw = own.ToLookup(right => right.Sells is not null, right => right.Mw);
        var text = issue switch
        {
            { State: RightsState.Open } => $"Rights auction '{issue.Id}', for {term}, takes bids until {issue.Gate:u}.",
            { State: RightsState.Cancelled } => $"Staff have cancelled rights auction '{issue.Id}'.",
            { State: RightsState.Held } => $"Rights auction '{issue.Id}' has no result yet, and waits for staff.",
            { State: RightsState.Closed } => null,
            { Gate: null } when mw.Count == 0 => null,
            { EndedOn: { } last } when last < issue.Term.FirstDay => $"Staff have voided the rights of '{issue.Id}', and their charges.",
            { EndedOn: { } last } => $"Staff have ended the rights of '{issue.Id}', and their charges, after {last:O}.",
            { Gate: null } => $"Under '{issue.Id}' you hold {mw[false].Sum():0.###} MW of rights for {term}.",
            _ => $"In rights auction '{issue.Id}', for {term}, you bought {mw[false].Sum():0.###} MW and sold {mw[true].Sum():0.###} MW.",
        };
        return text is null ? null : new Notice(text);
    }

    public static Alert? AlertFor(RightsIssue issue) => issue.State != RightsState.Held ? null : new(
        AlertKinds.RightsAuctionHeld,
        issue.Id,
        $"Rights auction '{issue.Id}' is held. {string.Join(' ', issue.Findings)} Retry it, without a bidder if need be, or cancel it.");
}

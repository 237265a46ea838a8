using System.ComponentModel;
using Headroom.Operations;

namespace Headroom.Admin;

public sealed record RightsAuctionRequest(
    string Id,
    RightsTerm Term,
    [property: Description("When bids close: no later than the day-ahead gate of the term's first day.")] DateTimeOffset Gate,
    [property: Description("The share of each limit that is for sale.")] double LimitShare = 1,
    string? Reason = null);

public sealed record RightsAllotmentRequest(string Id, RightsTerm Term, IReadOnlyList<AllottedRight> Rights, string Reason);

public sealed record RightsRetryRequest(
    string Reason, [property: Description("The coordinators whose bids are left out.")] IReadOnlyList<string>? LeftOut = null);

public sealed record RightsEndRequest([property: Description("The day before their first voids them.")] DateOnly LastDay, string Reason);

using System.Text.Json;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Admin;

/// <param name="Rulebook">The version in effect today.</param>
/// <param name="Now">By the clock that closes its gates.</param>
public sealed record MarketView(
    string Id, DateTimeOffset Now, DateOnly Today, bool Suspended, MarketSettings Settings, Rulebook Rulebook);

public sealed record NetworkView(Network Network, double PeriodMinutes, DateTimeOffset? Start = null);

public sealed record RegionView(Region Region, double PeriodMinutes, DateTimeOffset? Start = null);

/// <summary>Exactly one of <paramref name="Requirement"/> and <paramref name="ZoneEvent"/> is set.</summary>
public sealed record RequirementView(
    double PeriodMinutes,
    DateTimeOffset? Start = null,
    DateTimeOffset? End = null,
    Requirement? Requirement = null,
    ZoneEvent? ZoneEvent = null)
{
    public static RequirementView Of<T>(Timed<T> entry) => new(
        entry.PeriodMinutes, TimedRequest.Shown(entry.Start), TimedRequest.Shown(entry.End), entry.Value as Requirement,
        entry.Value as ZoneEvent);
}

/// <param name="Detail">What was done, in the fields of the request.</param>
public sealed record ActionView(long Sequence, DateTimeOffset At, string Who, string Action, string Reason, JsonElement? Detail = null);

/// <summary>A trading day's books, over all their versions. Statements and accounts add up to exactly 0.</summary>
/// <param name="Version">0 until the first posting.</param>
/// <param name="Statements">Coordinator → charge → dollars, positive when paid to the coordinator.</param>
/// <param name="BillDue">When the day is next billed, if a bill is due.</param>
/// <param name="HeldFor">Why that bill could not be posted, if it is held.</param>
public sealed record DayBooks(
    DateOnly Day,
    int Version,
    IReadOnlyDictionary<string, IReadOnlyDictionary<string, decimal>> Statements,
    IReadOnlyDictionary<string, decimal> Accounts,
    DateTimeOffset? BillDue = null,
    string? HeldFor = null)
{
    /// <summary>Whether they will change no further by themselves.</summary>
    public bool IsAtRest() => BillDue is null || HeldFor is not null;
}

/// <summary>A market, and the region that it is at home in.</summary>
public sealed record MarketLocation(string Market, string Region);

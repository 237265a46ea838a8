using Headroom.Market;

namespace Headroom.Audit.Bills;

/// <summary>Scores each hour again from its minutes, as docs/regulation.md words it.</summary>
internal sealed class RegulationScores(IntervalBill bill)
{
    private readonly ILookup<string, RegulationHour> hours =
        (bill.Day.Regulation?.Hours ?? []).Where(hour => bill.When.Overlaps(hour.Start, hour.End)).ToLookup(hour => hour.Resource);

    /// <summary>Of each regulation product that a unit still holds, the share of the most that it held which it did not follow.</summary>
    public IEnumerable<(string Product, double Mw)> Unfollowed(string resource, TimeRange when, MarketPeriod last)
    {
        var share = hours[resource].Sum(hour => MissedShare(hour) * when.ShareIn(hour.Start, hour.End));
        return from held in last.Reserves[resource]
               where share > 0 && held.Mw > DueLines.NoMwh
               where (bill.Day.Regulation!.Rules.Products ?? bill.Rules.AutomaticProducts).Contains(held.Product)
               select (held.Product, share * last.Markets.Max(market => market.ReserveOf(resource, held.Product)?.Mw ?? 0));
    }

    private double MissedShare(RegulationHour hour)
    {
        var rules = bill.Day.Regulation!.Rules;
        var askedMw = hour.Minutes.Sum(minute => Math.Abs(minute.SignalMw));
        var missedMw = hour.Minutes.Sum(minute => Math.Abs(minute.SignalMw - minute.ResponseMw));
        var isScored = hour.Minutes.Count >= rules.LeastMinutes && askedMw / hour.Minutes.Count >= rules.LeastSignalMw;
        return hour.EnteredScore is { } entered ? 1 - entered : isScored ? Math.Min(1, missedMw / askedMw) : 0;
    }
}

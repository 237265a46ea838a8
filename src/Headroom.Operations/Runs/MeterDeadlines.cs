namespace Headroom.Operations;

/// <summary>Where a rulebook sets a final deadline for meter readings, each day is billed once more as that passes.</summary>
public static class MeterDeadlines
{
    /// <summary>Null if the day's rulebook sets none.</summary>
    public static DateTimeOffset? Of(MarketRegister register, DateOnly day) =>
        register.RulebookOn(day) is { Settlement.FinalMeterDays: { } days } rulebook ? rulebook.Day(day.AddDays(days)).End : null;

    /// <summary>
    /// Notes each day that is to be billed before its deadline, and asks for the bill of each whose deadline has come. They wait apart from
    /// the bills, so that they hold up no invoice.
    /// </summary>
    public static Calendar Advance(MarketRegister register, Calendar calendar, DateTimeOffset now)
    {
        var known = calendar.AwaitingMeters ?? [];
        var waiting = known.Union(calendar.Bills.Select(bill => bill.Day)).Where(day => Of(register, day) > now).ToList();
        foreach (var day in known.Except(waiting))
        {
            calendar = calendar.Bill(day, now, BillReasons.FinalMeters, hasten: true);
        }

        return waiting.SequenceEqual(known) ? calendar : calendar with { AwaitingMeters = waiting };
    }
}

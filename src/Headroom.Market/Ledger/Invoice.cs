namespace Headroom.Market;

/// <summary>What a coordinator owes or is owed for a month or a week: each statement version that no earlier invoice has billed.</summary>
/// <param name="Month">Its first day.</param>
public sealed record Invoice(string Coordinator, DateOnly Month, DateOnly Issued, DateOnly Due, IReadOnlyList<ChargeTotal> Items)
{
    /// <summary>The days of a weekly invoice. Null on a month's.</summary>
    public InvoiceWeek? Week { get; init; }

    /// <summary>Positive when it is paid to the coordinator.</summary>
    public decimal Total => Items.Sum(item => item.Amount);
}

/// <summary>Monday to Sunday, or the part of that which lies in one month.</summary>
public sealed record InvoiceWeek(DateOnly FirstDay, DateOnly LastDay);

/// <summary>One charge of one statement version.</summary>
public sealed record ChargeTotal(DateOnly Day, int Version, string Charge, decimal Amount);

/// <summary>Names a <see cref="Posting"/>.</summary>
public sealed record PostingId(DateOnly Day, int Version);

/// <summary>
/// The postings that the invoices of a month or a week bill. It is the same for every coordinator, so that the invoices balance, and never
/// changes.
/// </summary>
/// <param name="Month">Its first day.</param>
internal sealed record InvoicedMonth(DateOnly Month, DateOnly Issued, DateOnly Due, IReadOnlyList<PostingId> Postings)
{
    /// <summary>Null for the whole month.</summary>
    public InvoiceWeek? Week { get; init; }

    /// <summary>
    /// The months or weeks that bill what is not yet invoiced. A posting goes with its own or, once that is invoiced, with the next that
    /// is not.
    /// </summary>
    /// <param name="earlier">Oldest first.</param>
    /// <param name="through">The last day that may be invoiced.</param>
    public static IEnumerable<InvoicedMonth> Next(
        IReadOnlyList<InvoicedMonth> earlier,
        IEnumerable<PostingId> posted,
        DateOnly through,
        DateOnly today,
        Func<DateOnly, SettlementRules> rulesOn)
    {
        var firstOpen = earlier is [.., var latest] ? latest.Week?.LastDay.AddDays(1) ?? latest.Month.AddMonths(1) : DateOnly.MinValue;
        return from posting in posted.Except(earlier.SelectMany(month => month.Postings))
               group posting by PeriodOf(posting.Day > firstOpen ? posting.Day : firstOpen, rulesOn) into period
               where period.Key.LastDay <= through
               orderby period.Key.FirstDay
               let month = Of(period.Key.FirstDay)
               let rules = rulesOn(month)
               let due = period.Key.LastDay.AddDays(rules.PaymentDays)
               select new InvoicedMonth(month, today, due > today ? due : today, [.. period])
               {
                   Week = rules.InvoicePeriod == InvoicePeriod.Week ? new InvoiceWeek(period.Key.FirstDay, period.Key.LastDay) : null,
               };
    }

    /// <summary>The first day of a day's month, which stands for the month.</summary>
    public static DateOnly Of(DateOnly day) => new(day.Year, day.Month, 1);

    /// <summary>The month or week in which a day is invoiced.</summary>
    public static (DateOnly FirstDay, DateOnly LastDay) PeriodOf(DateOnly day, Func<DateOnly, SettlementRules> rulesOn)
    {
        const int Week = 7;
        var first = Of(day);
        var last = first.AddMonths(1).AddDays(-1);
        var monday = day.AddDays(-((day.DayOfWeek - DayOfWeek.Monday + Week) % Week));
        var sunday = monday.AddDays(Week - 1);
        return rulesOn(first).InvoicePeriod == InvoicePeriod.Week
            ? (monday > first ? monday : first, sunday < last ? sunday : last)
            : (first, last);
    }

    /// <param name="totals">The coordinator's own. Those of other months' postings are ignored.</param>
    public Invoice For(string coordinator, IEnumerable<ChargeTotal> totals)
    {
        var billed = Postings.ToHashSet();
        var items = totals.Where(item => item.Amount != 0 && billed.Contains(new(item.Day, item.Version)));
        return new(coordinator, Month, Issued, Due, [.. items]) { Week = Week };
    }
}

using Headroom.Storage;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;

namespace Headroom.Grains;

/// <summary>
/// Closes a market's months: settles them, then issues invoices. What is due follows from the ledger, the archive and the clock, so it
/// stores nothing of its own, and a close that was cut short is simply made again.
/// </summary>
[Alias("month-end-grain")]
public interface IMonthEndGrain : IGrainWithStringKey
{
    /// <summary>Closes each month, and invoices each week, whose invoice day has come, once its days are billed.</summary>
    [OneWay]
    [Alias("wake")]
    Task WakeAsync();

    /// <summary>Closes a month that has ended, and every one before it, at once.</summary>
    [Alias("close")]
    Task CloseAsync(DateOnly month);
}

[GrainType("month-end")]
internal sealed class MonthEndGrain(
    MonthBook months, InvoiceBook invoices, LedgerTotals totals, MarketClock clock,
    ILogger<MonthEndGrain> log)
    : MarketScopedGrain, IMonthEndGrain
{
    private DateOnly closedThrough;
    private DateTimeOffset quietUntil;

    public async Task WakeAsync()
    {
        try
        {
            if (clock.Now >= quietUntil)
            {
                await CloseWhatIsDueAsync(clock.Now);
            }
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.NotFound)
        {
            // The market is listed a moment before it is created.
        }
        catch (Exception error)
        {
            log.WillRetry($"Closing a month in {MarketId}", error);
        }
    }

    public async Task CloseAsync(DateOnly month)
    {
        var register = await GrainFactory.Market(MarketId).GetRegisterAsync();
        var end = register.Rulebooks[0].Day(month.AddMonths(1)).Start;
        await (clock.Now < end
            ? throw new RefusalException(Refusal.WrongState, $"{month:yyyy-MM} does not end until {end:u}, and cannot be closed before.")
            : CloseAsync(register, through: month.AddMonths(1).AddDays(-1)));
    }

    private async Task CloseWhatIsDueAsync(DateTimeOffset now)
    {
        var market = GrainFactory.Market(MarketId);
        var register = await market.GetRegisterAsync();
        var today = register.DayOf(now);
        var waiting = today.AddDays(-register.RulebookOn(today).Settlement.InvoiceDays);
        var through = InvoicedMonth.PeriodOf(waiting, day => register.RulebookOn(day).Settlement).FirstDay.AddDays(-1);
        await GrainFactory.Accounts(MarketId).CatchUpAsync();
        if (through > closedThrough)
        {
            if (register.Suspended || (await market.GetCalendarAsync()).HasWorkBefore(through.AddDays(1)))
            {
                return;
            }

            await CloseAsync(register, through);
            closedThrough = through;
        }

        quietUntil = now.AddMinutes(1);
    }

    /// <param name="through">The last day of a month or a week.</param>
    private async Task CloseAsync(MarketRegister register, DateOnly through)
    {
        await months.SettleAsync(MarketId, register, through);
        var earlier = await invoices.MonthsAsync(MarketId);
        var today = register.DayOf(clock.Now);
        var posted = await totals.PostingsAsync(MarketId, DateOnly.MinValue, through);

        // A crash may have come between the last month's invoices and the word of them.
        await Fan.OutAsync(earlier.TakeLast(1), AnnounceAsync);
        var due = InvoicedMonth.Next(earlier, posted.Select(one => one.Id), through, today, day => register.RulebookOn(day).Settlement);
        foreach (var month in due)
        {
            await invoices.AddAsync(MarketId, month);
            await AnnounceAsync(month);
        }
    }

    private async Task AnnounceAsync(InvoicedMonth month) =>
        await Fan.UntilDoneAsync(
            await invoices.ReadAsync(MarketId, month),
            invoice => GrainFactory.Coordinator(MarketId, invoice.Coordinator).ReceiveInvoiceAsync(invoice));
}

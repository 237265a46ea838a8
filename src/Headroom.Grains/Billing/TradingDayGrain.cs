using Headroom.Storage;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;

namespace Headroom.Grains;

/// <summary>The one writer of a trading day's books, which makes its versions follow each other. The ledger is its only state.</summary>
[Alias("trading-day-grain")]
public interface ITradingDayGrain : IGrainWithStringKey
{
    /// <summary>Posts a day-ahead run, once, and sends the statements.</summary>
    [Alias("post")]
    Task PostAsync(Run run);

    /// <summary>Posts, once, what an entry in an account bills.</summary>
    [Alias("post-entry")]
    Task PostEntryAsync(BookedEntry entry);

    /// <summary>Settles the whole day, posts the difference from what stands, and tells the market.</summary>
    [OneWay]
    [Alias("bill")]
    Task BillAsync(DueBill bill);

    /// <summary>Posts, on a month's last day, the difference from what stands for its contracts.</summary>
    [Alias("post-contracts")]
    Task PostContractsAsync(DateOnly lastDay, LedgerLine[] due);

    /// <summary>The same for a month that also has the lines of <see cref="MonthClose"/>.</summary>
    [Alias("post-close")]
    Task PostCloseAsync(DateOnly lastDay, LedgerLine[] due);
}

[GrainType("trading-day")]
internal sealed class TradingDayGrain(
    LedgerStore ledger, RunArchive archive, BillInputs inputs, StaffAlerts alerts, ILogger<TradingDayGrain> log)
    : MarketScopedGrain, ITradingDayGrain
{
    private (DueBill Bill, LoadHistory Metered)? lastBilled;

    private IMarketGrain Market => GrainFactory.Market(MarketId);

    public async Task PostAsync(Run run)
    {
        if (Postings.Find(run, await ledger.ReadDayAsync(MarketId, run.Day)) is { } posted)
        {
            await SendAsync(posted);
            return;
        }

        if ((await GrainFactory.Rights(MarketId).GetAsync()).PayOn(run.Day))
        {
            await Market.RequestBillAsync(run.Day, BillReasons.WholeDay, atOnce: false);
        }

        var register = await Market.GetRegisterAsync();
        var (sealedRun, runResult) = await archive.ReadAsync(MarketId, run.Id);
        if (await PostAsync(run.Day, earlier => Postings.DayAhead(register, new SettledRun(sealedRun, runResult), earlier)) is not null)
        {
            // Later runs wait for this one, so it settles all the same. The day's bill takes it in, or is held in its turn.
            await Market.RequestBillAsync(run.Day, BillReasons.WholeDay, atOnce: false);
        }
    }

    public Task PostEntryAsync(BookedEntry entry) => PostAsync(entry.Day, earlier => new BillOutcome(entry.ToPosting(earlier)));

    public async Task BillAsync(DueBill bill)
    {
        try
        {
            // The market asks again every few seconds until it hears back.
            if (bill.Ticket != lastBilled?.Bill.Ticket)
            {
                var register = await Market.GetRegisterAsync();
                var day = await inputs.ReadBilledAsync(MarketId, register, bill.Day);
                var heldFor = await PostAsync(bill.Day, earlier => Postings.WholeDay(day, bill, earlier));
                var metered = heldFor is null ? await Task.Run(() => LoadHistory.Of(day)) : new LoadHistory();
                lastBilled = (bill with { HeldFor = heldFor }, metered);
            }

            await Market.DayBilledAsync(lastBilled.Value.Bill, lastBilled.Value.Metered);
        }
        catch (Exception error)
        {
            log.WillRetry($"The bill for {LocalId} in {MarketId}", error);
        }
    }

    public Task PostContractsAsync(DateOnly lastDay, LedgerLine[] due) =>
        PostAsync(lastDay, earlier => new BillOutcome(Posting.NextMonthly(lastDay, earlier, due, $"Contracts for {lastDay:yyyy-MM}")));

    public Task PostCloseAsync(DateOnly lastDay, LedgerLine[] due) =>
        PostAsync(lastDay, earlier => new BillOutcome(Posting.NextMonthly(lastDay, earlier, due, MonthClose.Reason(lastDay))));

    /// <returns>Why it is held, if it is. A store that is only unavailable throws instead, and the work is tried again.</returns>
    private async Task<string?> PostAsync(DateOnly day, Func<IReadOnlyList<Posting>, BillOutcome> settle)
    {
        var earlier = await ledger.ReadDayAsync(MarketId, day);

        // A crash may have come between the last posting and its statements.
        await Fan.OutAsync(earlier.TakeLast(1), SendAsync);
        var (posting, heldFor) = await Task.Run(() => settle(earlier));
        if (posting is not null)
        {
            try
            {
                await ledger.PostAsync(MarketId, posting);
                await SendAsync(posting);
            }
            catch (StoreException error) when (error.IsPermanent)
            {
                heldFor = $"The database refused it: {error.Message}";
            }
        }

        if (heldFor is not null)
        {
            await alerts.RaiseAsync(MarketId, BillOutcome.HeldAlert(day, heldFor));
        }

        return heldFor;
    }

    private Task SendAsync(Posting posting) => Fan.UntilDoneAsync(posting.Statements(), statement =>
        GrainFactory.Coordinator(MarketId, statement.Coordinator).ReceiveStatementAsync(StatementSummary.Of(statement)));
}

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

    /// <summary>Settles the whole day, posts the difference from what stands, and tells the market.</summary>
    [OneWay]
    [Alias("bill")]
    Task BillAsync(DueBill bill);

    /// <summary>Posts, on a month's last day, the difference from what stands for its contracts.</summary>
    [Alias("post-contracts")]
    Task PostContractsAsync(DateOnly lastDay, LedgerLine[] due);
}

[GrainType("trading-day")]
internal sealed class TradingDayGrain(
    LedgerStore ledger, RunArchive archive, BillInputs inputs, ILogger<TradingDayGrain> log)
    : MarketScopedGrain, ITradingDayGrain
{
    private long billedTicket;

    public async Task PostAsync(Run run)
    {
        var earlier = await ledger.ReadDayAsync(MarketId, run.Day);
        var posting = Postings.Find(run, earlier);
        if (posting is null)
        {
            var register = await GrainFactory.Market(MarketId).GetRegisterAsync();
            var (sealedRun, runResult) = await archive.ReadAsync(MarketId, run.Id);
            posting = await Task.Run(() => Postings.DayAhead(register, new SettledRun(sealedRun, runResult), earlier));
            await ledger.PostAsync(MarketId, posting);
        }

        await SendAsync(posting);
    }

    public async Task BillAsync(DueBill bill)
    {
        var market = GrainFactory.Market(MarketId);
        try
        {
            // The market asks again every few seconds until it hears back.
            if (bill.Ticket != billedTicket)
            {
                var day = await inputs.ReadAsync(MarketId, await market.GetRegisterAsync(), bill.Day);
                await PostDifferenceAsync(bill.Day, earlier => Postings.WholeDay(day, bill.Reason, earlier));
                billedTicket = bill.Ticket;
            }

            await market.DayBilledAsync(bill);
        }
        catch (Exception error)
        {
            log.WillRetry($"The bill for {LocalId} in {MarketId}", error);
        }
    }

    public Task PostContractsAsync(DateOnly lastDay, LedgerLine[] due) =>
        PostDifferenceAsync(lastDay, earlier => Posting.NextMonthly(lastDay, earlier, due, $"Contracts for {lastDay:yyyy-MM}"));

    private async Task PostDifferenceAsync(DateOnly day, Func<IReadOnlyList<Posting>, Posting?> next)
    {
        var earlier = await ledger.ReadDayAsync(MarketId, day);

        // A crash may have come between the last posting and its statements.
        await Fan.OutAsync(earlier.TakeLast(1), SendAsync);
        if (await Task.Run(() => next(earlier)) is { } posting)
        {
            await ledger.PostAsync(MarketId, posting);
            await SendAsync(posting);
        }
    }

    private Task SendAsync(Posting posting) => Fan.UntilDoneAsync(posting.Statements(), statement =>
        GrainFactory.Coordinator(MarketId, statement.Coordinator).ReceiveStatementAsync(StatementSummary.Of(statement)));
}

using Headroom.Storage;
using Orleans.Concurrency;

namespace Headroom.Grains;

/// <summary>The one writer of a market's book of accounts. The book is in the archive, where no entry can be replaced.</summary>
[Alias("accounts-grain")]
public interface IAccountsGrain : IGrainWithStringKey
{
    /// <summary>It waits for no entry, so the grains that an entry is waiting for may ask.</summary>
    [AlwaysInterleave]
    [Alias("get")]
    Task<CreditAccounts> GetAsync();

    /// <summary>Oldest first.</summary>
    /// <param name="seenBy">Only what this coordinator may see. Null is staff.</param>
    [AlwaysInterleave]
    [Alias("list")]
    Task<BookedEntry[]> ListAsync(string? seenBy);

    [AlwaysInterleave]
    [Alias("list-open-disputes")]
    Task<BookedEntry[]> ListOpenDisputesAsync();

    /// <summary>Sent again, it changes nothing and gives the same answer.</summary>
    /// <param name="by">The member of staff, for the record.</param>
    [Alias("enter")]
    Task<BookedEntry> EnterAsync(string coordinator, AccountEntry entry, string? by = null);

    /// <summary>Completes an entry that a crash left in the book but not yet on statements.</summary>
    [Alias("catch-up")]
    Task CatchUpAsync();
}

[GrainType("accounts")]
internal sealed class AccountsGrain(
    Archive archive, LedgerStore ledger, LedgerTotals totals, CoordinatorFeeds feeds, StaffAlerts alerts, MarketClock clock)
    : MarketScopedGrain, IAccountsGrain
{
    private const string Kind = "account-entry";

    private AccountBook book = new([]);

    /// <summary>Each entry is completed before the next is made, so only the last can be incomplete.</summary>
    private BookedEntry? incomplete;

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        var stored = await archive.ListAsync(MarketId, Kind, limit: int.MaxValue, cancellation: cancellationToken);
        book = new AccountBook([.. stored.Select(entry => StoredJson.Read<BookedEntry>(entry.Content))]);
        incomplete = book.Entries is [.., var last] ? last : null;
    }

    public Task<CreditAccounts> GetAsync() => Task.FromResult(book.Accounts);

    public Task<BookedEntry[]> ListAsync(string? seenBy) =>
        Task.FromResult((seenBy is null ? book.Entries : book.SeenBy(seenBy)).ToArray());

    public Task<BookedEntry[]> ListOpenDisputesAsync() => Task.FromResult(book.OpenDisputes().ToArray());

    public async Task<BookedEntry> EnterAsync(string coordinator, AccountEntry entry, string? by)
    {
        await CatchUpAsync();
        if (book.Recall(coordinator, entry) is { } known)
        {
            return known;
        }

        var booking = new EntryBooking(book, coordinator, entry, await GrainFactory.Market(MarketId).GetRegisterAsync(), clock.Now);
        var booked = booking.Book(new EntryFacts
        {
            Credit = booking.NeedsCredit ? await GrainFactory.Coordinator(MarketId, coordinator).GetCreditAsync() : null,
            Charges = booking.SharedOver is var (first, last) ? await totals.ByChargeAsync(MarketId, null, first, last) : null,
            Statements = entry is { Kind: EntryKind.Dispute, Day: { } day }
                ? await ledger.ReadStatementsAsync(MarketId, coordinator, day, day)
                : [],
        });
        booked = booked with { By = by };
        await StoreAsync(booked);
        await CatchUpAsync();
        return booked;
    }

    public async Task CatchUpAsync()
    {
        if (incomplete is not { } booked)
        {
            return;
        }

        var concerned = booked.Lines.Where(line => !line.Party.IsAccount).Select(line => line.Party.Id).Append(booked.Coordinator);
        await Fan.UntilDoneAsync(
            book.Accounts.Where(account => account.Checked).Intersect(concerned),
            id => GrainFactory.Coordinator(MarketId, id).ReviewCreditAsync());
        if (booked.ToPosting([]) is not null)
        {
            await GrainFactory.TradingDay(MarketId, booked.Day).PostEntryAsync(booked);
        }

        await feeds.SendAsync(MarketId, [booked.Coordinator], $"entry/{booked.Number}", booked.ToNotice());
        if (booked.ToAlert() is { } alert && book.OpenDisputes().Contains(booked))
        {
            await alerts.RaiseAsync(MarketId, alert);
        }

        incomplete = null;
    }

    /// <summary>A write that failed may still have landed, so this activation ends and the next one reads what is there.</summary>
    private async Task StoreAsync(BookedEntry booked)
    {
        try
        {
            var own = StoredJson.Write(booked);
            if (!(await archive.AddAsync(MarketId, Kind, $"{booked.Number:D10}", own)).AsSpan().SequenceEqual(own))
            {
                throw new RefusalException(Refusal.Unavailable, "Another entry was made at the same moment. Send this one again.");
            }
        }
        catch
        {
            DeactivateOnIdle();
            throw;
        }

        book = book.With(booked);
        incomplete = booked;
    }
}

namespace Headroom.Grains;

/// <summary>What a coordinator's grain has stored, and how the desk adds to that.</summary>
internal interface ICreditStore
{
    CoordinatorState Coordinator { get; }

    CreditRecord Record { get; }

    Task ChangeAsync(Func<CreditRecord, CreditRecord> change);
}

/// <summary>
/// The credit check within a coordinator's grain. Calls interleave here, but only where one waits: a submission is checked and its
/// dollars are set aside in one step, so of two that race the second finds the first. What the desk keeps in memory is a copy, which it
/// reads again whenever it cannot be sure of it.
/// </summary>
/// <remarks>This part keeps the exposure current. The other takes offers through to their resources.</remarks>
internal sealed partial class CreditDesk(
    Participant who, ICreditStore store, CreditSources sources, GrainReferences references, StaffAlerts alerts, MarketClock clock)
{
    /// <summary>How long the calendar may go unread. It is also read before any refusal, and at each gate.</summary>
    private static readonly TimeSpan CalendarLife = TimeSpan.FromMinutes(1);

    private readonly HashSet<(DateTime Day, string Kind)> alerted = [];
    private readonly HashSet<DateOnly> unreadDays = [];
    private List<ChargeTotal>? charges;
    private List<Trade>? trades;
    private ExposureInputs? inputs;
    private Exposure? exposure;
    private (SubmissionBook<DemandSchedule>? Book, Exposure? PricedBy, decimal Dollars) schedules;
    private RunningExposure? offers;
    private Task reading = Task.CompletedTask;

    /// <summary>Each word of a change adds one. A reading that began before the latest does not make the desk current.</summary>
    private long changes = 1;
    private long changesRead;

    /// <summary>The dollars of submissions that have passed the check, and are on their way to the store.</summary>
    private decimal setAside;

    private Exposure Exposure => exposure?.Inputs is { } known && ReferenceEquals(known.Record, store.Record)
        ? exposure
        : exposure = new Exposure(inputs! with { Record = store.Record });

    /// <summary>A statement has come, or with null something else has changed.</summary>
    public void Changed(DateOnly? statementDay = null)
    {
        changes++;
        if (statementDay is { } day && (charges is not null || !reading.IsCompleted))
        {
            unreadDays.Add(day);
        }
    }

    /// <summary>Its resources have changed, or an offer's fate is not known.</summary>
    public void ForgetOffers()
    {
        offers = null;
        Changed();
    }

    public async Task<CreditReport> ReportAsync()
    {
        await RefreshAsync();
        var invoices = await sources.ReadInvoicesAsync(who, inputs!.Charges);
        var counted = offers?.Offers
            ?? await sources.ReadOffersAsync(who, store.Coordinator.Portfolio!, inputs.Calendar.Today, epoch: null);
        return Exposure.Report(counted, Bids(store.Coordinator.Demand), invoices);
    }

    public async Task AccountChangedAsync()
    {
        // A trade that was stored just before the first limit did not pass through here.
        await reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        trades = null;
        await ReviewAsync();
    }

    /// <returns>Whether its financial bids must be left out of the run.</returns>
    public async Task<bool> AtGateAsync(Run run, Stake[] stakes)
    {
        await RefreshAsync();
        await store.ChangeAsync(_ => Exposure.AtGate(run, stakes));
        return store.Record.Find(run)?.OverLimit == true;
    }

    public async Task ClearedAsync(Run run, Stake[] stakes)
    {
        var (calendar, account) = await sources.ReadMarketAsync(who);
        await store.ChangeAsync(record => record.With(run, stakes, calendar));
        await (account.Checked ? ReviewAsync() : Task.CompletedTask);
    }

    public Task SubmitAsync(SubmissionBook<DemandSchedule> next, Run? run, Func<Task> save) =>
        GuardAsync(now => now.Of(Bids(next)) - now.Of(Bids(store.Coordinator.Demand)), save, run);

    /// <param name="before">The coordinator's side of a trade as it stands, if it has stated one.</param>
    /// <param name="after">Null withdraws it.</param>
    public async Task SubmitAsync(Trade? before, Trade? after, Func<Task> save)
    {
        List<Trade> Changing(IEnumerable<Trade> all) =>
            [.. all.Where(other => other != before && other != after).Append(after).OfType<Trade>()];
        await GuardAsync(
            now => new Exposure(now.Inputs with { Trades = Changing(now.Inputs.Trades) }).Committed - now.Committed,
            async () =>
            {
                try
                {
                    await save();
                    Use(inputs! with { Trades = trades = Changing(inputs.Trades) });
                }
                catch
                {
                    trades = null;
                    Changed();
                    throw;
                }
            });
    }

    public Task PledgeAsync(Pledge pledge, bool check) => GuardAsync(
        now => check
            ? new Exposure(now.Inputs with { Record = now.Inputs.Record.With(pledge, now.Inputs.Calendar) }).Committed - now.Committed
            : 0,
        () => store.ChangeAsync(record => record.With(pledge, inputs!.Calendar)));

    private static RefusalException BeingCounted() => new(Refusal.Unavailable, "Your offers are being counted. Send this again.");

    /// <summary>Alerts staff if the coordinator is near its limit.</summary>
    private async Task ReviewAsync()
    {
        await RefreshAsync();
        await RaiseAsync(Check().LimitAlert());
    }

    private OpenBids Bids(SubmissionBook<DemandSchedule> book) => OpenBids.Of(book, store.Coordinator.Portfolio!.Coordinator.Loads);

    /// <param name="added">What a submission adds to the exposure as it then stands.</param>
    private async Task GuardAsync(Func<Exposure, decimal> added, Func<Task> save, Run? run = null)
    {
        await CatchUpAsync(run);
        if (!Check().Allows(added(Exposure)))
        {
            await RefreshAsync();
        }

        var check = Check();
        var dollars = Math.Max(0, added(Exposure));
        if (!check.Allows(dollars))
        {
            await RaiseAsync(check.RefusalAlert());
            throw check.Refuse(dollars);
        }

        setAside += dollars;
        try
        {
            await save();
        }
        finally
        {
            setAside -= dollars;
        }

        await RaiseAsync((check with { Exposure = check.Exposure + dollars }).LimitAlert());
    }

    /// <summary>Only straight after catching up, with no wait between.</summary>
    private CreditCheck Check()
    {
        var now = Exposure;
        var book = store.Coordinator.Demand;
        if (!ReferenceEquals(book, schedules.Book) || !ReferenceEquals(now, schedules.PricedBy))
        {
            schedules = (book, now, now.Of(Bids(book)));
        }

        var offered = offers?.Dollars(now) ?? (now.Inputs.Account.Checked ? throw BeingCounted() : 0);
        return new CreditCheck(now.Inputs, now.Committed + offered + schedules.Dollars + setAside);
    }

    private Task RefreshAsync()
    {
        Changed();
        return ReadThroughAsync(changes);
    }

    /// <param name="run">That of a submission. It may have opened since the calendar was read.</param>
    private async Task CatchUpAsync(Run? run)
    {
        if (changesRead == changes && (clock.Now - inputs!.Calendar.Now).Duration() >= CalendarLife)
        {
            Changed();
        }

        await ReadThroughAsync(changes);
        if (run is not null && !inputs!.Calendar.LiveRuns.Contains(run))
        {
            await RefreshAsync();
        }
    }

    /// <summary>Callers share one reading. Word that comes later does not hold them up, unless it has left the offers uncounted.</summary>
    private async Task ReadThroughAsync(long change)
    {
        while (changesRead < change || (offers is null && inputs!.Account.Checked))
        {
            await (reading.IsCompleted ? reading = ReadAsync() : reading);
        }
    }

    private async Task ReadAsync()
    {
        var seen = changes;

        // The calendar comes first: a bill leaves it only once its statements have been sent here.
        var (calendar, account) = await sources.ReadMarketAsync(who);
        await ReadChargesAsync();
        var stated = trades ?? await sources.ReadTradesAsync(who, calendar.FirstUnbilledDay);
        if (account.Checked && offers?.Day != calendar.Today)
        {
            offers = null;
            await store.ChangeAsync(record => record with { Epoch = record.Epoch + 1 });
            var epoch = store.Record.Epoch;
            var portfolio = store.Coordinator.Portfolio!;
            var counted = await sources.ReadOffersAsync(who, portfolio, calendar.Today, epoch);
            offers = ReferenceEquals(portfolio, store.Coordinator.Portfolio) ? new RunningExposure(counted, epoch, calendar.Today) : null;
        }

        // Those of a coordinator that is not checked do not pass through here, and so cannot be kept.
        stated = trades ?? stated;
        trades = account.Checked ? stated : null;
        Use(new ExposureInputs(who.Coordinator, calendar, account, store.Record, charges!, stated));
        changesRead = seen;
    }

    private async Task ReadChargesAsync()
    {
        charges ??= await sources.ReadChargesAsync(who, DateOnly.MinValue, DateOnly.MaxValue);
        while (unreadDays.Count > 0)
        {
            var day = unreadDays.First();
            var others = charges.Where(total => total.Day != day);

            // Should this fail, all are read again.
            charges = null;
            unreadDays.Remove(day);
            charges = [.. others, .. await sources.ReadChargesAsync(who, day, day)];
        }
    }

    private void Use(ExposureInputs next)
    {
        inputs = next;
        exposure = null;
    }

    private async Task RaiseAsync(Alert? alert)
    {
        var today = clock.Now.UtcDateTime.Date;
        if (alert is not null && !alerted.Contains((today, alert.Kind)))
        {
            await alerts.RaiseAsync(who.Market, alert);
            alerted.Add((today, alert.Kind));
        }
    }
}

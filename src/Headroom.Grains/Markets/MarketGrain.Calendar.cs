namespace Headroom.Grains;

internal sealed partial class MarketGrain
{
    private readonly Timetable timetable = new();
    private ITimer? alarm;

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        alarm?.Dispose();
        return Task.CompletedTask;
    }

    public Task WakeAsync() => register.State.Settings is null ? Task.CompletedTask : CatchUpAsync();

    public async Task<Calendar> GetCalendarAsync()
    {
        await CatchUpAsync();
        return calendar.State;
    }

    public async Task OpenRunAsync(Run run)
    {
        var finished = await archive.FindReportAsync(MarketId, run.Id);
        var settled = await archive.ListSettledAsync(MarketId, run.Start, run.BindingEnd());
        await CatchUpAsync(State.OpenRun(run, finished, settled, clock.Now));
    }

    public Task CloseRunAsync(string run) => CatchUpAsync(State.CloseRun(run, clock.Now));

    /// <summary>A session leaves the calendar in the same write in which its deviation market enters, so no crash parts them.</summary>
    public async Task RunRestsAsync(string run, RunState state)
    {
        var session = calendar.State.Find(run)?.Run.Session is null ? null : await archive.FindReportAsync(MarketId, run);
        var call = session is null ? null : DeviationCall.After(State, session);
        await CatchUpAsync(await WithCallAsync(calendar.State.Rest(run, state), call));
    }

    public async Task CallDeviationMarketAsync(RunReport session) =>
        await CatchUpAsync(await WithCallAsync(calendar.State, DeviationCall.ByStaff(State, session, clock.Now)));

    public Task RequestBillAsync(DateOnly day, string reason, bool atOnce, bool despiteAudit) =>
        CatchUpAsync(State.RequestBill(day, reason, atOnce, clock.Now, despiteAudit));

    public async Task CancelRunAsync(string run)
    {
        await CatchUpAsync();
        await CatchUpAsync(State.CancelRun(run));
        var notice = new Notice(
            $"Staff have cancelled run {run} before its gate. If they open it again, what you sent to it applies.", run);
        await feeds.AnnounceAsync(MarketId, Register, $"{run}/cancelled/{calendar.State.FindCancelled(run)?.Reopenings}", notice);
    }

    public async Task DayBilledAsync(DueBill bill, LoadHistory metered)
    {
        await SaveAsync(loadHistory, loadHistory.State.With(metered));
        await CatchUpAsync(calendar.State.Billed(bill));
    }

    /// <summary>The notice goes first: after a crash the call is made again, and the notice is not sent twice.</summary>
    private async Task<Calendar> WithCallAsync(Calendar known, DeviationCall? call)
    {
        if (call is null)
        {
            return known;
        }

        await feeds.AnnounceAsync(MarketId, Register, call.NoticeKey(), call.ToNotice());
        return known.Open(call);
    }

    /// <summary>Stores a change together with all that has fallen due, prods whatever has work to do, and sets the next alarm.</summary>
    /// <param name="resuming">A suspension has just ended, and its time was not lived through even on a driven clock.</param>
    private async Task CatchUpAsync(Calendar? changed = null, bool resuming = false)
    {
        var (now, _, jump) = clock.Read();
        var known = changed ?? calendar.State;
        var (next, reached) = jump is null
            ? timetable.Advance(Register, known, now, resuming ? now : clock.Present(now))
            : (known, DateTimeOffset.MinValue);
        if (next.Unopened is { } unopened && unopened != known.Unopened)
        {
            await feeds.AnnounceAsync(MarketId, Register, $"downtime/{unopened.Start:O}", unopened.ToNotice());
            await alerts.RaiseAsync(MarketId, unopened.ToAlert());
        }

        await SaveAsync(calendar, next);
        foreach (var live in next.Live.Where(live => live.State != RunState.Open))
        {
            await GrainFactory.Interval(MarketId, live.Run.Id).DriveAsync(live);
        }

        foreach (var bill in next.BillsReady(reached))
        {
            await GrainFactory.TradingDay(MarketId, bill.Day).BillAsync(bill);
        }

        if (timetable.NextDeadline(Register, next, now) is { } deadline)
        {
            var self = this.AsReference<IMarketGrain>();
            alarm ??= clock.Alarm(() => self.WakeAsync().Ignore());
            alarm.Change(TimeSpan.FromTicks(Math.Clamp((deadline - clock.Now).Ticks, 0, TimeSpan.TicksPerDay)), Timeout.InfiniteTimeSpan);
        }
    }
}

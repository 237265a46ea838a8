namespace Headroom.Grains;

/// <summary>Hands a stored result to resources, coordinators and regions. Each of them ignores what it already has.</summary>
internal sealed class RunPublisher(IGrainFactory grains, RunArchive archive, CoordinatorFeeds feeds, StaffAlerts alerts, RunCredit credit)
{
    /// <param name="missed">Its time has passed, so coordinators are sent no awards or instructions.</param>
    public async Task PublishAsync(string marketId, Run run, bool missed)
    {
        var (sealedRun, runResult) = await archive.ReadAsync(marketId, run.Id);
        var (schedules, awards, procurements, notes) = Publication.Of(sealedRun, runResult);
        var totals = AwardTotals.Of(sealedRun.Case, awards);
        await Task.WhenAll(
            Fan.UntilDoneAsync(
                awards.Where(_ => !missed), own => grains.Coordinator(marketId, own.Key).ReceiveAwardsAsync(own.Value, totals[own.Key])),
            Fan.UntilDoneAsync(schedules, own => grains.Resource(marketId, own.Key).AwardAsync(own.Value)),
            Fan.UntilDoneAsync(procurements, own => grains.Region(marketId, own.Key).RecordAsync(own.Value, sealedRun.ForgetBefore)),
            Fan.UntilDoneAsync(notes, note => TellAsync(marketId, run, note)));
        await credit.RecordAsync(marketId, sealedRun, runResult.Result);
    }

    private async Task TellAsync(string marketId, Run run, SealingNote note)
    {
        await alerts.RaiseAsync(marketId, note.ToAlert(run));
        await feeds.SendAsync(marketId, note.Coordinator is { } owner ? [owner] : [], note.NoticeKey(run), new Notice(note.Text, run.Id));
    }
}

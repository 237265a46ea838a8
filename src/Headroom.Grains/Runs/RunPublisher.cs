namespace Headroom.Grains;

/// <summary>Hands a stored result to resources, coordinators and regions. Each of them ignores what it already has.</summary>
internal sealed class RunPublisher(IGrainFactory grains, RunArchive archive, CoordinatorFeeds feeds)
{
    public async Task PublishAsync(string marketId, Run run)
    {
        var (sealedRun, runResult) = await archive.ReadAsync(marketId, run.Id);
        var (schedules, awards, procurements) = Publication.Of(sealedRun, runResult);
        await Task.WhenAll(
            Fan.OutAsync(schedules, own => grains.Resource(marketId, own.Key).AwardAsync(own.Value)),
            Fan.OutAsync(awards, own => feeds.SendAwardsAsync(marketId, own.Key, own.Value)),
            Fan.OutAsync(procurements, own => grains.Region(marketId, own.Key).RecordAsync(own.Value, sealedRun.ForgetBefore)));
    }
}

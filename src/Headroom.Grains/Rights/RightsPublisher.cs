using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>Does all that follows from a change to an auction or an allotment. It may be repeated.</summary>
internal sealed class RightsPublisher(
    IGrainFactory grains, RightsArchive archive, LedgerTotals totals, CoordinatorFeeds feeds, StaffAlerts alerts)
{
    public async Task AnnounceAsync(string marketId, MarketRegister market, RightsIssue issue)
    {
        var issued = (await archive.ReadRightsAsync(marketId, issue)).ToLookup(right => right.Coordinator);
        await Fan.UntilDoneAsync(market.Coordinators.Select(one => one.Id), async coordinator =>
        {
            if (issue.IsOver())
            {
                // Sealed first, so that no bid that is still on its way can pledge after this.
                await (issue.Gate is null ? Task.CompletedTask : grains.RightsBidder(marketId, issue.Id, coordinator).SealAsync());
                await grains.Coordinator(marketId, coordinator)
                    .PledgeAsync(RightsCredit.OfRights(market, issue, issued[coordinator]), check: false);
            }

            if (RightsNotices.For(issue, issued[coordinator]) is { } notice)
            {
                await feeds.SendAsync(marketId, [coordinator], RightsNotices.Key(issue), notice);
            }
        });

        if (RightsNotices.AlertFor(issue) is { } alert)
        {
            await alerts.RaiseAsync(marketId, alert);
        }

        var posted = issue.State == RightsState.Issued
            ? await totals.PostingsAsync(marketId, issue.UnannouncedFrom!.Value, issue.Term.LastDay)
            : [];
        foreach (var day in posted.Select(posting => posting.Id.Day).Distinct())
        {
            await grains.Market(marketId).RequestBillAsync(day, BillReasons.Rights, atOnce: false);
        }
    }
}

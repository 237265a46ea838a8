namespace Headroom.Simulation;

/// <summary>Staff auction rights for the whole of a play before its first day-ahead gate, on-peak and then off-peak.</summary>
internal static class PlayedRights
{
    /// <summary>The rest is kept back for outages and losses.</summary>
    private const double LimitShare = 0.9;

    public static async Task AuctionAsync(
        ISimulationPlatform platform, TraderGroup traders, Scenario scenario, DateOnly lastDay, CancellationToken stop)
    {
        if (scenario.RightsBids is not { } bidsFor)
        {
            return;
        }

        var firstDay = scenario.FirstDay;
        var gate = scenario.Rulebook.Runs(firstDay)[0].Gate;
        foreach (var (id, hours) in new[] { ("on-peak", RightHours.OnPeak), ("off-peak", RightHours.OffPeak) })
        {
            var term = new RightsTerm(firstDay, new[] { RightsTerm.MonthFrom(firstDay), lastDay }.Max(), hours);
            var bids = bidsFor(hours).ToLookup(bid => bid.Coordinator);
            await platform.OpenRightsAuctionAsync(id, new RightsOffering(term, gate, LimitShare));
            await traders.EachAsync(trader => trader.Connection.SubmitRightsBidsAsync(id, [.. bids[trader.Id]]));
            if (await platform.CloseRightsAuctionAsync(id, stop) is { State: not RightsState.Issued } held)
            {
                throw new InvalidOperationException($"the rights auction '{id}' has no result. {string.Join(' ', held.Findings)}");
            }
        }
    }

    /// <summary>A server would close the month by itself some days later, at a moment that depends on the machine.</summary>
    public static Task CloseMonthAsync(ISimulationPlatform platform, Scenario scenario, DateOnly billed) =>
        billed.AddDays(1).Day == 1 && (scenario.RightsBids is not null || scenario.Rulebook.Settlement.FeePerMwh is not null)
            ? platform.CloseMonthAsync(billed)
            : Task.CompletedTask;
}

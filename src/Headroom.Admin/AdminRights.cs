using Headroom.Operations;

namespace Headroom.Admin;

/// <summary>The admin API's routes for one market's transmission rights.</summary>
public sealed class AdminRights(AdminMarket market)
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    public Task<IReadOnlyList<RightsIssue>> ListAsync() => market.GetAsync<IReadOnlyList<RightsIssue>>("rights");

    public Task OpenAsync(RightsAuctionRequest request) => market.PostAsync("rights/auctions", request);

    public Task AllotAsync(RightsAllotmentRequest request) => market.PostAsync("rights/allotments", request);

    public Task CloseAsync(string id, string reason) => market.PostAsync($"{Path(id)}/close", new Intervention(reason));

    public Task CancelAsync(string id, string reason) => market.PostAsync($"{Path(id)}/cancel", new Intervention(reason));

    public Task RetryAsync(string id, RightsRetryRequest request) => market.PostAsync($"{Path(id)}/retry", request);

    public Task EndAsync(string id, RightsEndRequest request) => market.PostAsync($"{Path(id)}/end", request);

    public Task<IReadOnlyList<RightOutcome>> ListAwardsAsync(string id) =>
        market.GetAsync<IReadOnlyList<RightOutcome>>($"{Path(id)}/awards");

    /// <summary>Waits for as long as an auction is closed and has no result.</summary>
    public async Task<RightsIssue> WaitAsync(string id, CancellationToken cancellation = default)
    {
        while (true)
        {
            if (await market.GetAsync<RightsIssue>(Path(id)) is { State: not RightsState.Closed } issue)
            {
                return issue;
            }

            await Task.Delay(Poll, cancellation);
        }
    }

    private static string Path(string id) => $"rights/{Uri.EscapeDataString(id)}";
}

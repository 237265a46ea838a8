using System.Runtime.CompilerServices;
using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>What coordinators are told. Each event has a key of its own, so sending it twice numbers it once.</summary>
public sealed class CoordinatorFeeds(Feeds feeds, MarketClock clock)
{
    /// <summary>Resources × periods in one event, which keeps it well under the 4 MB that gRPC clients take by default.</summary>
    private const int MostAwards = 5_000;

    internal Task SendAwardsAsync(string marketId, string coordinator, RunAwards awards) => feeds.AppendAsync(marketId, coordinator,
    [
        .. awards.Resources.Chunk(Math.Max(1, MostAwards / awards.Run.Periods)).DefaultIfEmpty([]).Select((part, index) =>
            Item($"awards/{awards.Run.Id}/{index}", new(clock.Now) { Awards = awards with { Resources = part } })),
    ]);

    internal Task SendAsync(string marketId, string coordinator, StatementSummary statement) => feeds.AppendAsync(
        marketId, coordinator, [Item($"statement/{statement.Day:O}/{statement.Version}", new(clock.Now) { Statement = statement })]);

    internal Task SendAsync(string marketId, Invoice invoice) =>
        feeds.AppendAsync(
            marketId,
            invoice.Coordinator,
            [Item($"invoice/{invoice.Week?.FirstDay ?? invoice.Month:O}", new(clock.Now) { Invoice = InvoiceSummary.Of(invoice) })]);

    public Task SendAsync(string marketId, IEnumerable<string> coordinators, string key, Notice notice) => Fan.OutAsync(
        coordinators, coordinator => feeds.AppendAsync(marketId, coordinator, [Item($"notice/{key}", new(clock.Now) { Notice = notice })]));

    /// <summary>Tells every coordinator.</summary>
    public Task AnnounceAsync(string marketId, MarketRegister register, string key, Notice notice) =>
        SendAsync(marketId, register.Coordinators.Select(coordinator => coordinator.Id), key, notice);

    public Task<long> LastAsync(string marketId, string coordinator) => feeds.LastAsync(marketId, coordinator);

    public async IAsyncEnumerable<(long Sequence, FeedEvent Event)> FollowAsync(
        string marketId, string coordinator, long after, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (var entry in feeds.FollowAsync(marketId, coordinator, after, cancellation))
        {
            yield return (entry.Sequence, StoredJson.Read<FeedEvent>(entry.Content));
        }
    }

    private static FeedItem Item(string key, FeedEvent content) => new(key, StoredJson.Write(content));
}

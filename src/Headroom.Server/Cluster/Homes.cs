using Headroom.Storage;

namespace Headroom.Server;

/// <summary>Sends a call, of which nothing was carried out, to its market's home.</summary>
public sealed class MovedException(MarketHome market, RegionAddresses? home)
    : Exception(
        $"Market {market.Market} is at home in region {market.Region}{(home is null ? "" : $": HTTP {home.Http}, gRPC {home.Grpc}")}.")
{
    public RegionAddresses? Home => home;
}

/// <summary>
/// A recent view of where each market is at home. It only routes: what keeps two regions from both clearing a market is the check that
/// the database makes in each write.
/// </summary>
internal sealed class Homes(MarketDirectory directory, ServerOptions options)
{
    private static readonly TimeSpan TrustFor = TimeSpan.FromMilliseconds(500);

    private readonly SharedRead<Dictionary<string, MarketHome>> all =
        new(async () => (await directory.ListAsync()).ToDictionary(home => home.Market));

    public bool IsHere(MarketHome home) => options.Cluster is null || home.Region == options.Cluster.Region;

    /// <returns>Null for a market that does not exist.</returns>
    public async ValueTask<MarketHome?> FindAsync(string market) =>
        (await all.GetAsync(TrustFor)).TryGetValue(market, out var home) && IsHere(home) ? home : await RefreshAsync(market);

    public async Task<MarketHome?> RefreshAsync(string market) => (await all.GetAsync(TimeSpan.Zero)).GetValueOrDefault(market);

    public async ValueTask RequireHereAsync(string? market)
    {
        if (options.Cluster is { } cluster && market is not null && await FindAsync(market) is { } home && !IsHere(home))
        {
            throw new MovedException(home, cluster.Regions.GetValueOrDefault(home.Region));
        }
    }
}

using Headroom.Grains;
using Headroom.Storage;

namespace Headroom.Server;

/// <summary>A coordinator is locked out once every key that it was given has ended. With OIDC only the issuer knows, so none is.</summary>
internal sealed class CoordinatorAccess(KeyStore keys, ServerOptions options) : ICoordinatorAccess
{
    public async Task<IReadOnlyList<string>> LockedOutAsync(string marketId) => options.Oidc is not null ? [] :
    [
        .. from key in await keys.ListAsync(marketId)
           where key.Coordinator is not null
           group key by key.Coordinator! into own
           where own.All(key => key.Expires <= DateTimeOffset.UtcNow)
           select own.Key,
    ];
}

using System.Collections.Concurrent;
using Grpc.Core;
using Grpc.Net.Client;

namespace Headroom.Client;

internal sealed record Leg(Uri Address, GrpcChannel Channel, CallInvoker Invoker);

/// <param name="Renews">Whether asking again may give another token.</param>
internal sealed record Credential(Func<CancellationToken, ValueTask<string>> Token, bool Renews);

/// <summary>Where calls go: one of the given addresses, or the home to which one of them pointed.</summary>
internal sealed class Route(Uri first, Credential credential, ClientOptions options) : IDisposable
{
    private readonly ConcurrentDictionary<Uri, Lazy<Leg>> legs = new();
    private readonly Uri[] given = [.. options.OtherAddresses.Prepend(first).Distinct()];
    private volatile Uri current = first;

    public Leg Current => legs.GetOrAdd(current, address => new(() => Connect(address))).Value;

    public bool RenewsToken => credential.Renews;

    /// <summary>Follows a redirect, unless that would send the key unencrypted where it was encrypted before.</summary>
    public bool TryFollow(RpcException refusal)
    {
        if (!Uri.TryCreate(refusal.Trailers.GetValue(Wire.HomeTrailer), UriKind.Absolute, out var home)
            || (home.Scheme != Uri.UriSchemeHttps && home.Scheme != given[0].Scheme))
        {
            return false;
        }

        current = home;
        return true;
    }

    /// <summary>Moves on to the next given address, unless another call already has.</summary>
    public void Leave(Leg failed)
    {
        if (current == failed.Address)
        {
            current = given[(Array.IndexOf(given, failed.Address) + 1) % given.Length];
        }
    }

    public void Dispose()
    {
        foreach (var leg in legs.Values)
        {
            leg.Value.Channel.Dispose();
        }
    }

    private Leg Connect(Uri address)
    {
        // Pings tell a quiet feed from a dead one.
        var handler = new SocketsHttpHandler
        {
            UseProxy = !address.IsLoopback,
            EnableMultipleHttp2Connections = true,
            KeepAlivePingDelay = TimeSpan.FromSeconds(30),
            KeepAlivePingTimeout = TimeSpan.FromSeconds(30),
        };
        options.Connection?.Invoke(handler);
        var http = new HttpClient(new BearerTokens(credential.Token, handler)) { Timeout = Timeout.InfiniteTimeSpan };
        var channel = GrpcChannel.ForAddress(address, new() { HttpClient = http, DisposeHttpClient = true, MaxReceiveMessageSize = null });
        return new Leg(address, channel, channel.CreateCallInvoker());
    }
}

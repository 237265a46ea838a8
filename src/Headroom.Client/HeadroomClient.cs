using System.Runtime.CompilerServices;
using Grpc.Core;
using Headroom.V1;

namespace Headroom.Client;

/// <summary>
/// A coordinator's connection to its market. Every call carries the key, is given a request id if it has none, is tried again under
/// that id while its outcome is unknown, and follows the market to its home region.
/// </summary>
public sealed class HeadroomClient : IDisposable
{
    private readonly Route route;
    private readonly ClientOptions options;

    /// <param name="address">The gRPC address, such as <c>http://127.0.0.1:5081</c>.</param>
    /// <param name="key">A participant's key or OIDC token.</param>
    public HeadroomClient(Uri address, string key, ClientOptions? options = null)
        : this(address, new Credential(_ => new(key), Renews: false), options)
    {
    }

    private HeadroomClient(Uri address, Credential credential, ClientOptions? options)
    {
        this.options = options ?? new ClientOptions();
        route = new Route(address, credential, this.options);
        Invoker = new RetryingInvoker(route, this.options);
    }

    public MarketService.MarketServiceClient Market => new(Invoker);

    public ExplanationService.ExplanationServiceClient Explanations => new(Invoker);

    public BiddingService.BiddingServiceClient Bidding => new(Invoker);

    public OperationsService.OperationsServiceClient Operations => new(Invoker);

    public ControlService.ControlServiceClient Control => new(Invoker);

    /// <summary>Its <c>Subscribe</c> is a bare stream. <see cref="FollowAsync"/> is the one that resumes.</summary>
    public FeedService.FeedServiceClient Feed => new(Invoker);

    public StatementService.StatementServiceClient Statements => new(Invoker);

    public CreditService.CreditServiceClient Credit => new(Invoker);

    public RightsService.RightsServiceClient Rights => new(Invoker);

    public ContractService.ContractServiceClient Contracts => new(Invoker);

    /// <summary>Gives any generated client the same key, retries and redirects.</summary>
    public CallInvoker Invoker { get; }

    /// <summary>A client for tokens that expire. A call or a feed that is refused for its token is tried again with the next.</summary>
    /// <param name="token">Asked before each try, so it should keep a token until that is about to expire.</param>
    public static HeadroomClient WithTokens(Uri address, Func<CancellationToken, ValueTask<string>> token, ClientOptions? options = null) =>
        new(address, new Credential(token, Renews: true), options);

    /// <summary>Every event after a sequence number, then each new one. It reconnects by itself, with no gap and no repeat.</summary>
    /// <param name="afterSequence">The last event that the caller has handled; 0 for none.</param>
    public async IAsyncEnumerable<SubscribeResponse> FollowAsync(
        long afterSequence = 0, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var patience = new Patience(route, options);
        while (true)
        {
            var leg = route.Current;
            using var call = new FeedService.FeedServiceClient(leg.Invoker)
                .Subscribe(new SubscribeRequest { AfterSequence = afterSequence }, cancellationToken: cancellation);
            while (true)
            {
                try
                {
                    // A stream that was admitted may be quiet for hours, and its next break starts a new count.
                    if ((await call.ResponseHeadersAsync.ConfigureAwait(false)).Get(Wire.FollowingHeader) is not null)
                    {
                        patience.Reset();
                    }

                    if (!await call.ResponseStream.MoveNext(cancellation).ConfigureAwait(false))
                    {
                        throw new RpcException(new Status(StatusCode.Unavailable, "The server ended the feed."));
                    }
                }
                catch (RpcException error)
                {
                    await patience.RecoverAsync(leg, error, cancellation).ConfigureAwait(false);
                    break;
                }

                afterSequence = call.ResponseStream.Current.Sequence;
                yield return call.ResponseStream.Current;
            }
        }
    }

    public void Dispose() => route.Dispose();
}

using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Headroom.Market;

namespace Headroom.Server;

/// <summary>Bounds batches, ends streams that would no longer be admitted, and turns every exception into a gRPC status.</summary>
internal sealed class CallInterceptor(
    ServerOptions options, Credentials credentials, Homes homes, RefusalReporter reporter, IHostApplicationLifetime lifetime) : Interceptor
{
    private static readonly TimeSpan RecheckEvery = TimeSpan.FromMilliseconds(500);

    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        try
        {
            CheckBatch(request);
            return await continuation(request, context);
        }
        catch (Exception error) when (error is not RpcException && !context.CancellationToken.IsCancellationRequested)
        {
            throw reporter.Report(context.GetHttpContext(), error).ToRpcException();
        }
    }

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request, IServerStreamWriter<TResponse> responseStream, ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation) =>
        StreamAsync(context.GetHttpContext(), () => continuation(request, responseStream, context));

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream, IServerStreamWriter<TResponse> responseStream, ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation) =>
        StreamAsync(context.GetHttpContext(), () => continuation(requestStream, responseStream, context));

    /// <summary>
    /// Every list in a request counts, however deep, but for a series and an aggregation's members, which have their own limits.
    /// </summary>
    private void CheckBatch(object request, string path = "")
    {
        if (request is not IMessage message || request is V1.Series or V1.Aggregation)
        {
            return;
        }

        foreach (var field in message.Descriptor.Fields.InFieldNumberOrder())
        {
            var isNestedPerPeriod = path.Length > 0 && field.FieldType == FieldType.Enum;
            if (isNestedPerPeriod || !(field.IsRepeated || field.FieldType == FieldType.Message))
            {
                continue;
            }

            var value = field.Accessor.GetValue(message);
            if (value is ICollection { Count: var count } && count > options.Limits.BatchSize)
            {
                throw new InputException(path + field.Name, $"has {count} entries, and one call may carry {options.Limits.BatchSize}");
            }

            foreach (var inner in (value as IDictionary)?.Values ?? value as ICollection ?? new[] { value })
            {
                if (inner is IMessage and not V1.Series)
                {
                    CheckBatch(inner, $"{path}{field.Name}.");
                }
            }
        }
    }

    private async Task StreamAsync(HttpContext http, Func<Task> handler)
    {
        // The handler's cancellation token is the request's, so replacing that stops the handler and leaves room to send a status.
        var aborted = http.RequestAborted;
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(aborted);
        http.RequestAborted = ending.Token;
        var watch = WatchAsync(http, ending.Token);
        var stream = Task.Run(handler, CancellationToken.None);
        var first = await Task.WhenAny(stream, watch);
        await ending.CancelAsync();
        await Task.WhenAll(stream, watch).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        http.RequestAborted = aborted;
        try
        {
            await first;
        }
        catch (OperationCanceledException) when (aborted.IsCancellationRequested)
        {
            // The client left, or its deadline passed, and gRPC has already said so.
        }
        catch (Exception error) when (error is not RpcException && !aborted.IsCancellationRequested)
        {
            throw reporter.Report(http, error).ToRpcException();
        }
    }

    /// <summary>Throws once the key has ended, the market has moved or the silo is stopping.</summary>
    private async Task WatchAsync(HttpContext http, CancellationToken ending)
    {
        using var timer = new PeriodicTimer(RecheckEvery);
        while (await timer.WaitForNextTickAsync(ending) && !lifetime.ApplicationStopping.IsCancellationRequested)
        {
            if (!Access.IsAnonymous(http))
            {
                await homes.RequireHereAsync(Access.HomeMarket(http, await credentials.IdentifyAsync(http)));
            }
        }

        throw new RefusalException(
            Refusal.Unavailable, "This server is shutting down. Reconnect, and resume from your last sequence number.");
    }
}

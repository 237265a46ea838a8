using System.Diagnostics.Metrics;
using System.Text.Json;
using System.Text.RegularExpressions;
using Grpc.Core;
using Headroom.Market;
using Headroom.Storage;

namespace Headroom.Server;

/// <summary>Decides what a caller is told about an exception. Refusals are counted and never logged, since they quote offers.</summary>
public sealed partial class RefusalReporter(IMeterFactory meters, ILogger<RefusalReporter> log)
{
    private const string Retry = "The call may or may not have been carried out: send it again with the same request id.";

    private readonly Counter<long> refusals =
        meters.Create(Monitoring.Source)
            .CreateCounter<long>("headroom.refusals", description: "Calls that were not carried out, by reason.");

    public RefusalReply Report(HttpContext http, Exception error)
    {
        var reply = Expected(error) ?? Fault(http.GetEndpoint()?.DisplayName, error);
        refusals.Add(1, new KeyValuePair<string, object?>("reason", reply.Reason));
        return reply;
    }

    private static RefusalReply? Expected(Exception error) => error switch
    {
        InputException input => RefusalReply.Invalid(input.Problems),
        RefusalException refusal => RefusalReply.Of(refusal.Kind, refusal.Message),
        MovedException moved =>
            new("elsewhere", StatusCode.FailedPrecondition, moved.Home is null ? 421 : 307, moved.Message) { Home = moved.Home },
        BadHttpRequestException { InnerException: JsonException json } => RefusalReply.Invalid([Describe(json)]),
        BadHttpRequestException { StatusCode: 413 } => new("limit", StatusCode.ResourceExhausted, 413, error.Message),
        BadHttpRequestException bad => new("invalid", StatusCode.InvalidArgument, bad.StatusCode, bad.Message),
        _ => null,
    };

    private static InputProblem Describe(JsonException json) => new(
        json.Path?.TrimStart('$', '.') ?? "",
        json.Message switch
        {
            var text when text.Contains("could not be mapped", StringComparison.Ordinal) => "is not a known field",
            var text when text.Contains("could not be converted", StringComparison.Ordinal) => "is not a value that this field takes",
            var text => TypeName().Replace(text.Split(" Path: ")[0], ""),
        });

    private static IEnumerable<Exception> Causes(Exception error) =>
        error.InnerException is { } inner ? Causes(inner).Prepend(error) : [error];

    [GeneratedRegex(@" for type '[^']*'")]
    private static partial Regex TypeName();

    private RefusalReply Fault(string? endpoint, Exception error)
    {
        var causes = Causes(error).ToList();
        var store = causes.OfType<StoreException>().FirstOrDefault();
        if (store is { IsPermanent: false })
        {
            LogUnavailable(endpoint, store.Message);
            return RefusalReply.Of(Refusal.Unavailable, $"The store cannot be used now: it is full, failing or out of reach. {Retry}");
        }

        // A statement that the store refuses would be refused again, so the caller is not told to repeat it.
        if (store is null && causes.Any(
            cause => cause is OrleansException or TimeoutException or OperationCanceledException or Azure.RequestFailedException
            or Orleans.Storage.InconsistentStateException or RefusalException { Kind: Refusal.Unavailable or Refusal.Elsewhere }))
        {
            LogUnavailable(endpoint, string.Join(" from ", causes.Select(cause => cause.GetType().Name)));
            return RefusalReply.Of(Refusal.Unavailable, $"The market is briefly out of reach. {Retry}");
        }

        var id = Guid.NewGuid().ToString("N")[..12];
        LogFault(error, id, endpoint);
        return new("fault", StatusCode.Internal, 500, $"The server failed. Its log has the cause, under {id}.");
    }

    [LoggerMessage(LogLevel.Warning, "{Endpoint} was unavailable: {Cause}")]
    private partial void LogUnavailable(string? endpoint, string cause);

    [LoggerMessage(LogLevel.Error, "Fault {Id} in {Endpoint}")]
    private partial void LogFault(Exception error, string id, string? endpoint);
}

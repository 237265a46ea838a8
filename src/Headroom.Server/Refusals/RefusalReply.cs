using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using Headroom.Client;
using Headroom.Market;

namespace Headroom.Server;

/// <summary>What a caller is told when its call is not carried out, in either protocol.</summary>
/// <param name="Reason">One word for programs and for the refusal counter.</param>
public sealed record RefusalReply(string Reason, StatusCode GrpcStatus, int HttpStatus, string Message)
{
    /// <summary>The trailer that holds the gRPC address of a market's home.</summary>
    public const string HomeTrailer = Wire.HomeTrailer;

    // Details travel in a header, and many clients refuse more than 8 KB of those.
    private const int MaxGrpcProblems = 10;
    private const int MaxGrpcText = 200;

    public IReadOnlyList<InputProblem> Problems { get; init; } = [];

    public RegionAddresses? Home { get; init; }

    public static RefusalReply Invalid(IReadOnlyList<InputProblem> problems) =>
        new("invalid", StatusCode.InvalidArgument, 400, Summary(problems)) { Problems = problems };

    public static RefusalReply Of(Refusal kind, string message) => kind switch
    {
        Refusal.NotFound => new("not-found", StatusCode.NotFound, 404, message),
        Refusal.Conflict => new("conflict", StatusCode.AlreadyExists, 409, message),
        Refusal.WrongState => new("wrong-state", StatusCode.FailedPrecondition, 409, message),
        Refusal.Unauthenticated => new("unauthenticated", StatusCode.Unauthenticated, 401, message),
        Refusal.Forbidden => new("forbidden", StatusCode.PermissionDenied, 403, message),
        Refusal.Limit => new("limit", StatusCode.ResourceExhausted, 429, message),

        // A call that meets the fence half way may have stored something. Sent again, it is pointed to the new home.
        _ => new("unavailable", StatusCode.Unavailable, 503, message),
    };

    public RpcException ToRpcException()
    {
        var problems = Problems.Select(problem => problem with { Field = FieldPaths.InProto(Cut(problem.Field, MaxGrpcText)) }).ToList();
        var message = problems.Count > 0 ? Summary(problems) : Message;
        var status = new Google.Rpc.Status { Code = (int)GrpcStatus, Message = Cut(message, 2 * MaxGrpcText) };
        if (problems.Count > 0)
        {
            var violations = problems.Take(MaxGrpcProblems).Select(problem =>
                new BadRequest.Types.FieldViolation { Field = problem.Field, Description = Cut(problem.Message, MaxGrpcText) });
            status.Details.Add(Any.Pack(new BadRequest { FieldViolations = { violations } }));
        }

        var exception = status.ToRpcException();
        if (Home?.Grpc is { } home)
        {
            exception.Trailers.Add(HomeTrailer, home.AbsoluteUri);
        }

        if (HttpStatus == StatusCodes.Status429TooManyRequests)
        {
            exception.Trailers.Add(Wire.RetryTrailer, "100");
        }

        return exception;
    }

    /// <summary>RFC 9457 problem details, with <c>errors</c> by field.</summary>
    public IResult ToProblem()
    {
        var extensions = new Dictionary<string, object?> { ["reason"] = Reason };
        if (Problems.Count > 0)
        {
            extensions["errors"] = Problems.GroupBy(problem => problem.Field, problem => problem.Message)
                .ToDictionary(field => field.Key, Enumerable.ToArray);
        }

        return TypedResults.Problem(Message, statusCode: HttpStatus, extensions: extensions);
    }

    private static string Summary(IReadOnlyList<InputProblem> problems) =>
        $"{(problems.Count > 0 ? problems[0] : null)}{(problems.Count > 1 ? $" (and {problems.Count - 1} more)" : "")}";

    private static string Cut(string text, int length) => text.Length <= length ? text : $"{text[..length]}...";
}

using System.Runtime.CompilerServices;
using Grpc.Core;
using Headroom.Server;

// They were released from this assembly, and the admin client needs them too.
[assembly: TypeForwardedTo(typeof(Caller))]
[assembly: TypeForwardedTo(typeof(Role))]

namespace Headroom.Server;

public static class CallerExtensions
{
    public static Caller Caller(this HttpContext http) =>
        http.Features.Get<Caller>() ?? throw new InvalidOperationException($"{http.GetEndpoint()} is anonymous, so it has no caller.");

    public static Caller Caller(this ServerCallContext context) => context.GetHttpContext().Caller();
}

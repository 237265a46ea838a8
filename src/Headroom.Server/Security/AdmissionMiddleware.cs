using Headroom.Market;
using Microsoft.AspNetCore.Http.Features;

namespace Headroom.Server;

/// <summary>The one door for gRPC and HTTP. A call is authenticated, authorised, counted and routed before its body is read.</summary>
internal sealed class AdmissionMiddleware(
    RequestDelegate next, Credentials credentials, CallerLimits limits, Homes homes, ServerOptions options)
{
    public async Task InvokeAsync(HttpContext http)
    {
        if (Access.IsAnonymous(http))
        {
            await next(http);
            return;
        }

        var caller = await credentials.IdentifyAsync(http);
        if (Access.Objection(http, caller) is { } objection)
        {
            throw new RefusalException(Refusal.Forbidden, objection);
        }

        using var place = limits.Admit(caller);
        await homes.RequireHereAsync(Access.HomeMarket(http, caller));
        if (caller.Role == Role.Participant && !RefusalMiddleware.IsGrpc(http)
            && http.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } body)
        {
            body.MaxRequestBodySize = options.Limits.MessageBytes;
        }

        http.Features.Set(caller);
        http.Response.Headers.CacheControl = "no-store";
        http.Response.Headers.XContentTypeOptions = "nosniff";
        await next(http);
    }
}

using Grpc.AspNetCore.Server;
using Microsoft.AspNetCore.Authorization;

namespace Headroom.Server;

/// <summary>
/// Who may call what. An endpoint that says nothing is closed: gRPC is for participants, HTTP reads are for staff, HTTP writes are for
/// operators, and a route without <c>{market}</c> needs a key to every market.
/// </summary>
public static class Access
{
    private enum Rule
    {
        AnyCaller,
        AnyMarket,
        Participants,
        NoStaff,
        AnyRegion,
        BrowserLogin,
    }

    /// <summary>Any valid key will do.</summary>
    public static T AllowAnyCaller<T>(this T endpoint) where T : IEndpointConventionBuilder => endpoint.WithMetadata(Rule.AnyCaller);

    /// <summary>Opens a route without <c>{market}</c> to the staff of one. The handler shows only what the caller covers.</summary>
    public static T AllowAnyMarket<T>(this T endpoint) where T : IEndpointConventionBuilder => endpoint.WithMetadata(Rule.AnyMarket);

    /// <summary>Opens a route to the market's participants: to the one named by <c>{coordinator}</c>, if the route has that.</summary>
    public static T AllowParticipants<T>(this T endpoint) where T : IEndpointConventionBuilder => endpoint.WithMetadata(Rule.Participants);

    /// <summary>Opens a route to the market's participants, and closes it to staff.</summary>
    public static T AllowOnlyParticipants<T>(this T endpoint) where T : IEndpointConventionBuilder =>
        endpoint.WithMetadata(Rule.Participants, Rule.NoStaff);

    /// <summary>Answers wherever the market is at home, because it touches no grain.</summary>
    public static T AllowAnyRegion<T>(this T endpoint) where T : IEndpointConventionBuilder => endpoint.WithMetadata(Rule.AnyRegion);

    /// <summary>
    /// For operators only, who may give their key as a browser's password. A browser resends that, so nothing here may write.
    /// </summary>
    public static T AllowBrowserLogin<T>(this T endpoint) where T : IEndpointConventionBuilder => endpoint.WithMetadata(Rule.BrowserLogin);

    public static bool IsAnonymous(HttpContext http) => http.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null;

    public static bool TakesBrowserLogin(HttpContext http) => Has(http, Rule.BrowserLogin);

    /// <summary>The market whose home must answer this call, if any.</summary>
    public static string? HomeMarket(HttpContext http, Caller caller) =>
        Has(http, Rule.AnyRegion) || Has(http, Rule.AnyCaller) ? null : IsGrpc(http) ? caller.Market : Route(http, "market");

    /// <returns>Why the caller may not make this call, or null if it may.</returns>
    public static string? Objection(HttpContext http, Caller caller)
    {
        // What matches no route, or no gRPC method, only ever gets "not found".
        if (http.GetEndpoint() is not RouteEndpoint || Route(http, "unimplementedMethod") is not null || Has(http, Rule.AnyCaller))
        {
            return null;
        }

        if (IsGrpc(http))
        {
            return caller.Role == Role.Participant ? null : "The gRPC API is for participants. Staff use the HTTP API.";
        }

        var market = Route(http, "market");
        return caller switch
        {
            _ when market is not null && !caller.Covers(market) => "This key is for another market.",
            { Role: Role.Participant } when market is null || !Has(http, Rule.Participants) => "This route is for staff.",
            { Role: Role.Participant } when Route(http, "coordinator") is { } named && MarketCall.Unescape(named) != caller.Coordinator =>
                "This key is for another coordinator.",
            { Role: not Role.Participant } when Has(http, Rule.NoStaff) => "This route is for participants.",
            { Role: Role.Auditor } when !HttpMethods.IsGet(http.Request.Method) => "An auditor only reads.",
            { Role: Role.Auditor } when TakesBrowserLogin(http) => "This route is for operators.",
            { Market: not null } when market is null && !Has(http, Rule.AnyMarket) => "This route needs a key to every market.",
            _ => null,
        };
    }

    private static bool IsGrpc(HttpContext http) => http.GetEndpoint()?.Metadata.GetMetadata<GrpcMethodMetadata>() is not null;

    private static bool Has(HttpContext http, Rule rule) => http.GetEndpoint()?.Metadata.Contains(rule) == true;

    private static string? Route(HttpContext http, string name) => http.GetRouteValue(name) as string;
}

namespace Headroom.Server.Tests;

/// <summary>Who tries a route about the coordinator alder in the market west.</summary>
internal enum Visitor
{
    NoOne,
    Forger,
    Auditor,
    Operator,
    OtherMarketsOperator,
    Alder,
    Birch,
    OtherMarketsAlder,
}

/// <summary>Who may call what, stated apart from the server's own rules. A route that is not listed here is for staff alone.</summary>
internal static class Rights
{
    /// <summary>The coordinator that it names may read it, and only staff write to it.</summary>
    private const string OwnEntries = "/coordinators/{coordinator}/entries";

    private static readonly string[] Anonymous =
        ["", "/health/live", "/health/ready", "/grpc.health.v1.*", "/console/sign-in", "/console/assets/*"];

    /// <summary>They show only the API's own description, the shipped rulebooks, and what the caller's key covers.</summary>
    private static readonly string[] AnyKey =
        ["/grpc.reflection.*", "/{documentName}/openapi.json", "/v1/caller", "/v1/rulebooks", "/console", "/console/sign-out"];

    /// <summary>Under a market. A participant may read these, and is shown only what is public or its own.</summary>
    private static readonly string[] Shared =
    [
        "", "/rulebooks", "/resources", "/days/{day}/rates", "/reserve-checks", "/runs/{run}/explanation", "/runs/{run}/price-corrections",
        "/regions/{region}", "/references",
    ];

    private static readonly string[] SharedPages =
    [
        "", "/board", "/prices", "/awards", "/statements", "/contracts", "/runs/{run}", "/runs/{run}/awards",
        "/runs/{run}/explanation",
    ];

    /// <summary>Under a market. Each is for staff and the coordinator that it names.</summary>
    private static readonly string[] Named =
    [
        "/coordinators/{coordinator}/statements*", "/coordinators/{coordinator}/invoices*", "/coordinators/{coordinator}/meters",
        "/coordinators/{coordinator}/position", "/coordinators/{coordinator}/credit",
    ];

    /// <summary>Offers are sealed, even from staff.</summary>
    private static readonly string[] ParticipantsPages = ["/offers", "/demand", "/outages", "/uploads/*"];

    public static bool IsAnonymous(string route) => Lists(Anonymous, "", route);

    public static bool TakesAnyKey(string route) => Lists(AnyKey, "", route);

    public static bool Admit(Visitor who, string verb, string route)
    {
        const string Api = "/v1/markets/{market}", Pages = "/console/markets/{market}";
        var (read, sealedFromStaff) = (verb == "GET", Lists(ParticipantsPages, Pages, route));
        var anyParticipant = sealedFromStaff || (read && (Lists(Shared, Api, route) || Lists(SharedPages, Pages, route)));
        return who switch
        {
            Visitor.NoOne or Visitor.Forger => false,
            _ when TakesAnyKey(route) => true,
            Visitor.Auditor => read && !sealedFromStaff && !route.StartsWith("/dashboard", StringComparison.Ordinal),
            Visitor.Operator or Visitor.OtherMarketsOperator when route == "/v1/markets" => read,
            Visitor.Operator => route.Contains("{market}", StringComparison.Ordinal) && !sealedFromStaff,
            Visitor.Alder => anyParticipant || Lists(Named, Api, route) || (read && route == Api + OwnEntries),
            Visitor.Birch => anyParticipant,
            _ => false,
        };
    }

    private static bool Lists(string[] routes, string under, string route) => routes.Any(listed =>
        listed.EndsWith('*') ? route.StartsWith(under + listed[..^1], StringComparison.Ordinal) : route == under + listed);
}

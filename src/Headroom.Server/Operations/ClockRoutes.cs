using Headroom.Admin;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <summary>A clock belongs to a silo and not to a market, so these need a key to every market.</summary>
internal static class ClockRoutes
{
    /// <summary>Leaves time to type and send the request.</summary>
    private static readonly TimeSpan Agreement = TimeSpan.FromMinutes(2);

    public static void MapClock(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("/v1/clock").WithTags("Operations");
        routes.MapGet("", (MarketClock clock) => clock.Read())
            .WithName("getClock").WithSummary("Reads the clocks of the silo that answers.");
        routes.MapPost("accept", AcceptAsync)
            .WithName("acceptClock").WithSummary("Vouches for a system clock that has jumped, so that gates close again.");
    }

    private static async Task<NoContent> AcceptAsync(HttpContext http, MarketClock clock, ClockMarks marks, Body<ClockAcceptance> body)
    {
        var (now, reason) = body.Value;
        var shown = clock.Read().SystemTime;
        if (string.IsNullOrWhiteSpace(reason) || reason.Any(char.IsControl))
        {
            throw new InputException("reason", "one line of text is needed, for the log of staff actions");
        }

        // What a forward jump settles cannot be unsettled, so the time must come from somewhere other than the clock in doubt.
        if ((now - shown).Duration() > Agreement)
        {
            throw new InputException("now", $"is {now:u}, and this silo's system clock shows {shown:u}. Set that clock right instead.");
        }

        await marks.AcceptAsync(shown, new StaffAction(Guid.NewGuid().ToString("N"), shown, http.Caller().Name, "accept-clock", reason));
        return TypedResults.NoContent();
    }
}

using System.Text.Json;
using Headroom.Admin;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <summary>A call to a route under <c>{market}</c>: the market's grains, and its log of what staff did.</summary>
public sealed class MarketCall(string id, HttpContext http)
{
    private const int LongestReason = 1000;

    public string Id => id;

    public Caller Caller => http.Caller();

    public DateTimeOffset Now => Service<MarketClock>().Now;

    /// <summary>The call only creates, and is refused if an id that it would add is in use.</summary>
    public bool OnlyNew => http.Request.Headers.IfNoneMatch == "*";

    public IGrainFactory Grains => Service<IGrainFactory>();

    public IMarketGrain Grain => Grains.Market(id);

    public static async ValueTask<MarketCall?> BindAsync(HttpContext http)
    {
        var id = (string)http.GetRouteValue("market")!;
        return await http.RequestServices.GetRequiredService<Homes>().FindAsync(id) is null
            ? throw new RefusalException(Refusal.NotFound, $"There is no market '{id}'.")
            : new MarketCall(id, http);
    }

    /// <summary>A reason that must be given, for an act that is logged only once it has been accepted.</summary>
    public static string Required(string? reason)
    {
        CheckReason(reason, required: true);
        return reason!;
    }

    /// <summary>An id from a path. Routing undoes every escape but that of a slash.</summary>
    public static string Unescape(string segment) => segment.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);

    /// <summary>The coordinator that a route's <c>{coordinator}</c> names. A participant is only ever itself.</summary>
    public async Task<Participant> ParticipantAsync()
    {
        var named = Caller.Role == Role.Participant ? Caller.Coordinator! : Unescape((string)http.GetRouteValue("coordinator")!);
        return (await RegisterAsync()).Coordinators.Any(coordinator => coordinator.Id == named)
            ? new Participant(id, named)
            : throw new RefusalException(Refusal.NotFound, $"There is no coordinator '{named}'.");
    }

    public Task<MarketRegister> RegisterAsync() => Grain.GetRegisterAsync();

    /// <summary>With resources and loads as they stand today.</summary>
    public async Task<MarketRegister> RegisterNowAsync() => (await RegisterAsync()).At(Now);

    /// <summary>Tells the caller, beside the answer, that what it did may not be what it meant.</summary>
    public void Warn(string? warning)
    {
        if (warning is not null)
        {
            http.Response.Headers.Append(
                AdminClient.WarningHeader, Uri.EscapeDataString(warning).Replace("%20", " ", StringComparison.Ordinal));
        }
    }

    /// <summary>Carries out routine work, which needs no reason, and logs it once it has been accepted.</summary>
    public async Task<NoContent> ChangeAsync(string action, string? reason, object detail, Func<Task> change)
    {
        CheckReason(reason, required: false);
        await change();
        await RecordAsync(action, reason, detail);
        return TypedResults.NoContent();
    }

    /// <summary>
    /// Overrules the market. The log comes first, so that no crash leaves such an act unrecorded: check it before this call.
    /// </summary>
    public async Task<NoContent> InterveneAsync(string action, string? reason, object detail, Func<Task> act)
    {
        CheckReason(reason, required: true);
        await RecordAsync(action, reason, detail);
        await act();
        return TypedResults.NoContent();
    }

    private static void CheckReason(string? reason, bool required)
    {
        if (required && string.IsNullOrWhiteSpace(reason))
        {
            throw new InputException("reason", "is required: the log keeps who did this, when and why.");
        }

        if (reason is not null && (reason.Length > LongestReason || reason.Any(char.IsControl)))
        {
            throw new InputException("reason", $"must be one line of at most {LongestReason} characters.");
        }
    }

    private Task RecordAsync(string action, string? reason, object detail) => Service<ActionLog>().RecordAsync(
        id, new StaffAction(
            Guid.NewGuid().ToString("N"), Now, Caller.Name, action, reason ?? "", JsonSerializer.Serialize(detail, AdminJson.Options)));

    private T Service<T>() where T : notnull => http.RequestServices.GetRequiredService<T>();
}

using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>Readings that came after their day's invoice, and what staff decided about them. Neither is ever changed.</summary>
public sealed class LateMeterBook(IGrainFactory grains, Archive archive, CoordinatorFeeds feeds, StaffAlerts alerts)
{
    private const string Readings = "late-meters", Decisions = "late-meters-decision";

    /// <summary>In order of day, then each coordinator's in order of arrival.</summary>
    /// <param name="day">Null is every day.</param>
    public async Task<IReadOnlyList<LateMeters>> ListAsync(string marketId, DateOnly? day)
    {
        var from = $"{day:O}";
        var until = $"{day:O}~";
        var decisions = (await archive.ListAsync(marketId, Decisions, from, until, int.MaxValue))
            .ToDictionary(entry => entry.Key, entry => StoredJson.Read<Decided>(entry.Content).State);
        return
        [
            .. (await archive.ListAsync(marketId, Readings, from, until, int.MaxValue))
                .Select(entry => StoredJson.Read<LateMeters>(entry.Content) with { State = decisions.GetValueOrDefault(entry.Key) }),
        ];
    }

    /// <summary>Readings that staff may still accept or reject, or about which they have already decided just that.</summary>
    public async Task<LateMeters> FindUndecidedAsync(string marketId, string id, LateMetersState decision)
    {
        var stored = id.Any(char.IsControl) ? null : await archive.GetAsync(marketId, Readings, Key(id));
        var late =
            StoredJson.Read<LateMeters>(stored ?? throw new RefusalException(Refusal.NotFound, $"There are no late readings '{id}'."));
        RequireSame(late, decision, await archive.GetAsync(marketId, Decisions, Key(id)));
        return late;
    }

    public async Task DecideAsync(string marketId, LateMeters late, LateMetersState decision)
    {
        Task BillAsync() => decision == LateMetersState.Accepted
            ? grains.Market(marketId).RequestBillAsync(late.Day, BillReasons.Meters, atOnce: false)
            : Task.CompletedTask;

        // First, so that a crash cannot leave them unbilled; again, in case that bill has already been made without them.
        await BillAsync();
        RequireSame(late, decision, await archive.AddAsync(marketId, Decisions, Key(late.Id), StoredJson.Write(new Decided(decision))));
        await BillAsync();
        await TellAsync(
            marketId, late, decision, decision == LateMetersState.Accepted ? "were accepted by staff" : "were rejected by staff");
    }

    /// <summary>An id is the key that the readings would have had on time, spelt so that it fits in a path.</summary>
    internal static string Key(string id) => id.Replace('.', '/');

    internal async Task AddAsync(Participant who, string key, DateOnly day, DateTimeOffset at, IReadOnlyList<MeterReading> readings)
    {
        var late = new LateMeters(key.Replace('/', '.'), who.Coordinator, day, at, readings);
        await archive.AddAsync(who.Market, Readings, key, StoredJson.Write(late));
        var text = $"'{who.Coordinator}' has sent readings for a day that is invoiced. They wait under late-meters.";
        await alerts.RaiseAsync(who.Market, new Alert(AlertKinds.LateMeters, who.Coordinator, text));
        await TellAsync(who.Market, late, LateMetersState.Waiting, "came after its invoice, and are not billed unless staff accept them");
    }

    private static void RequireSame(LateMeters late, LateMetersState decision, byte[]? stored)
    {
        if (stored is not null && StoredJson.Read<Decided>(stored).State != decision)
        {
            throw new RefusalException(
                Refusal.Conflict, $"The readings '{late.Id}' were already decided the other way. Upload the right ones to correct that.");
        }
    }

    private Task TellAsync(string marketId, LateMeters late, LateMetersState state, string what) => feeds.SendAsync(
        marketId, [late.Coordinator], $"{late.Id}/{state}", new Notice($"Your meter readings '{late.Id}' for {late.Day:O} {what}."));

    private sealed record Decided(LateMetersState State);
}

using Headroom.Storage;
using Microsoft.Extensions.Logging;

namespace Headroom.Grains;

/// <summary>What staff are told: stored for the admin API, logged, and counted for monitoring.</summary>
public sealed class StaffAlerts(Archive archive, MarketClock clock, ILogger<StaffAlerts> log)
{
    private const string Kind = "alert";

    /// <summary>Raising it again on the same day, in UTC, changes nothing.</summary>
    public async Task RaiseAsync(string marketId, Alert alert)
    {
        var now = clock.Now;
        var id = $"{DateOnly.FromDateTime(now.UtcDateTime):O}-{StoredJson.Digest($"{alert.Kind}/{alert.Subject}")}";
        if (await archive.GetAsync(marketId, Kind, id) is null)
        {
            log.Alerted(marketId, alert.Kind, id);
            Instrumentation.Alerts.Add(1, new("market", marketId), new("kind", alert.Kind));
            await archive.PutAsync(marketId, Kind, id, StoredJson.Write(alert with { Id = id, At = now }));
        }
    }

    /// <summary>Latest first.</summary>
    public async Task<IReadOnlyList<Alert>> ListAsync(string marketId, DateOnly from) =>
    [
        .. (await archive.ListAsync(marketId, Kind, $"{from:O}", limit: int.MaxValue))
            .Select(entry => StoredJson.Read<Alert>(entry.Content)).OrderByDescending(alert => alert.At),
    ];

    public async Task AcknowledgeAsync(string marketId, string id, string who)
    {
        var stored = id.Any(char.IsControl) ? null : await archive.GetAsync(marketId, Kind, id);
        var alert = StoredJson.Read<Alert>(stored ?? throw new RefusalException(Refusal.NotFound, "There is no alert with that id."));
        await archive.RewriteAsync(marketId, Kind, id, alert with { AcknowledgedBy = alert.AcknowledgedBy ?? who });
    }
}

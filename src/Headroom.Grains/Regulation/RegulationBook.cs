using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>What is kept of regulation samples, in the archive by day, unit and hour. Only the regulation grain writes it.</summary>
public sealed class RegulationBook(Archive archive)
{
    private const string Kind = "regulation-hour";

    public async Task<IReadOnlyList<SampledHour>> ReadAsync(string marketId, DateOnly day) =>
    [
        .. (await archive.ListAsync(marketId, Kind, $"{day:O}/", $"{day:O}/~", int.MaxValue))
            .Select(entry => StoredJson.Read<SampledHour>(entry.Content)),
    ];

    internal async Task<SampledHour> FindAsync(string marketId, UnitHour hour) =>
        await archive.GetAsync(marketId, Kind, Key(hour)) is { } stored ? StoredJson.Read<SampledHour>(stored) : new(hour);

    internal Task PutAsync(string marketId, SampledHour hour) => archive.RewriteAsync(marketId, Kind, Key(hour.Of), hour);

    private static string Key(UnitHour hour) => $"{hour.Day:O}/{StoredJson.Digest(hour.Resource)}/{hour.Start.ToUnixTimeSeconds()}";
}

using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>The prices that staff have corrected, by trading day. None is ever changed: a later one outranks it.</summary>
public sealed class PriceCorrections(Archive archive)
{
    private const string Kind = "price-correction";

    /// <returns>Its number among the day's corrections.</returns>
    public async Task<int> AddAsync(string marketId, DateOnly day, PriceCorrection correction)
    {
        // Of two writers who race for a number, one gets the other's document back and takes the next.
        var own = StoredJson.Write(correction);
        var number = (await ListAsync(marketId, day)).Count;
        while (!(await archive.AddAsync(marketId, Kind, $"{day:O}/{number:D8}", own)).AsSpan().SequenceEqual(own))
        {
            number++;
        }

        return number;
    }

    /// <summary>Oldest first.</summary>
    public async Task<IReadOnlyList<PriceCorrection>> ListAsync(string marketId, DateOnly day) =>
    [
        .. (await archive.ListAsync(marketId, Kind, $"{day:O}", $"{day.AddDays(1):O}", int.MaxValue))
            .Select(entry => StoredJson.Read<PriceCorrection>(entry.Content)),
    ];

    /// <summary>Those of one run's binding periods, oldest first.</summary>
    public async Task<IReadOnlyList<PriceCorrection>> ListAsync(string marketId, Run run) =>
    [
        .. (await ListAsync(marketId, run.Day))
            .Where(one => one.IsFor(run.Timeframe, run.Session) && one.Start < run.BindingEnd() && run.Start < one.End),
    ];
}

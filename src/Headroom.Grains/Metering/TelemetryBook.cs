using System.Collections.Concurrent;
using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>Samples of telemetry, kept in the archive under each trading day that they bear on.</summary>
public sealed class TelemetryBook(IGrainFactory grains, Archive archive, InvoiceBook invoices, MarketClock clock)
{
    private const string Kind = "telemetry";

    /// <summary>Enough of each market's register to tell its days, which never change.</summary>
    private readonly ConcurrentDictionary<string, MarketRegister> calendars = [];

    /// <summary>Those of a day that has been invoiced are dropped: its bill then changes only by what staff accept.</summary>
    public async Task AddAsync(string marketId, IReadOnlyList<TelemetrySample> samples)
    {
        if (samples.Count == 0)
        {
            return;
        }

        if (!calendars.TryGetValue(marketId, out var register))
        {
            calendars[marketId] = register = new() { Rulebooks = (await grains.Market(marketId).GetRegisterAsync()).Rulebooks };
        }

        var days = (from sample in samples
                    from day in TelemetryHistory.DaysOf(register, sample)
                    group sample by day).ToList();
        var thisMonth = InvoicedMonth.Of(register.DayOf(clock.Now));
        var invoiced = days.Exists(day => day.Key < thisMonth) ? await invoices.DaysAsync(marketId) : [];
        await Fan.OutAsync(days.Where(day => !invoiced.Contains(day.Key)), day =>
            archive.AddAsync(marketId, Kind, $"{day.Key:O}/{StoredJson.Fingerprint(day.ToList())}", StoredJson.Write(day.ToList())));
    }

    public async Task<IReadOnlyList<TelemetrySample>> ReadAsync(string marketId, DateOnly day) =>
    [
        .. (await archive.ListAsync(marketId, Kind, $"{day:O}/", $"{day:O}/~", int.MaxValue))
            .SelectMany(entry => StoredJson.Read<List<TelemetrySample>>(entry.Content)),
    ];
}

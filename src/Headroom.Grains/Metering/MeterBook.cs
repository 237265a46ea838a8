using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>Meter data, kept for good in the archive under each trading day that they touch.</summary>
public sealed class MeterBook(
    IGrainFactory grains, Archive archive, LateMeterBook late, InvoiceBook invoices, RunArchive runs, PriceCorrections prices,
    MarketClock clock)
{
    private const string Requests = "meter-request", Readings = "meters";

    /// <summary>
    /// Stores the readings, and has each of their days billed (again) once further ones have had time to arrive. Those of a day that has
    /// been invoiced wait for staff.
    /// </summary>
    /// <param name="byStaff">Staff sent them for the coordinator, so none waits.</param>
    /// <exception cref="InputException">Nothing is stored. Fields are named from <c>readings[INDEX]</c>.</exception>
    public async Task<Receipt> SubmitAsync(Participant who, string requestId, IReadOnlyList<MeterReading> readings, bool byStaff = false)
    {
        var request = ClientRequest.Of(requestId, readings);
        var market = grains.Market(who.Market);
        var register = await market.GetRegisterAsync();
        var sender = StoredJson.Digest(who.Coordinator);
        var requestKey = $"{sender}/{StoredJson.Digest(requestId)}";

        // The first try's answer and place in the order stand, so a late repeat cannot undo a correction that followed it.
        var first = StoredJson.Read<AnsweredRequest>(
            await archive.GetAsync(who.Market, Requests, requestKey)
            ?? await archive.AddAsync(who.Market, Requests, requestKey, StoredJson.Write(await AnswerAsync())));
        if (first.Request != request)
        {
            throw request.Reused();
        }

        await Fan.OutAsync(ByDay(register, readings), async day =>
        {
            var key = $"{day.Key:O}/{sender}/{first.Receipt.Revision:D19}";
            if (first.LateDays?.Contains(day.Key) == true)
            {
                await late.AddAsync(who, key, day.Key, first.Receipt.At, [.. day]);
                return;
            }

            await archive.AddAsync(who.Market, Readings, key, StoredJson.Write(day.ToList()));
            await market.RequestBillAsync(day.Key, BillReasons.Meters, atOnce: false);
        });
        return first.Receipt;

        async Task<AnsweredRequest> AnswerAsync()
        {
            MeterRules.Check(who, register, readings, clock.Now);
            var days = ByDay(register, readings).Select(day => day.Key).ToList();
            MeterRules.RequirePrices(register, readings, await UnclearedAsync(who.Market, register, days));
            var lateDays = byStaff ? [] : days.Intersect(await invoices.DaysAsync(who.Market)).ToList();
            var receipt = new Receipt(await grains.Coordinator(who.Market, who.Coordinator).NextSequenceAsync(), clock.Now);
            return new AnsweredRequest(request, receipt) { LateDays = lateDays.Count == 0 ? null : lateDays };
        }
    }

    /// <summary>Those that are billed. Each coordinator's are in order of arrival.</summary>
    /// <param name="coordinator">Null is all of them.</param>
    public async Task<IReadOnlyList<MeterReading>> ReadAsync(string market, DateOnly day, string? coordinator = null)
    {
        var prefix = $"{day:O}/{(coordinator is null ? "" : StoredJson.Digest(coordinator))}";
        var onTime = (await archive.ListAsync(market, Readings, prefix, $"{prefix}~", int.MaxValue))
            .Select(entry => (entry.Key, Readings: StoredJson.Read<IReadOnlyList<MeterReading>>(entry.Content)));
        var accepted = (await late.ListAsync(market, day))
            .Where(one => one.State == LateMetersState.Accepted && one.Coordinator == (coordinator ?? one.Coordinator))
            .Select(one => (Key: LateMeterBook.Key(one.Id), one.Readings));
        return [.. onTime.Concat(accepted).OrderBy(sent => sent.Key, StringComparer.Ordinal).SelectMany(sent => sent.Readings)];
    }

    private static IEnumerable<IGrouping<DateOnly, MeterReading>> ByDay(MarketRegister register, IEnumerable<MeterReading> readings) =>
        from reading in readings
        from day in register.DaysOf(reading.Start, reading.End)
        group reading by day;

    /// <summary>Those days on which no run has settled or is under way, with the prices that staff have entered for them.</summary>
    private async Task<Dictionary<DateOnly, IReadOnlyList<PriceCorrection>>> UnclearedAsync(
        string marketId, MarketRegister register, List<DateOnly> days)
    {
        var uncleared = new Dictionary<DateOnly, IReadOnlyList<PriceCorrection>>();
        foreach (var date in days)
        {
            var day = register.RulebookOn(date).Day(date);
            var isCleared = (await runs.FindReportAsync(marketId, Run.IdOf(Timeframe.DayAhead, day.Start)))?.State == RunState.Settled
                || (await grains.Market(marketId).GetCalendarAsync()).Live
                    .Any(live => live.Run.Start < day.End && day.Start < live.Run.BindingEnd())
                || (await runs.ListSettledAsync(marketId, day.Start, day.End)).Count > 0;
            if (!isCleared)
            {
                uncleared[date] = await prices.ListAsync(marketId, date);
            }
        }

        return uncleared;
    }

    private sealed record AnsweredRequest(ClientRequest Request, Receipt Receipt)
    {
        /// <summary>Those of its days that had been invoiced.</summary>
        public IReadOnlyList<DateOnly>? LateDays { get; init; }
    }
}

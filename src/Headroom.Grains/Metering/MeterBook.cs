using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>Meter data, kept for good in the archive under each trading day that they touch.</summary>
public sealed class MeterBook(IGrainFactory grains, Archive archive, MarketClock clock)
{
    private const string Requests = "meter-request", Readings = "meters";

    /// <summary>Stores the readings, and has each of their days billed (again) once further ones have had time to arrive.</summary>
    /// <exception cref="InputException">Nothing is stored. Fields are named from <c>readings[INDEX]</c>.</exception>
    public async Task<Receipt> SubmitAsync(Participant who, string requestId, IReadOnlyList<MeterReading> readings)
    {
        var request = ClientRequest.Of(requestId, readings);
        var market = grains.Market(who.Market);
        var register = await market.GetRegisterAsync();
        MeterRules.Check(who, register, readings, clock.Now);

        // The first try's place in the order stands, so a late repeat cannot undo a correction that followed it.
        var sender = StoredJson.Digest(who.Coordinator);
        var own = new AnsweredRequest(request, new(await grains.Coordinator(who.Market, who.Coordinator).NextSequenceAsync(), clock.Now));
        var first = StoredJson.Read<AnsweredRequest>(
            await archive.AddAsync(who.Market, Requests, $"{sender}/{StoredJson.Digest(requestId)}", StoredJson.Write(own)));
        if (first.Request != request)
        {
            throw request.Reused();
        }

        var days = from reading in readings
                   from day in register.DaysOf(reading.Start, reading.End)
                   group reading by day;
        await Fan.OutAsync(days, async day =>
        {
            await archive.AddAsync(
                who.Market, Readings, $"{day.Key:O}/{sender}/{first.Receipt.Revision:D19}", StoredJson.Write(day.ToList()));
            await market.RequestBillAsync(day.Key, BillReasons.Meters, atOnce: false);
        });
        return first.Receipt;
    }

    /// <summary>Each coordinator's are in order of arrival.</summary>
    /// <param name="coordinator">Null is all of them.</param>
    public async Task<IReadOnlyList<MeterReading>> ReadAsync(string market, DateOnly day, string? coordinator = null)
    {
        var prefix = $"{day:O}/{(coordinator is null ? "" : StoredJson.Digest(coordinator))}";
        var entries = await archive.ListAsync(market, Readings, prefix, $"{prefix}~", int.MaxValue);
        return [.. entries.SelectMany(entry => StoredJson.Read<List<MeterReading>>(entry.Content))];
    }

    private sealed record AnsweredRequest(ClientRequest Request, Receipt Receipt);
}

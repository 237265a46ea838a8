using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

/// <summary>Reads the parts that many requests share.</summary>
internal static class Requests
{
    public static Participant Participant(this ServerCallContext context) => new(context.Caller().Market!, context.Caller().Coordinator!);

    /// <summary>Reads a request with a fresh list of problems, and refuses it if there are any.</summary>
    public static T Read<T>(Func<FieldChecks, T> read)
    {
        var check = new FieldChecks([], Periods: 1);
        var value = read(check);
        check.ThrowIfAny();
        return value;
    }

    public static DateTimeOffset Time(this FieldChecks check, string field, Timestamp? time)
    {
        const long FirstSecond = -62_135_596_800, LastSecond = 253_402_300_799;
        if (time is { Seconds: >= FirstSecond and <= LastSecond, Nanos: >= 0 and < 1_000_000_000 })
        {
            check.Instant(field, time.ToDateTimeOffset());
            return time.ToDateTimeOffset();
        }

        check.Refuse(field, time is null ? "is required." : $"{time.Seconds} seconds and {time.Nanos} nanoseconds is not a valid time.");
        return default;
    }

    public static DateOnly Day(string field, string text) => Read(check =>
    {
        var valid = DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var day);
        check.Require(valid, field, $"'{text}' is not a date such as 2026-03-08.");
        check.Date(field, valid ? day : null);
        return day;
    });

    /// <returns>Its first day.</returns>
    public static DateOnly Month(string field, string text) =>
        DateOnly.TryParseExact(text, "yyyy-MM", CultureInfo.InvariantCulture, DateTimeStyles.None, out var first)
            ? Day(field, $"{first:O}")
            : throw new InputException(field, $"'{text}' is not a month such as 2026-03.");

    /// <summary>Names an invoice: by its month, or by the first day of its week.</summary>
    public static (DateOnly Month, DateOnly? Week) InvoicePeriod(string field, string text) =>
        text.Count(letter => letter == '-') == 2 && Day(field, text) is var week
            ? (InvoicedMonth.Of(week), week)
            : (Month(field, text), null);

    public static Timeframe Timeframe(this FieldChecks check, string field, V1.Timeframe timeframe)
    {
        check.Require(
            timeframe is V1.Timeframe.DayAhead or V1.Timeframe.HourAhead or V1.Timeframe.RealTime,
            field,
            $"{(int)timeframe} is not day-ahead, hour-ahead or real time.");
        return (Timeframe)(timeframe - 1);
    }

    /// <summary>A map has no order on the wire, and a repeated request must read the same as the first.</summary>
    public static Dictionary<string, TRead> InKeyOrder<T, TRead>(this IDictionary<string, T> map, Func<T, TRead> read) =>
        map.OrderBy(entry => entry.Key, StringComparer.Ordinal).ToDictionary(entry => entry.Key, entry => read(entry.Value));
}

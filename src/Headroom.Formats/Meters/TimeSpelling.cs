using System.Globalization;
using System.Text.RegularExpressions;

namespace Headroom.Formats;

/// <summary>Reads the times of one file, as people, spreadsheets and data loggers write them.</summary>
internal sealed partial class TimeSpelling
{
    /// <summary>A spreadsheet counts days from the end of 1899. These are in 1954 and 2119.</summary>
    private const double FirstSerial = 20_000, LastSerial = 80_000;

    private const int SecondsInDay = 86_400;

    private static readonly string[] Times =
        ["'T'H:mm:ss.FFFFFFF", " H:mm:ss.FFFFFFF", "'T'H:mm", " H:mm", " h:mm:ss tt", " h:mm tt", " h tt", ""];

    private static readonly string[] Plain =
        Spellings("yyyy-M-d", "yyyy/M/d", "d.M.yyyy", "d-MMM-yyyy", "d MMM yyyy", "MMM d, yyyy", "d-MMM-yy", "d MMMM yyyy", "MMMM d, yyyy");

    private static readonly string[] Compact =
        ["yyyyMMdd'T'HHmmssK", "yyyyMMdd'T'HHmmK", "yyyyMMdd H:mm:ssK", "yyyyMMdd H:mmK", "yyyyMMdd"];

    // 03/04/2026 is March to some and April to others, so it is read only if a date such as 15/04/2026 shows which.
    private string[][] orders = [Spellings("d/M/yyyy", "d/M/yy", "d-M-yyyy"), Spellings("M/d/yyyy", "M/d/yy", "M-d-yyyy")];

    /// <summary>A time of day with no date: 22:02, 10:02 PM, or a spreadsheet's fraction of a day.</summary>
    public static bool IsTimeOfDay(string text) => TimeOfDay().IsMatch(text);

    /// <summary>Looks through the file's dates for one that shows whether the day or the month comes first.</summary>
    public void Learn(IEnumerable<string> texts)
    {
        var dates = texts.Select(text => text.Split(' ')[0]).Distinct().Where(date => YearLast().IsMatch(date));
        foreach (var date in dates.TakeWhile(_ => orders.Length > 1))
        {
            InEitherOrder(date);
        }
    }

    /// <summary>Its kind is UTC if the text has an offset.</summary>
    /// <param name="date">From a column of its own, or empty. It is used if the text is only a time of day.</param>
    /// <exception cref="FormatException">Says what is wrong with the text, which it does not repeat.</exception>
    public DateTime Read(string text, string date)
    {
        if (!IsTimeOfDay(text))
        {
            return Read(text);
        }

        if (date.Length == 0)
        {
            throw new FormatException("is a time of day with no date. Write the date before it, or in a column named 'date'.");
        }

        var day = Read(date).Date;
        return text is "1.00:00:00" or "1900-01-01T00:00:00" ? day.AddDays(1)
            : Serial().IsMatch(text) ? day.Add(Elapsed(text))
            : Read(string.Create(CultureInfo.InvariantCulture, $"{day:yyyy-MM-dd} {text}"));
    }

    private static string[] Spellings(params string[] dates) => [.. dates.SelectMany(date => Times.Select(time => $"{date}{time}K"))];

    private static DateTime? Parse(string text, string[] spellings) =>
        DateTime.TryParseExact(
            text, spellings, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal | DateTimeStyles.AllowWhiteSpaces, out var time)
        && time.Year is > 1900 and < 3000 ? time : null;

    /// <summary>Seconds or milliseconds since 1970, or a spreadsheet's days.</summary>
    private static DateTime? Counted(string text)
    {
        if (text.Length is 10 or 13 && text[0] is '1' or '2' && long.TryParse(text, NumberStyles.None, null, out var count))
        {
            return DateTime.UnixEpoch.AddMilliseconds(text.Length == 10 ? count * 1000 : count);
        }

        return Serial().IsMatch(text) && Elapsed(text) is { TotalDays: >= FirstSerial and <= LastSerial } elapsed
            ? DateTime.FromOADate(0).Add(elapsed)
            : null;
    }

    /// <summary>Days, to the minute where their decimals could be a rounding of one, and otherwise to the second.</summary>
    private static TimeSpan Elapsed(string days)
    {
        var seconds = double.Parse(days.Replace(',', '.'), CultureInfo.InvariantCulture) * SecondsInDay;
        var decimals = days.AsSpan().IndexOfAny('.', ',') is >= 0 and var mark ? days.Length - mark - 1 : 0;
        var roundingSeconds = SecondsInDay * Math.Pow(10, -decimals) / 2;
        var onTheMinute = Math.Round(seconds / 60) * 60;
        var missSeconds = Math.Abs(seconds - onTheMinute);
        return roundingSeconds > 30 && missSeconds > 0.5
            ? throw new FormatException("is a count of days with too few decimals to tell the minute. Save the column as a date and time.")
            : TimeSpan.FromSeconds(missSeconds <= roundingSeconds ? onTheMinute : Math.Round(seconds));
    }

    // A workbook gives the last two for a cell that shows 24:00.
    [GeneratedRegex(@"^(?:[0-9]{1,2}(?::[0-9]{2}|\s?[AaPp][Mm]$)|(?:0(?:[.,][0-9]+)?|1\.00:00:00|1900-01-01T00:00:00)$)")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(@"^[0-9]{1,5}(?:[.,][0-9]{1,20})?$")]
    private static partial Regex Serial();

    [GeneratedRegex(@"^[0-9]{1,2}[/-][0-9]{1,2}[/-][0-9]{2,4}$")]
    private static partial Regex YearLast();

    [GeneratedRegex(@"(?<=[ T])24(?=:00(?::00(?:\.0+)?)?(?![0-9:.]))")]
    private static partial Regex Hour24();

    [GeneratedRegex(@" ?(?:UTC|GMT)$")]
    private static partial Regex NamedUtc();

    private DateTime Read(string text)
    {
        if (Hour24().IsMatch(text))
        {
            return Read(Hour24().Replace(text, "00")).AddDays(1);
        }

        text = NamedUtc().Replace(text, "Z");
        return Counted(text) ?? Parse(text, Plain) ?? Parse(text, Compact) ?? InEitherOrder(text) switch
        {
            [var only] => only,
            [var one, var other] => throw new FormatException(string.Create(
                CultureInfo.InvariantCulture,
                $"could be {one:d MMMM} or {other:d MMMM}, and no other date in the file shows which. Put the year first.")),
            _ => throw new FormatException("is not a date and time. Write it as 2026-03-04 15:30, or with an offset such as -06:00."),
        };
    }

    private List<DateTime> InEitherOrder(string text)
    {
        var fitting = Array.FindAll(orders, order => Parse(text, order) is not null);
        orders = fitting.Length > 0 ? fitting : orders;
        return [.. fitting.Select(order => Parse(text, order)!.Value).Distinct()];
    }
}

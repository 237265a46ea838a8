using System.Globalization;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// One line of a RAW file. Commas or blanks part its fields, text may be quoted, and a slash starts a comment. A field that is empty, or
/// that lies past the end of the line, takes its default. Fields are counted from 1.
/// </summary>
internal sealed class RawRecord
{
    private const int MostQuoted = 40;

    private readonly List<string> fields = [];

    public RawRecord(string text, int line)
    {
        Line = line;
        var rest = text.AsSpan().Trim();
        while (!rest.IsEmpty && rest[0] != '/')
        {
            var quoted = rest[0] is '\'' or '"';
            var length = quoted ? QuotedLength(rest) : rest.IndexOfAny(", \t/") is >= 0 and var end ? end : rest.Length;
            fields.Add((quoted ? rest[1..(length - 1)].Trim() : rest[..length]).ToString());
            rest = rest[length..].TrimStart();
            rest = rest.StartsWith(',') ? rest[1..].TrimStart() : rest;
        }

        Comment = rest.ToString();
        EndsFile = text.AsSpan().TrimStart() is ['Q' or 'q', ..] && fields is ["Q" or "q"];
        EndsSection = text.AsSpan().TrimStart() is ['0', ..] && fields is ["0"] or ["0", ""];
    }

    public int Line { get; }

    public int Count => fields.Count;

    public string Comment { get; }

    public bool EndsSection { get; }

    public bool EndsFile { get; }

    public string Text(int field, string fallback = "") => field <= Count && fields[field - 1] is [_, ..] text ? text : fallback;

    /// <param name="fallback">Null for a field that must be there.</param>
    public double Number(int field, string name, double? fallback = 0)
    {
        var text = Text(field);
        if (text.Length == 0)
        {
            return fallback ?? throw Refuse($"{name} (field {field}) is missing, and has no default.");
        }

        // Fortran may write an exponent with a D.
        return double.TryParse(text.Replace('D', 'E').Replace('d', 'e'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value)
            ? value
            : throw Refuse($"{name} (field {field}) is «{text[..Math.Min(text.Length, MostQuoted)]}», which must be a number.");
    }

    public double Positive(int field, string name, double? fallback) => Number(field, name, fallback) is > 0 and var value
        ? value
        : throw Refuse($"{name} (field {field}) must be above 0.");

    public int Whole(int field, string name, int? fallback = 0, int least = -int.MaxValue, int most = int.MaxValue)
    {
        var value = Number(field, name, fallback);
        var range = most == int.MaxValue ? "" : $" from {least} to {most}";
        return double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw Refuse($"{name} (field {field}) is {Text(field)}, which must be a whole number{range}.");
    }

    /// <summary>1 is in service, and the default.</summary>
    public bool Status(int field) => Whole(field, "the status", 1, least: 0, most: 1) == 1;

    public InputException Refuse(string message) => new($"line {Line}", message);

    private int QuotedLength(ReadOnlySpan<char> text)
    {
        // A name may hold an apostrophe, so only one that ends the field closes it.
        for (var at = 1; at < text.Length; at++)
        {
            if (text[at] == text[0] && (at + 1 == text.Length || text[at + 1] is ',' or ' ' or '\t' or '/'))
            {
                return at + 1;
            }
        }

        throw Refuse("a quotation is not closed.");
    }
}

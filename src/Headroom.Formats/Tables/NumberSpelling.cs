using System.Globalization;
using System.Text.RegularExpressions;

namespace Headroom.Formats;

/// <summary>
/// Reads a table's numbers with either decimal mark and with thousands separators. A figure such as 1,234 reads both ways: the table's
/// other figures decide, and without them it is refused.
/// </summary>
/// <param name="separator">Between the cells; null for a workbook.</param>
internal sealed partial class NumberSpelling(IEnumerable<string> cells, char? separator)
{
    private readonly Lazy<char?> decimalMark = new(() => TableMark(cells, separator));

    /// <summary>A name that is a number, which some tools save as 101.0.</summary>
    public static string AsName(string text) =>
        text.Split('.', ',') is [[_, ..] whole, "0" or "00"] && whole.All(char.IsAsciiDigit) ? whole : text;

    public bool TryParse(string text, out double value, out string? fault)
    {
        text = Plain(text);
        var (withPoint, withComma) = (Parse(text, '.', ','), text.AsSpan().ContainsAny('.', ',') ? Parse(text, ',', '.') : null);
        var twoWays = withPoint is not null && withComma is not null;
        var parsed = !twoWays ? withPoint ?? withComma
            : separator is null && text.Contains('.') ? withPoint
            : decimalMark.Value switch { '.' => withPoint, ',' => withComma, _ => null };
        fault = parsed is not null ? null
            : twoWays ? $"could be {withPoint} or {withComma}. Write it without thousands separators, or with another number of decimals."
            : "is not a finite number.";
        value = parsed ?? 0;
        return fault is null;
    }

    /// <summary>The figure in $25.25 or 25,25 €, in accountants' ($5.00) for −5, or in their "$ -" for 0.</summary>
    public static string WithoutCurrency(string text)
    {
        if (Money().Match(Plain(text)) is not { Success: true, Groups: var parts })
        {
            return text;
        }

        var figure = parts["figure"].Value;
        var sign = parts["minus"].Success ? "-" : "";

        // Dollars and pounds are written with a decimal point, so $1,200 has one reading.
        var isGrouped = text.AsSpan().ContainsAny('$', '£') && Thousands().IsMatch(figure);
        return figure == "-" ? "0" : sign + (isGrouped ? figure.Replace(",", "", StringComparison.Ordinal) : figure);
    }

    [GeneratedRegex("""
        ^(?: (?<minus>-)?[$€£]\ *(?<figure>[0-9.][0-9.,'\ ]*) | [$€£]\ *(?<figure>-(?:[0-9.][0-9.,'\ ]*)?)
           | (?<figure>-?[0-9.][0-9.,'\ ]*?)\ ?[$€£] | (?:[$€£]\ *\(|\([$€£]?)(?<minus>)(?<figure>[0-9.][0-9.,'\ ]*)\) )$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Money();

    [GeneratedRegex("^-?[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex Thousands();

    private static char? TableMark(IEnumerable<string> cells, char? separator)
    {
        bool point = false, comma = false, bareComma = false;
        foreach (var cell in cells.Where(cell => cell.AsSpan().ContainsAny('.', ',')).Select(WithoutCurrency).Select(Plain))
        {
            var (withPoint, withComma) = (Parse(cell, '.', ',') is not null, Parse(cell, ',', '.') is not null);
            point |= withPoint && !withComma;
            comma |= withComma && !withPoint;
            bareComma |= withComma && withPoint && cell.Contains(',');
        }

        // Commas between cells go with decimal points, unless a quoted figure says otherwise.
        return point != comma ? (point ? '.' : ',') : !point && !bareComma && separator == ',' ? '.' : null;
    }

    private static string Plain(string text) =>
        text.Replace('\u2212', '-').Replace('\u00a0', ' ').Replace('\u202f', ' ').Replace('\u2019', '\'');

    private static double? Parse(string text, char mark, char grouping)
    {
        var end = text.IndexOf(mark) is >= 0 and var at ? at : text.Length;
        if (text.AsSpan(0, end).ContainsAny(grouping, ' ', '\''))
        {
            var groups = text[..end].Split(grouping, ' ', '\'');
            var first = groups[0].TrimStart('-', '+');
            if (first.Length is 0 or > 3 || first[0] == '0'
                || groups.Skip(1).Any(group => group.Length != 3 || !group.All(char.IsAsciiDigit)))
            {
                return null;
            }

            text = string.Concat(groups) + text[end..];
        }

        return !text.Contains(grouping)
            && double.TryParse(text.Replace(mark, '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value) ? value : null;
    }
}

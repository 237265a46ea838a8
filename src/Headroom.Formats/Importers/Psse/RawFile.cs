using System.Text.RegularExpressions;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>The lines of a PSS/E RAW file: a heading, two lines of title, and sections in a fixed order, each ended by a 0.</summary>
internal sealed partial class RawFile
{
    private const int FirstVersion = 33;
    private const int LastVersion = 35;

    private readonly string[] lines;
    private int next;
    private bool ended;

    public RawFile(string text)
    {
        lines = text.Replace('\u00A0', ' ').ReplaceLineEndings("\n").Split('\n');
        var heading = Next()!;
        if (heading.Whole(1, "IC") != 0)
        {
            throw heading.Refuse("IC is not 0, so the file holds changes to another case. Save the whole case as RAW.");
        }

        BaseMva = heading.Positive(2, "SBASE", 100);
        Version = heading.Whole(3, "REV");
        if (Version is < FirstVersion or > LastVersion)
        {
            throw heading.Refuse(
                $"this PSS/E RAW file {(Version == 0 ? "names no version" : $"is version {Version}")}. "
                + $"Versions {FirstVersion} to {LastVersion} are read: save it as one of those.");
        }

        Title = string.Join(' ', lines.Skip(next).Take(2).SelectMany(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)));
        next += 2;

        // Solution settings come first in later versions, each line led by a word.
        var start = next;
        var first = Next();
        next = start;
        if (Version > FirstVersion && first is not null && (first.EndsSection || first.Text(1) is [>= 'A' and <= 'z', ..]))
        {
            _ = Section("system-wide").Count();
        }
    }

    public int Version { get; }

    public double BaseMva { get; }

    public string Title { get; }

    /// <summary>What followed the 0 that ended the last section. Most programs name the next section there.</summary>
    public string LastComment { get; private set; } = "";

    /// <summary>The file stopped between two sections, with no Q.</summary>
    public string? StopsBefore { get; private set; }

    public static bool Recognises(string text) => Heading().IsMatch(text.AsSpan(0, Math.Min(text.Length, 4_096)));

    /// <summary>The first line of each record. Take a record's further lines with <see cref="Continuation"/>.</summary>
    public IEnumerable<RawRecord> Section(string name)
    {
        for (var count = 0; !ended; count++)
        {
            var record = Next();
            if (record is null && count > 0)
            {
                throw new InputException($"line {lines.Length}", $"the file ends within its {name} data, so it was cut short.");
            }

            ended = record is null || record.EndsFile;
            StopsBefore = record is null ? name : null;
            if (ended || record!.EndsSection)
            {
                LastComment = record?.Comment ?? "";
                yield break;
            }

            yield return count < CaseLimits.ListLength
                ? record
                : throw record.Refuse($"the {name} data has more than the limit of {CaseLimits.ListLength} records.");
        }
    }

    /// <summary>The next line of a record. It may begin with 0, or be blank, which leaves every field at its default.</summary>
    public RawRecord Continuation(RawRecord first) => Next(skipBlank: false) is { EndsFile: false } record
        ? record
        : throw first.Refuse("the file ends within the record that starts here.");

    [GeneratedRegex(@"\A\s*(?>@![^\r\n]*\s+)*([01]?[ \t]*,|[01][ \t])[ \t]*(\d[\d.]*([eE][+-]?\d+)?[,\s/]|,[ \t]*\d\d\b)")]
    private static partial Regex Heading();

    private RawRecord? Next(bool skipBlank = true)
    {
        while (next < lines.Length)
        {
            var text = lines[next++];
            if (!text.AsSpan().TrimStart().StartsWith("@!") && new RawRecord(text, next) is var record && (record.Count > 0 || !skipBlank))
            {
                return record;
            }
        }

        return null;
    }
}

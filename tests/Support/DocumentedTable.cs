using System.Globalization;

namespace Headroom.Tests.Support;

/// <summary>The first table under a heading of the docs, which a test takes as its expected result.</summary>
internal static class DocumentedTable
{
    /// <returns>The cells of each row below the header.</returns>
    public static List<string[]> Rows(string page, string heading)
    {
        List<string[]> rows =
        [
            .. File.ReadLines(Path.Join(Paths.Repository, "docs", page)).SkipWhile(line => line != $"### {heading}")
                .SkipWhile(line => !line.StartsWith('|')).TakeWhile(line => line.StartsWith('|')).Skip(2)
                .Select(line => line.Split('|', StringSplitOptions.TrimEntries)[1..^1]),
        ];
        Assert.NotEmpty(rows);
        return rows;
    }

    public static double Figure(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}

using System.Globalization;
using System.Text.Json;
using Headroom.Market;

namespace Headroom.Tests.Support;

/// <summary>A table of ledger lines in the docs, which is what a worked example expects.</summary>
internal static class BillTable
{
    /// <param name="whole">False when the table lists only some of the charges.</param>
    public static void AssertLists(string page, string heading, IReadOnlyList<LedgerLine> lines, bool whole = true)
    {
        var rows = File.ReadLines(Path.Combine(Paths.Repository, "docs", page))
            .SkipWhile(line => line != $"### {heading}").SkipWhile(line => !line.StartsWith("| Party", StringComparison.Ordinal)).Skip(2)
            .TakeWhile(line => line.StartsWith('|'))
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries)[1..^1])
            .ToList();
        var shown = lines.Where(line => line.Amount != 0 && (whole || rows.Exists(row => row[1] == line.Charge)));
        var actual = shown.Select(line => string.Join('|',
            line.Party.IsAccount ? "operator" : line.Party.Id,
            line.Charge,
            JsonNamingPolicy.CamelCase.ConvertName(line.Stage.ToString()),
            string.Join(' ', new[] { line.Subject, line.Product, line.Detail }.Where(word => word.Length > 0)),
            line.Quantity.ToString("0.#########", CultureInfo.InvariantCulture),
            line.Price.ToString("0.#########", CultureInfo.InvariantCulture),
            line.Amount.ToString(CultureInfo.InvariantCulture)));

        Assert.NotEmpty(rows);
        Assert.Equal(string.Join('\n', rows.Select(row => string.Join('|', row)).Order()), string.Join('\n', actual.Order()));
        Assert.Equal(0, lines.Sum(line => line.Amount));
    }
}

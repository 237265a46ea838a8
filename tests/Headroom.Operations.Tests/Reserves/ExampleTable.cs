using System.Globalization;

namespace Headroom.Operations.Tests;

/// <summary>The first table under a heading of the docs, as the figures that an example must give.</summary>
internal static class ExampleTable
{
    /// <summary>The label of each row → the cells after it that are figures.</summary>
    public static Dictionary<string, double[]> Under(string page, string heading) =>
        File.ReadLines(Path.Combine(Paths.Repository, "docs", $"{page}.md"))
            .SkipWhile(line => !line.StartsWith('#') || line.TrimStart('#', ' ') != heading)
            .SkipWhile(line => !line.StartsWith('|'))
            .TakeWhile(line => line.StartsWith('|'))
            .Skip(2)
            .Select(line => line.Trim('|').Split('|', StringSplitOptions.TrimEntries))
            .ToDictionary(cells => cells[0], cells => cells.Skip(1).Select(Figure).OfType<double>().ToArray());

    /// <param name="name">Under examples/cases, without its extension.</param>
    public static MarketCase ExampleCase(string name) =>
        StoredJson.Read<MarketCase>(File.ReadAllBytes(Path.Combine(Paths.Examples, "cases", $"{name}.json")));

    public static double[] ToCents(params double[] figures) => Array.ConvertAll(figures, figure => Math.Round(figure, 2) + 0.0);

    private static double? Figure(string cell) =>
        double.TryParse(cell.Replace("$", "").Replace('−', '-'), NumberStyles.Number, CultureInfo.InvariantCulture, out var figure)
            ? figure
            : null;
}

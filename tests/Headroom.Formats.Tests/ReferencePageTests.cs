using Headroom.Market;

namespace Headroom.Formats.Tests;

public class ReferencePageTests
{
    private static readonly string CaseFormat = Page("case-format");

    [Theory]
    [InlineData(typeof(MarketCase))]
    [InlineData(typeof(MarketResult))]
    public void Every_field_is_described(Type root)
    {
        var described =
            (CaseFormat + Page("merit-order") + Page("constraints") + Page("power-flow") + Page("mitigation"))
                .Split('`').Where((_, index) => index % 2 == 1)
                .SelectMany(code => code.Split('.', '['));

        Assert.Empty(Fields(root, []).Except(described));
    }

    // 80 × 20, then 100 × 20 + 50 × 55, and 10 MW of spin at $4 in each hour.
    [Fact]
    public void The_example_case_clears() =>
        Assert.Equal(6430, Imported.From(CaseFormat.Split("```json")[1].Split("```")[0]).Case.Clear().Cost, 0.001);

    [Theory]
    [InlineData("offers.csv")]
    [InlineData("demand.csv")]
    public void The_uploads_are_shown_as_they_are(string file) =>
        Assert.Contains(File.ReadAllText(Path.Join(Paths.Examples, "uploads", file)), Page("uploads"), StringComparison.Ordinal);

    private static string Page(string name) => File.ReadAllText(Path.Join(Paths.Repository, "docs", $"{name}.md"));

    private static List<string> Fields(Type type, HashSet<Type> seen) =>
        type.IsGenericType ? Fields(type.GenericTypeArguments[^1], seen)
        : type.IsValueType || type == typeof(string) || !seen.Add(type) ? []
        : [.. RecordShape.Of(type).Fields.SelectMany(field => Fields(field.Property.PropertyType, seen).Prepend(field.Name))];
}

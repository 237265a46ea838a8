using System.Text.RegularExpressions;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// The columns of a table of offers. Each is a field of a case's resource, with a step's number behind it or a product in front.
/// </summary>
internal static partial class OfferColumns
{
    public const string Resource = "resource";
    public const string FixedOnline = "fixedOnline";

    /// <summary>Staff register these, so an offer does not state them.</summary>
    private static readonly string[] Registered = ["virtual", "costBased"];

    private static readonly Type[] Plain =
        [typeof(Series), typeof(Series?), typeof(double), typeof(double?), typeof(int?), typeof(bool)];

    /// <summary>The fields of a record that fit in one cell.</summary>
    public static IEnumerable<RecordShape.Field> FieldsOf<T>() =>
        RecordShape.Of(typeof(T)).Fields.Where(field => Plain.Contains(field.Property.PropertyType) && !Registered.Contains(field.Name));

    public static string OfProduct(string product, string field) => product + Capitalised(field);

    public static string OfStep(int index, string field) => $"{field}{index + 1}";

    public static string OfTier(int index, string field) => $"startup{Capitalised(field)}{index + 1}";

    /// <summary>The column of a field such as <c>energy[1].price</c> or <c>reserves.spin</c>.</summary>
    public static string Of(string path) => FieldPath().Match(path).Groups switch
    {
        var found when found["step"].Success => OfStep(int.Parse(found["step"].ValueSpan, provider: null), found["field"].Value),
        var found when found["tier"].Success => OfTier(int.Parse(found["tier"].ValueSpan, provider: null), found["field"].Value),
        var found when found["product"].Success => OfProduct(found["product"].Value, found["field"].Success ? found["field"].Value : "mw"),
        _ => path.Split('.')[^1],
    };

    /// <summary>A misspelt column would drop part of an offer, so every one must be known.</summary>
    public static void Check(Table table, IReadOnlyList<string> products)
    {
        var numbers = Enumerable.Range(0, table.Headings.Count).ToList();
        table.RefuseOtherColumns(
            [
                Resource, PeriodRows.Period, FixedOnline,
                .. FieldsOf<Resource>().Concat(FieldsOf<Commitment>()).Concat(FieldsOf<EnergyStore>()).Select(field => field.Name),
                .. products.SelectMany(product => FieldsOf<ReserveOffer>().Select(field => OfProduct(product, field.Name))),
                .. numbers.SelectMany(index => FieldsOf<EnergyStep>().Select(field => OfStep(index, field.Name))),
                .. numbers.SelectMany(index => FieldsOf<StartupTier>().Select(field => OfTier(index, field.Name))),
            ],
            "Columns are a resource's fields (maxMw, startupCost), its steps (upToMw1, price1) "
            + $"and its reserves ({string.Join(", ", products.Select(product => $"{product}Mw, {product}Price"))}).",
            PeriodRows.Hint);
    }

    private static string Capitalised(string field) => char.ToUpperInvariant(field[0]) + field[1..];

    [GeneratedRegex("""
        ^(?: energy\[(?<step>[0-9]{1,6})\]\.(?<field>\w+)
           | commitment\.startupTiers\[(?<tier>[0-9]{1,6})\]\.(?<field>\w+)
           | reserves\.(?<product>.+?)(?:\.(?<field>mw|price|selfProvidedMw|energyPrice))? )$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex FieldPath();
}

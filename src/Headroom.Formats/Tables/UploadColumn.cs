using System.Text.RegularExpressions;

namespace Headroom.Formats;

/// <summary>What a heading means, where people write units in it: <c>Max (kW)</c> is maxMw, and <c>price1 ($/MWh)</c> is price1.</summary>
/// <param name="PerMega">What its figures are divided by.</param>
internal sealed partial record UploadColumn(string Key, double PerMega = 1)
{
    public bool IsMoney => Key.Contains("PRICE", StringComparison.Ordinal) || Key.Contains("COST", StringComparison.Ordinal);

    /// <summary>A unit that contradicts the name, or that is not known, stays in the key. The column is then not recognised.</summary>
    public static UploadColumn Of(string heading)
    {
        if (Noted().Match(heading) is { Success: true, Groups: var parts })
        {
            var named = InMega(parts["name"].Value);
            if (named.IsIn(parts["unit"].Value.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant()))
            {
                return named;
            }
        }

        return InMega(heading);
    }

    private static UploadColumn InMega(string heading) =>
        PowerUnit.In(heading) is { } unit ? new(Table.Key(unit.InMega(heading)), unit.PerMega) : new(Table.Key(heading));

    [GeneratedRegex(@"^(?<name>[^(\[]+)[(\[](?<unit>[^()\[\]]+)[)\]]$")]
    private static partial Regex Noted();

    [GeneratedRegex(@"^(?:[$€£]|USD|EUR|GBP)(?:/(?:MWH|MW|MW/H|MW-H|H|HR|START))?$")]
    private static partial Regex Money();

    /// <summary>Whether a unit only repeats what the name already says.</summary>
    private bool IsIn(string unit) => PerMega == 1 && unit switch
    {
        "MWH" => Key.Contains("MWH", StringComparison.Ordinal),
        "MW" => Key.Contains("MW", StringComparison.Ordinal) && !Key.Contains("MWH", StringComparison.Ordinal),
        "MW/MIN" => Key.EndsWith("MWPERMINUTE", StringComparison.Ordinal),
        "H" => Key.Contains("HOURS", StringComparison.Ordinal),
        "MIN" => Key.EndsWith("MINUTES", StringComparison.Ordinal),
        _ => IsMoney && Money().IsMatch(unit),
    };
}

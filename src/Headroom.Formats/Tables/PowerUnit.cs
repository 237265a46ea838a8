using System.Text.RegularExpressions;

namespace Headroom.Formats;

/// <summary>The unit of power or energy that a heading states, as in <c>Load (kW)</c>, <c>load_kw</c> or <c>maxKw</c>.</summary>
/// <param name="Text">As the heading spells it.</param>
/// <param name="At">Where it stands in the heading.</param>
internal sealed partial record PowerUnit(string Text, int At)
{
    public bool IsEnergy => Text[^1] is 'h' or 'H';

    /// <summary>How many of it make a MW, or a MWh.</summary>
    public double PerMega => char.ToUpperInvariant(Text[0]) switch { 'W' => 1e6, 'K' => 1e3, 'M' => 1, _ => 1e-3 };

    /// <summary>The last that it states. Null if there is none, or if it is that of a price, as in <c>$/kWh</c>.</summary>
    public static PowerUnit? In(string heading) =>
        heading.AsSpan().ContainsAny("$€£¢") || Unit().Matches(heading) is not [.., var last] ? null : new(last.Value, last.Index);

    /// <summary>The heading, had its figures been in MW or MWh.</summary>
    public string InMega(string heading) => heading.Remove(At, Text.Length).Insert(At, IsEnergy ? "MWh" : "MW");

    [GeneratedRegex(@"(?<!\p{L})(?i:[kmg]wh?|wh)(?!\p{Ll})(?!\p{Lu}{2})|(?<=\p{Ll})[KMG][Ww]h?(?!\p{Ll})|(?<=[(\[])W(?=[)\]])")]
    private static partial Regex Unit();
}

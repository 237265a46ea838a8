using System.Globalization;

namespace Headroom.Operations;

internal static class Money
{
    /// <summary>To the nearest cent, halves away from 0, and always with two decimals.</summary>
    public static decimal Cents(decimal dollars) => decimal.Round(dollars, 2, MidpointRounding.AwayFromZero) + 0.00m;

    public static string Text(decimal dollars) => dollars.ToString("$#,##0.00;-$#,##0.00", CultureInfo.InvariantCulture);
}

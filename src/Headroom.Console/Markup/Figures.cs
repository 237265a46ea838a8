using System.Globalization;
using System.Text.RegularExpressions;
using Headroom.Formats;
using Headroom.Market;

namespace Headroom.Web;

/// <summary>How figures and names are written for people.</summary>
internal static partial class Figures
{
    public const string EnergyPrice = "$/MWh", ReservePrice = "$/MW per hour";

    public static string Number(double value, int decimals = 0) =>
        (Math.Round(value, decimals) + 0.0).ToString($"N{decimals}", CultureInfo.InvariantCulture).Replace('-', '−');

    /// <summary>With as few decimals as it needs, up to three.</summary>
    public static string Brief(double value) =>
        (Math.Round(value, 3) + 0.0).ToString("#,0.###", CultureInfo.InvariantCulture).Replace('-', '−');

    public static string Mw(double mw) => $"{Brief(Math.Round(mw, Math.Abs(mw) < 1 ? 3 : 1))} MW";

    public static string Dollars(double dollars, int decimals = 2) => DollarSign(Number(dollars, decimals));

    public static string Dollars(decimal dollars) => DollarSign(dollars.ToString("N2", CultureInfo.InvariantCulture).Replace('-', '−'));

    /// <param name="unit"><see cref="EnergyPrice"/> or <see cref="ReservePrice"/>.</param>
    public static string Price(double price, string unit = EnergyPrice) => Dollars(price) + unit[1..];

    /// <summary>One figure, or the range of a list.</summary>
    public static string Range(Series? series)
    {
        double[] all = [.. series ?? Series.Of([])];
        return all.Length == 0 ? "" : all.Min() == all.Max() ? Brief(all[0]) : $"{Brief(all.Min())} to {Brief(all.Max())}";
    }

    public static string Count(int count, string noun, string? plural = null) =>
        $"{Number(count)} {(count == 1 ? noun : plural ?? $"{noun}s")}";

    /// <summary>The first few of a list that may be long.</summary>
    public static string Some(IEnumerable<string> items, int most = 12) => items.ToList() is var all && all.Count > most
        ? $"{string.Join(", ", all.Take(most))} and {Number(all.Count - most)} more"
        : string.Join(", ", all);

    /// <summary>One of Headroom's own names in words: <c>reserveObligation</c> is "Reserve obligation".</summary>
    public static string Words(string name) =>
        name.Length == 0 ? "" : char.ToUpperInvariant(name[0]) + WordStart().Replace(name[1..], " $0").ToLowerInvariant();

    public static string Words(Enum member) => member is Timeframe and not Timeframe.RealTime
        ? Words(member.ToString()).Replace(' ', '-')
        : Words(EnumNames.Of(member));

    public static string MarketOf(Operations.Run run) => run.Session switch
    {
        null => Words(run.Timeframe),
        { IsDeviationMarket: true } => "Deviation market",
        var session => $"Session {session.Number}",
    };

    private static string DollarSign(string number) => number[0] == '−' ? $"−${number[1..]}" : $"${number}";

    [GeneratedRegex("[A-Z]")]
    private static partial Regex WordStart();
}

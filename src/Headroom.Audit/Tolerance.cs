namespace Headroom.Audit;

/// <summary>How far a figure may be from its exact value: well above a solver's error, and well below a cent.</summary>
internal static class Tolerance
{
    /// <summary>A kilowatt, or a kilowatt-hour.</summary>
    public const double Mw = 0.001;

    /// <summary>An award on a sloped step is exact only to 0.001 MW, so its offer is read this far to either side.</summary>
    public const double SlopeMw = 0.002;

    /// <summary>The most that a published MW figure has been rounded by.</summary>
    public const double RoundingMw = 5e-7;

    /// <summary>The least step between two published MW figures.</summary>
    public const double PublishedMw = 1e-6;

    /// <summary>Allows for hours that are sums of fractions, such as twelve times five minutes.</summary>
    public const double Hours = 1e-9;

    private const double TenthOfACent = 0.001;

    private const double RelativeDollars = 1e-9;

    /// <summary>A tenth of a cent, and a little more among figures as large as penalties.</summary>
    public static double Dollars(double size) => TenthOfACent + (double.IsFinite(size) ? RelativeDollars * Math.Abs(size) : 0);
}

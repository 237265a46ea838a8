namespace Headroom.Settlement;

/// <summary>Amounts that are only the solver's rounding.</summary>
internal static class Negligible
{
    public const double Mw = 1e-6;
    public const double Mwh = 1e-6;
    public const double Dollars = 1e-6;
}

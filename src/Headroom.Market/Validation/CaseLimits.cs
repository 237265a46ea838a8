namespace Headroom.Market;

/// <summary>The largest case that is accepted. Each limit lies well above real use.</summary>
internal static class CaseLimits
{
    public const int Periods = 10_000;

    public const int Buses = 200_000;

    public const int Products = 100;

    /// <summary>Of any other list: branches, resources, contingencies and so on.</summary>
    public const int ListLength = 500_000;

    /// <summary>Periods × everything that has a result in each period. It bounds the memory that a small file can ask for.</summary>
    public const long Cells = 20_000_000;

    public const int IdLength = 200;

    /// <summary>Larger figures, and larger <see cref="Price"/>s, swamp the solver's tolerances.</summary>
    public const double Mw = 1e7;

    public const double Mwh = 1e9;

    public const double Price = 1e9;

    public const double Hours = 1e9;
}

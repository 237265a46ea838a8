namespace Headroom.Clearing;

/// <summary>The tolerances that several parts of the engine share. Each of the others is named where it is used.</summary>
internal static class Tolerances
{
    /// <summary>The solvers' own: a row or a bound that is missed by no more than this holds.</summary>
    public const double Feasibility = 1e-7;

    /// <summary>MW that only rounding can account for.</summary>
    public const double ZeroMw = 1e-9;

    /// <summary>A coefficient or a shadow price that only rounding can account for.</summary>
    public const double ZeroCoefficient = 1e-11;

    /// <summary>The last digit of a published MW figure.</summary>
    public const double PublishedMw = 1e-6;
}

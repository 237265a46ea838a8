using System.Text.Json.Serialization;
using Headroom.Market;

namespace Headroom.Clearing;

public sealed record ClearingOptions
{
    /// <summary>The search stops once (cost − bound) ÷ cost is proven to be at most this. 0 asks for the optimum.</summary>
    public double Gap { get; init; } = 0.001;

    /// <summary>For all phases together. When it strikes, the best schedule found is priced and returned.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Null uses every core. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    public SolverKind Solver { get; init; }

    public IProgress<ClearingProgress>? Progress { get; init; }

    /// <summary>Shared by the dispatches of a sequence whose passes are much alike.</summary>
    internal BasisMemory? Bases { get; init; }

    /// <summary>An earlier pass of the same run, whose commitment the search tries first.</summary>
    internal MarketResult? Start { get; init; }

    /// <summary>Up to so many open commitments, by unit and period, go to the solver whole.</summary>
    internal int FewChoices { get; init; } = 150;

    /// <summary>Whether to search by plans or on a core. Null chooses by what the case holds.</summary>
    internal bool? SearchesPlans { get; init; }

    /// <summary>A dive on a core works on the margin alone once its program has so many rows and columns.</summary>
    internal int LargeProgram { get; init; } = 50_000;

    /// <summary>How many relaxations the tree of a small model may solve before the solver takes over.</summary>
    internal int SmallTreeSolves { get; init; } = 600;
}

[JsonConverter(typeof(JsonStringEnumConverter<SolverKind>))]
public enum SolverKind
{
    [JsonStringEnumMemberName("highs")]
    Highs,

    /// <summary>CLP and SCIP: slower, and independent of HiGHS.</summary>
    [JsonStringEnumMemberName("or-tools")]
    OrTools,
}

/// <param name="Cost">Of the best schedule so far, if there is one.</param>
/// <param name="Bound">The best proven lower bound so far, if there is one.</param>
public sealed record ClearingProgress(TimeSpan Elapsed, double? Cost, double? Bound);

/// <summary>A solver failed on a valid case.</summary>
public sealed class ClearingException(string message) : Exception(message);

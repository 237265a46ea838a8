namespace Headroom.Clearing;

/// <summary>Solves one <see cref="LinearProgram"/>, again and again as it grows.</summary>
internal interface ISolver : IDisposable
{
    /// <summary>Solves it with integrality relaxed, to a vertex with its duals.</summary>
    Solution SolveLinear(Deadline deadline);

    Solution SolveInteger(IntegerSearch search, Deadline deadline);

    /// <summary>Whether the next solve has a basis to start from, or would make no use of one.</summary>
    bool IsStarted => true;

    /// <summary>That of the last solution, if the solver can tell.</summary>
    Basis? Basis() => null;

    /// <summary>
    /// Has the next solve start from a basis that the program had when it was no larger. With none it goes on from its last.
    /// </summary>
    void StartFrom(Basis? basis)
    {
    }

    static ISolver For(LinearProgram program, SolverKind kind) =>
        kind == SolverKind.Highs
            ? new SolverWithFallback(new HighsSolver(program), new OrToolsSolver(program))
            : new OrToolsSolver(program);
}

internal sealed record IntegerSearch(double Gap)
{
    /// <summary>Values of the integer columns in a known solution.</summary>
    public IReadOnlyList<(int Column, double Value)>? Start { get; init; }

    /// <summary>Bounds the effort without looking at the clock, so that the outcome repeats.</summary>
    public int? MostNodes { get; init; }

    /// <summary>Sees the bound as it rises, and returns true to stop. The best objective may break a row not yet added.</summary>
    public Func<double, bool>? Watch { get; init; }
}

/// <summary>The numbers are those of HiGHS.</summary>
internal enum BasisStatus : byte
{
    Lower,
    Basic,
    Upper,
}

internal sealed record Basis(BasisStatus[] Columns, BasisStatus[] Rows)
{
    public int Bytes => Columns.Length + Rows.Length;
}

internal enum SolveStatus
{
    Optimal,
    Infeasible,

    /// <summary>By the deadline, a limit on effort or the cutoff.</summary>
    Stopped,
}

/// <param name="Values">Empty if no solution was found.</param>
/// <param name="Duals">The rise in the objective for a rise in each row's bound. Empty after an integer search.</param>
internal sealed record Solution(SolveStatus Status, double[] Values, double[] Duals, double Bound)
{
    public static Solution Infeasible { get; } = new(SolveStatus.Infeasible, [], [], double.PositiveInfinity);

    public static Solution Stopped { get; } = new(SolveStatus.Stopped, [], [], double.NegativeInfinity);
}

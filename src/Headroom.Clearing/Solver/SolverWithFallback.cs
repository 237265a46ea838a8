namespace Headroom.Clearing;

/// <summary>Where one solver ends without an answer, as it can on figures of very different sizes, another is asked.</summary>
internal sealed class SolverWithFallback(ISolver first, ISolver second) : ISolver
{
    public Solution SolveLinear(Deadline deadline) => Solve(solver => solver.SolveLinear(deadline));

    public Solution SolveInteger(IntegerSearch search, Deadline deadline) => Solve(solver => solver.SolveInteger(search, deadline));

    public bool IsStarted => first.IsStarted;

    public Basis? Basis() => first.Basis();

    public void StartFrom(Basis? basis) => first.StartFrom(basis);

    public void Dispose()
    {
        first.Dispose();
        second.Dispose();
    }

    private Solution Solve(Func<ISolver, Solution> solve)
    {
        try
        {
            return solve(first);
        }
        catch (ClearingException)
        {
            return solve(second);
        }
    }
}

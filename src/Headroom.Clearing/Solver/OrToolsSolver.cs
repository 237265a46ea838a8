using Google.OrTools.LinearSolver;

namespace Headroom.Clearing;

/// <summary>CLP and SCIP through OR-Tools, as a fallback and a cross-check. Each solve starts afresh.</summary>
internal sealed class OrToolsSolver(LinearProgram program) : ISolver
{
    private const double DualTolerance = 1e-9;

    public Solution SolveLinear(Deadline deadline) => Solve(null, deadline);

    public Solution SolveInteger(IntegerSearch search, Deadline deadline) => Solve(program.Integers.Count > 0 ? search : null, deadline);

    public void Dispose()
    {
    }

    private Solution Solve(IntegerSearch? search, Deadline deadline)
    {
        if (program.Contradicted || deadline.Passed)
        {
            return program.Contradicted ? Solution.Infeasible : Solution.Stopped;
        }

        // CLP has no answer for a program without rows.
        if (program.Rows == 0 && search is null)
        {
            double Wanted(int j) => program.Costs[j] == 0 ? 0 : program.Costs[j] * double.NegativeInfinity;
            double Cheapest(int j) => Math.Clamp(Wanted(j), program.ColumnLower[j], program.ColumnUpper[j]);
            double[] cheapest = [.. Enumerable.Range(0, program.Columns).Select(Cheapest)];
            return new Solution(SolveStatus.Optimal, cheapest, [], program.Objective(cheapest));
        }

        using var solver = Solver.CreateSolver(search is null ? "CLP" : "SCIP")
            ?? throw new ClearingException("OR-Tools lacks CLP or SCIP.");
        var (columns, rows) = Load(solver, search is null ? [] : [.. program.Integers]);
        using var parameters = new MPSolverParameters();
        if (search is null)
        {
            // After presolve, CLP's duals can miss the optimality conditions by more than the audit allows.
            parameters.SetIntegerParam(MPSolverParameters.IntegerParam.PRESOLVE, (int)MPSolverParameters.PresolveValues.PRESOLVE_OFF);
            parameters.SetDoubleParam(MPSolverParameters.DoubleParam.DUAL_TOLERANCE, DualTolerance);
        }
        else
        {
            parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, search.Gap);
            solver.SetSolverSpecificParametersAsString($"limits/totalnodes = {search.MostNodes ?? -1}\nmisc/catchctrlc = FALSE");
        }

        if (double.IsFinite(deadline.SecondsLeft))
        {
            solver.SetTimeLimit(Math.Max(1, (long)(deadline.SecondsLeft * 1000)));
        }

        using var interruption = deadline.Cancellation.Register(() => solver.InterruptSolve());
        var status = solver.Solve(parameters);
        double[] Values() => [.. columns.Select(column => column.SolutionValue())];
        return status switch
        {
            Solver.ResultStatus.OPTIMAL when search is null =>
                new Solution(SolveStatus.Optimal, Values(), [.. rows.Select(row => row.DualValue())], program.Objective(Values())),
            Solver.ResultStatus.OPTIMAL => new Solution(SolveStatus.Optimal, Values(), [], solver.Objective().BestBound()),

            // CLP can call an infeasible point feasible, so only SCIP is believed.
            Solver.ResultStatus.FEASIBLE when search is not null =>
                new Solution(SolveStatus.Stopped, Values(), [], solver.Objective().BestBound()),
            Solver.ResultStatus.INFEASIBLE => Solution.Infeasible,
            _ when deadline.SecondsLeft < 1 || deadline.Passed || search?.MostNodes is not null => Solution.Stopped,
            _ => throw new ClearingException($"{(search is null ? "CLP" : "SCIP")} ended without an answer ({status})."),
        };
    }

    private (Variable[] Columns, Constraint[] Rows) Load(Solver solver, HashSet<int> integers)
    {
        var columns = new Variable[program.Columns];
        var rows = new Constraint[program.Rows];
        var objective = solver.Objective();
        objective.SetOffset(program.Offset);
        for (var j = 0; j < columns.Length; j++)
        {
            columns[j] = solver.MakeVar(program.ColumnLower[j], program.ColumnUpper[j], integers.Contains(j), "");
            objective.SetCoefficient(columns[j], program.Costs[j]);
        }

        var matrix = SparseRows.Of(program.Entries, program.Rows, program.Columns);
        for (var row = 0; row < rows.Length; row++)
        {
            rows[row] = solver.MakeConstraint(program.RowLower[row], program.RowUpper[row]);
            for (var place = matrix.Starts[row]; place < matrix.Starts[row + 1]; place++)
            {
                if (Math.Abs(matrix.Values[place]) > LinearProgram.NegligibleEntry)
                {
                    rows[row].SetCoefficient(columns[matrix.Columns[place]], matrix.Values[place]);
                }
            }
        }

        return (columns, rows);
    }
}

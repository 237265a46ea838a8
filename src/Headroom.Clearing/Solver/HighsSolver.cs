using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Headroom.Clearing;

/// <summary>Keeps a HiGHS instance in step with a program, so that each solve starts from the last basis.</summary>
internal sealed unsafe class HighsSolver : ISolver
{
    private readonly LinearProgram program;
    private readonly nint highs = HighsApi.Create();
    private GCHandle self;
    private (int Columns, int Rows, int Entries, int Revision) sent;
    private Deadline deadline;
    private Basis? current, wanted;
    private Func<double, bool>? watch;
    private ExceptionDispatchInfo? watchFailure;

    public HighsSolver(LinearProgram program)
    {
        this.program = program;
        self = GCHandle.Alloc(this);
        Check(HighsApi.SetOption(highs, "output_flag", false));

        // HiGHS' simplex and tree search gain nothing from more; Headroom runs its own work in parallel instead.
        Check(HighsApi.SetOption(highs, "threads", 1));

        // Lets HiGHS take the primal simplex when columns have been added to a feasible basis.
        Check(HighsApi.SetOption(highs, "simplex_strategy", 0));

        // Small shift factors add up over thousands of units.
        Check(HighsApi.SetOption(highs, "small_matrix_value", LinearProgram.NegligibleEntry));
        Check(HighsApi.SetCallback(highs, &Interrupt, GCHandle.ToIntPtr(self)));
        Check(HighsApi.StartCallback(highs, HighsApi.SimplexInterrupt));
        Check(HighsApi.StartCallback(highs, HighsApi.IpmInterrupt));
        Check(HighsApi.StartCallback(highs, HighsApi.MipInterrupt));
    }

    public bool IsStarted => sent.Columns > 0 || wanted is not null || program.Bases?.For(program) is not null;

    public Solution SolveLinear(Deadline deadline)
    {
        var isFirst = sent.Columns == 0;
        Send();
        if (isFirst)
        {
            Prepare();
        }

        if (wanted is not null)
        {
            Load(wanted);
        }

        current = wanted = null;
        if (program.HasSlivers)
        {
            // Against degeneracy HiGHS shifts bounds by more than such a column is wide, and then takes thousands of pivots to undo it.
            Check(HighsApi.SetOption(highs, "primal_simplex_bound_perturbation_multiplier", 0.0));
        }

        var status = Run(deadline);

        // A warm start can stall in numerical trouble, and presolve can misjudge a badly scaled row, where a plain start does neither.
        if (status is null or SolveStatus.Infeasible && !program.Contradicted)
        {
            Check(HighsApi.ClearSolver(highs));
            Check(HighsApi.SetOption(highs, "presolve", status is null ? "on" : "off"));
            status = Run(deadline);
        }

        if (Known(status) != SolveStatus.Optimal)
        {
            return status == SolveStatus.Infeasible ? Solution.Infeasible : Solution.Stopped;
        }

        if (isFirst && program is { Bases: { } memory, Rows: > 0, Columns: > 0 })
        {
            KeepBasis(memory);
        }

        var (values, duals) = Read();
        return new Solution(SolveStatus.Optimal, values, duals, program.Objective(values));
    }

    public Solution SolveInteger(IntegerSearch search, Deadline deadline)
    {
        if (program.Integers.Count == 0)
        {
            return SolveLinear(deadline);
        }

        Send();
        var integrality = new int[program.Columns];
        foreach (var column in program.Integers)
        {
            integrality[column] = 1;
        }

        Check(HighsApi.ChangeIntegrality(highs, 0, program.Columns - 1, integrality));
        Check(HighsApi.ClearSolver(highs));
        Check(HighsApi.SetOption(highs, "mip_rel_gap", search.Gap));
        Check(HighsApi.SetOption(highs, "mip_max_nodes", search.MostNodes ?? int.MaxValue));
        if (search.Start is { Count: > 0 } start)
        {
            Check(HighsApi.SetStart(highs, start.Count, [.. start.Select(s => s.Column)], [.. start.Select(s => s.Value)]));
        }

        watch = search.Watch;
        try
        {
            var status = Known(Run(deadline));
            watchFailure?.Throw();
            if (status == SolveStatus.Infeasible)
            {
                return Solution.Infeasible;
            }

            var found = HighsApi.GetInfo(highs, "primal_solution_status", out int kind) == 0 && kind == HighsApi.FeasibleSolution;
            var proven = HighsApi.GetInfo(highs, "mip_dual_bound", out double bound) == 0 ? bound : double.NegativeInfinity;
            return new Solution(status, found ? Read().Values : [], [], proven);
        }
        finally
        {
            Check(HighsApi.ClearIntegrality(highs));
        }
    }

    public Basis? Basis()
    {
        var columns = new int[sent.Columns];
        var rows = new int[sent.Rows];
        Check(HighsApi.GetBasis(highs, columns, rows));
        return current = new Basis(Array.ConvertAll(columns, code => (BasisStatus)code), Array.ConvertAll(rows, code => (BasisStatus)code));
    }

    public void StartFrom(Basis? basis) => wanted = ReferenceEquals(basis, current) ? null : basis;

    // Highs_destroy also ends the calling thread's scheduler, so it must never be called from a callback or a finalizer.
    public void Dispose()
    {
        if (self.IsAllocated)
        {
            HighsApi.Destroy(highs);
            self.Free();
        }
    }

    private static void Check(int status)
    {
        if (status == HighsApi.Error)
        {
            throw new ClearingException("HiGHS refused the model. Its figures may span too many orders of magnitude.");
        }
    }

    [UnmanagedCallersOnly]
    private static void Interrupt(int kind, nint message, nint dataOut, int* interrupt, nint state)
    {
        var solver = (HighsSolver)GCHandle.FromIntPtr(state).Target!;
        try
        {
            var done = kind == HighsApi.MipInterrupt && solver.watch is { } watch
                && watch(*HighsApi.CallbackItem(dataOut, "mip_dual_bound"));
            *interrupt = done || solver.deadline.Passed ? 1 : 0;
        }
        catch (Exception error)
        {
            // Unwinding through HiGHS would end the process.
            solver.watchFailure = ExceptionDispatchInfo.Capture(error);
            *interrupt = 1;
        }
    }

    private void Prepare()
    {
        if (program.IsBranchedOn || wanted is not null)
        {
            // Steepest-edge weights cost more to keep up over short solves than they save, and presolve loses them.
            Check(HighsApi.SetOption(highs, "simplex_dual_edge_weight_strategy", HighsApi.DevexWeights));
            Check(HighsApi.SetOption(highs, "presolve", "off"));
        }

        if (program.Bases?.For(program) is var (columns, rows) && HighsApi.SetBasis(highs, columns, rows) == HighsApi.Error)
        {
            Check(HighsApi.ClearSolver(highs));
        }
    }

    /// <summary>Columns that the basis lacks start at their lower bounds, and the rows' slacks in the basis.</summary>
    private void Load(Basis basis)
    {
        static int[] Padded(BasisStatus[] statuses, int length, BasisStatus otherwise)
        {
            var padded = new int[length];
            for (var i = 0; i < length; i++)
            {
                padded[i] = (int)(i < statuses.Length ? statuses[i] : otherwise);
            }

            return padded;
        }

        var columns = Padded(basis.Columns, program.Columns, BasisStatus.Lower);
        if (HighsApi.SetBasis(highs, columns, Padded(basis.Rows, program.Rows, BasisStatus.Basic)) == HighsApi.Error)
        {
            Check(HighsApi.ClearSolver(highs));
        }
    }

    private void KeepBasis(BasisMemory memory)
    {
        var columns = new int[program.Columns];
        var rows = new int[program.Rows];
        Check(HighsApi.GetBasis(highs, columns, rows));
        memory.Keep(columns, rows);
    }

    private SolveStatus Known(SolveStatus? status) =>
        status ?? throw new ClearingException($"HiGHS ended without an answer (model status {HighsApi.ModelStatus(highs)}).");

    /// <summary>Null when HiGHS gave up.</summary>
    private SolveStatus? Run(Deadline until)
    {
        if (program.Contradicted || program.Columns == 0)
        {
            return program.Contradicted ? SolveStatus.Infeasible : SolveStatus.Optimal;
        }

        deadline = until;
        Check(HighsApi.ZeroClocks(highs));
        Check(HighsApi.SetOption(highs, "time_limit", until.SecondsLeft));
        Check(HighsApi.SetOption(highs, "objective_bound", program.Cutoff));
        return HighsApi.Run(highs) == HighsApi.Error ? null : HighsApi.ModelStatus(highs) switch
        {
            HighsApi.Optimal => SolveStatus.Optimal,
            HighsApi.Infeasible or HighsApi.UnboundedOrInfeasible => SolveStatus.Infeasible,
            HighsApi.ObjectiveBound or HighsApi.TimeLimit or HighsApi.SolutionLimit or HighsApi.Interrupted => SolveStatus.Stopped,
            _ => null,
        };
    }

    private (double[] Values, double[] Duals) Read()
    {
        var values = new double[program.Columns];
        var duals = new double[program.Rows];
        Check(HighsApi.GetSolution(highs, values, 0, 0, duals));
        return (values, duals);
    }

    private void Send()
    {
        if (sent.Revision != program.Revision && sent.Columns > 0)
        {
            Check(HighsApi.ChangeBounds(highs, 0, sent.Columns - 1, program.ColumnLower, program.ColumnUpper));
            Check(HighsApi.ChangeCosts(highs, 0, sent.Columns - 1, program.Costs));
        }

        var inOldRows = new List<Entry>();
        var inNewRows = new List<Entry>();
        foreach (var entry in program.Entries[sent.Entries..])
        {
            if (entry.Row < sent.Rows)
            {
                inOldRows.Add(new Entry(entry.Column - sent.Columns, entry.Row, entry.Value));
            }
            else
            {
                inNewRows.Add(entry with { Row = entry.Row - sent.Rows });
            }
        }

        var columns = SparseRows.Of(CollectionsMarshal.AsSpan(inOldRows), program.Columns - sent.Columns, sent.Rows);
        Check(HighsApi.AddColumns(
            highs, columns.Count, program.Costs[sent.Columns..], program.ColumnLower[sent.Columns..], program.ColumnUpper[sent.Columns..],
            columns.Starts[^1], columns.Starts, columns.Columns, columns.Values));
        var rows = SparseRows.Of(CollectionsMarshal.AsSpan(inNewRows), program.Rows - sent.Rows, program.Columns);
        Check(HighsApi.AddRows(
            highs, rows.Count, program.RowLower[sent.Rows..], program.RowUpper[sent.Rows..], rows.Starts[^1], rows.Starts, rows.Columns,
            rows.Values));
        Check(HighsApi.ChangeOffset(highs, program.Offset));
        sent = (program.Columns, program.Rows, program.Entries.Length, program.Revision);
    }
}

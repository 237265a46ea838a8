using System.Text.RegularExpressions;

namespace Headroom.Formats;

/// <summary>Carries out a statement that computes: it names MATPOWER's columns, sets a variable, or changes part of a table.</summary>
internal static partial class MatlabStatement
{
    /// <exception cref="FormatException">It does anything else.</exception>
    public static void Run(string statement, MatlabWorkspace workspace, int line)
    {
        if (statement is "define_constants" or "define_constants()")
        {
            foreach (var (name, value) in MatpowerColumns.ByFunction.Values.SelectMany(columns => columns))
            {
                workspace.SetConstant(name, value, line);
            }
        }
        else if (ColumnNames().Match(statement) is { Success: true, Groups: var call })
        {
            NameColumns(call["names"].Value, call["function"].Value, workspace, line);
        }
        else if (Assignment().Match(statement) is { Success: true, Groups: var parts })
        {
            var value = new MatlabExpression(parts["value"].Value, workspace, line).Value();
            Assign(parts["name"].Value, parts["subscripts"].Value, value, workspace, line);
        }
        else
        {
            throw new FormatException("it is not an assignment");
        }
    }

    [GeneratedRegex(@"^\[(?<names>[\w\s,~]*)\]\s*=\s*(?<function>\w+)(?:\(\))?$")]
    private static partial Regex ColumnNames();

    [GeneratedRegex(@"^(?<name>[A-Za-z][\w.]*)\s*(?<subscripts>\([^=]*)?=(?<value>.*)$")]
    private static partial Regex Assignment();

    private static void NameColumns(string list, string function, MatlabWorkspace workspace, int line)
    {
        var names = list.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries);
        if (!MatpowerColumns.ByFunction.TryGetValue(function, out var columns) || names.Length > columns.Length)
        {
            throw new FormatException($"'{function}' is not one of MATPOWER's idx_ functions, or gives fewer values");
        }

        foreach (var (name, column) in names.Zip(columns))
        {
            workspace.SetConstant(name, column.Value, line);
        }
    }

    private static void Assign(string name, string subscripts, MatlabArray value, MatlabWorkspace workspace, int line)
    {
        if (subscripts.Length == 0)
        {
            var field = workspace.ShortName(name);
            var all = Enumerable.Range(0, value.Rows).Select(row => new MatlabRow(field, line, value.Row(row)));
            workspace.Set(name, new MatlabMatrix(field, line, [.. all]));
            return;
        }

        var table = workspace.Find(name) ?? throw new FormatException($"'{name}' has not been set");
        var (rows, columns) = new MatlabExpression(subscripts, workspace, line).Selection(MatlabArray.Of(table));
        if (!value.IsScalar && (value.Rows, value.Columns) != (rows.Length, columns.Length))
        {
            throw new FormatException("the sizes of its two sides differ");
        }

        workspace.Count((long)rows.Length * columns.Length, line);
        foreach (var (i, row) in rows.Index())
        {
            foreach (var (j, column) in columns.Index())
            {
                table.Rows[row].Values[column] = value.Spread(i, j);
            }
        }
    }
}

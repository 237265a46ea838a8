using System.Globalization;
using System.Text.RegularExpressions;

namespace Headroom.Formats;

/// <summary>
/// Evaluates the arithmetic with which case files convert their units: on numbers, variables, and rows and columns of tables.
/// </summary>
/// <remarks>Anything else throws a <see cref="FormatException"/> that says why.</remarks>
internal sealed partial class MatlabExpression(string text, MatlabWorkspace workspace, int line, int depth = 0)
{
    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["sqrt"] = Math.Sqrt,
        ["abs"] = Math.Abs,
        ["exp"] = Math.Exp,
        ["log"] = Math.Log,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
    };

    private int at;
    private int nesting = depth;

    /// <summary>What <c>end</c> stands for in the subscript that is being read.</summary>
    private int? last;

    /// <summary>The value of the whole text.</summary>
    public MatlabArray Value()
    {
        var value = Range();
        return text.AsSpan(at).IsWhiteSpace() ? value : throw Unexpected();
    }

    public double Number() => OneNumber(Value());

    /// <summary>The rows and columns, counted from 0, that the whole text picks from a table, as <c>(:, [3 4])</c> does.</summary>
    public (int[] Rows, int[] Columns) Selection(MatlabArray table)
    {
        Expect("(");
        var selection = Subscripts(table);
        return text.AsSpan(at).IsWhiteSpace() ? selection : throw Unexpected();
    }

    private static double OneNumber(MatlabArray value) =>
        value.IsScalar ? value.At(0, 0) : throw new FormatException("one number is needed here");

    [GeneratedRegex(@"\G(?:[0-9]+(?:\.(?![*/^])[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")]
    private static partial Regex Numeral();

    [GeneratedRegex(@"\G[A-Za-z][A-Za-z0-9_]*(?:\.[A-Za-z][A-Za-z0-9_]*)*")]
    private static partial Regex Name();

    private MatlabArray Range()
    {
        var first = Sum();
        if (!Accept(":"))
        {
            return first;
        }

        var from = OneNumber(first);
        var count = Math.Floor(OneNumber(Sum()) - from) + 1;
        return count is >= 1 and <= FileLimits.Values
            ? Counted(new(1, (int)count, (_, column) => from + column))
            : throw new FormatException("a range is empty or too long");
    }

    private MatlabArray Sum()
    {
        var value = Product();
        while (AcceptOne("+", "-") is { } sign)
        {
            value = Combine(value, Product(), sign == "+" ? (a, b) => a + b : (a, b) => a - b);
        }

        return value;
    }

    private MatlabArray Product()
    {
        var value = Signed(Power);
        while (AcceptOne(".*", "./", "*", "/") is { } operation)
        {
            var other = Signed(Power);
            if ((operation == "/" || (operation == "*" && !value.IsScalar)) && !other.IsScalar)
            {
                throw new FormatException("matrix algebra is not evaluated");
            }

            value = Combine(value, other, operation.EndsWith('*') ? (a, b) => a * b : (a, b) => a / b);
        }

        return value;
    }

    private MatlabArray Signed(Func<MatlabArray> operand)
    {
        var isNegative = false;
        while (AcceptOne("+", "-") is { } sign)
        {
            isNegative ^= sign == "-";
        }

        return isNegative ? Map(operand(), figure => -figure) : operand();
    }

    private MatlabArray Power()
    {
        var value = Operand();
        while (AcceptOne(".^", "^") is { } operation)
        {
            var exponent = Signed(Operand);
            value = operation == ".^" ? Combine(value, exponent, Math.Pow)
                : MatlabArray.Scalar(Math.Pow(OneNumber(value), OneNumber(exponent)));
        }

        return value;
    }

    private MatlabArray Operand()
    {
        if (++nesting > FileLimits.Nesting)
        {
            throw new FormatException($"its brackets lie more than {FileLimits.Nesting} deep");
        }

        var value = Accept("(") ? Enclosed()
            : Accept("[") ? List()
            : Match(Numeral()) is { } numeral ? MatlabArray.Scalar(double.Parse(numeral, CultureInfo.InvariantCulture))
            : Match(Name()) is { } name ? Named(name)
            : throw Unexpected();
        nesting--;
        return value;
    }

    private MatlabArray Enclosed()
    {
        var value = Range();
        Expect(")");
        return value;
    }

    /// <summary>One row, whose elements are parted by blanks or commas and so can hold neither.</summary>
    private MatlabArray List()
    {
        var end = text.IndexOf(']', at) is >= 0 and var found ? found : throw new FormatException("a [ is not closed");
        var elements = text[at..end].Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries)
            .Select(word => new MatlabExpression(word, workspace, line, nesting).Value())
            .ToList();
        at = end + 1;
        return elements.Count > 0 && elements.TrueForAll(element => element.Rows == 1)
            ? MatlabArray.Vector([.. elements.SelectMany(element => element.Figures)])
            : throw new FormatException("only numbers can be listed in [ ] here");
    }

    private MatlabArray Named(string name)
    {
        if (workspace.Find(name) is { } matrix)
        {
            var whole = matrix.Rows.Count > 0 ? MatlabArray.Of(matrix) : throw new FormatException($"'{name}' holds no numbers");
            if (!Accept("("))
            {
                return Counted(whole);
            }

            var (rows, columns) = Subscripts(whole);
            return Counted(new(rows.Length, columns.Length, (row, column) => whole.At(rows[row], columns[column])));
        }

        return name switch
        {
            "pi" => MatlabArray.Scalar(Math.PI),
            "Inf" or "inf" => MatlabArray.Scalar(double.PositiveInfinity),
            "end" when last is { } size => MatlabArray.Scalar(size),
            _ when Functions.TryGetValue(name, out var function) && Accept("(") => Map(Enclosed(), function),
            _ => throw new FormatException($"'{name}' is not a variable of this file or a function of plain arithmetic"),
        };
    }

    private (int[] Rows, int[] Columns) Subscripts(MatlabArray table)
    {
        var rows = Subscript(table.Rows);
        Expect(",");
        var columns = Subscript(table.Columns);
        Expect(")");
        return (rows, columns);
    }

    private int[] Subscript(int size)
    {
        var outer = last;
        last = size;
        var picked = Accept(":") ? Enumerable.Range(1, size).Select(index => (double)index) : Range().Figures;
        last = outer;
        return
        [
            .. picked.Select(index => index >= 1 && index <= size && double.IsInteger(index)
                ? (int)index - 1
                : throw new FormatException($"the subscript {index} must be a whole number from 1 to {size}")),
        ];
    }

    private MatlabArray Map(MatlabArray value, Func<double, double> change) =>
        Counted(value with { At = (row, column) => change(value.At(row, column)) });

    private MatlabArray Combine(MatlabArray left, MatlabArray right, Func<double, double, double> operation)
    {
        if (!left.IsScalar && !right.IsScalar && (left.Rows, left.Columns) != (right.Rows, right.Columns))
        {
            throw new FormatException("the sizes of its parts differ");
        }

        var shape = left.IsScalar ? right : left;
        return Counted(shape with { At = (row, column) => operation(left.Spread(row, column), right.Spread(row, column)) });
    }

    private MatlabArray Counted(MatlabArray value)
    {
        workspace.Count(value.Size, line);
        return value.Evaluated();
    }

    private string? Match(Regex pattern)
    {
        var match = pattern.Match(text, at);
        at += match.Length;
        return match.Success ? match.Value : null;
    }

    private string? AcceptOne(params string[] symbols) => Array.Find(symbols, Accept);

    private bool Accept(string symbol)
    {
        at = text.Length - text.AsSpan(at).TrimStart().Length;
        var isNext = text.AsSpan(at).StartsWith(symbol);
        at += isNext ? symbol.Length : 0;
        return isNext;
    }

    private void Expect(string symbol)
    {
        if (!Accept(symbol))
        {
            throw Unexpected();
        }
    }

    private FormatException Unexpected() => new(at < text.Length ? $"'{text[at]}' is not expected there" : "it ends too soon");
}

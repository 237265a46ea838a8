using System.Globalization;
using System.Text;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// Reads a MATLAB file that assigns tables, and converts their units. Any other statement is refused with its line, so nothing is half
/// read.
/// </summary>
internal sealed class MatlabScript(string text)
{
    private static readonly string[] BlockWords = ["if", "for", "while", "switch", "try"];

    private int at;
    private int line = 1;

    public string? FunctionName { get; private set; }

    public MatlabWorkspace Workspace { get; } = new();

    private char Next => at < text.Length ? text[at] : '\0';

    /// <summary>Each variable by name, without its struct's name. Text and cell arrays have no rows.</summary>
    public OrderedDictionary<string, MatlabMatrix> Assignments()
    {
        for (SkipBlanks(acrossStatements: true); at < text.Length; SkipBlanks(acrossStatements: true))
        {
            var (start, startLine) = (at, line);
            var name = Name();
            if (name == "function" && FunctionName is null)
            {
                var signature = Take(letter => letter is not ('\n' or '%')).Split('=', StringSplitOptions.TrimEntries);
                Workspace.StructName = signature[0].Trim('[', ']', ' ');
                FunctionName = signature[^1].Split('(')[0].Trim(';', ' ');
            }
            else if (name == "return")
            {
                break;
            }
            else if (name.Length > 0 && Literal(Workspace.ShortName(name)) is { } literal)
            {
                Workspace.Set(name, literal);
            }
            else
            {
                (at, line) = (start, startLine);
                Compute(name);
            }
        }

        return Workspace.Tables();
    }

    private static double? Number(ReadOnlySpan<char> word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value
        : word.TrimStart("+-").Equals("Inf", StringComparison.OrdinalIgnoreCase) ? (word[0] == '-' ? -1 : 1) * double.PositiveInfinity
        : null;

    /// <summary>The rest of an assignment, or null if it is not a plain literal.</summary>
    private MatlabMatrix? Literal(string name)
    {
        SkipBlanks();
        if (Next != '=')
        {
            return null;
        }

        at++;
        SkipBlanks();
        var matrix = new MatlabMatrix(name, line, []);
        if (Next is '\'' or '"' or '{')
        {
            var start = at;
            SkipTextOrCells();
            matrix = matrix with { Text = text[(start + 1)..(at - 1)] };
        }
        else if (Next == '[')
        {
            ReadRows(matrix);
        }
        else if (Number(Word()) is { } scalar)
        {
            matrix.Rows.Add(new MatlabRow(name, line, [scalar]));
        }
        else
        {
            return null;
        }

        SkipBlanks();
        return at == text.Length || Next is ';' or ',' or '\n' ? matrix : null;
    }

    private void ReadRows(MatlabMatrix matrix)
    {
        var row = new List<double>();
        for (at++; ; at++)
        {
            for (SkipBlanks(); at < text.Length && Next is not (',' or ';' or '\n' or ']'); SkipBlanks())
            {
                var word = Word();
                row.Add(Number(word) ?? Evaluate(word.ToString(), matrix.Name));
                Workspace.Count(1, line);
            }

            if (at == text.Length)
            {
                throw new InputException($"line {matrix.Line}", $"the file ends before the ] that closes {matrix.Name}.");
            }

            if (Next != ',' && row.Count > 0)
            {
                matrix.Add(new MatlabRow(matrix.Name, line, [.. row]));
                row.Clear();
            }

            line += Next == '\n' ? 1 : 0;
            if (Next == ']')
            {
                at++;
                return;
            }
        }
    }

    private void SkipTextOrCells()
    {
        var (depth, first) = (0, line);
        do
        {
            SkipBlanks();
            var opener = at < text.Length
                ? text[at++]
                : throw new InputException($"line {first}", "the file ends before this { is closed.");
            if (opener is '\'' or '"')
            {
                Take(letter => letter != opener && letter != '\n');
                at += Next == opener ? 1 : throw new InputException($"line {line}", "a quotation is not closed.");
            }

            line += opener == '\n' ? 1 : 0;
            depth += opener == '{' ? 1 : opener == '}' ? -1 : 0;
        }
        while (depth > 0 || Next is '\'' or '"');
    }

    /// <summary>Skips spaces, comments and line continuations.</summary>
    private void SkipBlanks(bool acrossStatements = false)
    {
        while (at < text.Length)
        {
            var continues = Next == '.' && text.AsSpan(at).StartsWith("...");
            if (Next is '%' or '#' || continues)
            {
                SkipComment();
            }

            var skips = Next == '\n' ? continues || acrossStatements : char.IsWhiteSpace(Next) || (acrossStatements && Next is ';' or ',');
            if (!skips)
            {
                return;
            }

            line += text[at++] == '\n' ? 1 : 0;
        }
    }

    private void SkipComment()
    {
        var alone = text.AsSpan(0, at).TrimEnd(" \t") is [] or [.., '\n'];
        for (var depth = 0; ; at++, line++)
        {
            var comment = Take(letter => letter != '\n').AsSpan().Trim();
            depth += comment is "%{" && alone ? 1 : comment is "%}" ? -1 : 0;
            if (depth <= 0 || at == text.Length)
            {
                return;
            }
        }
    }

    private ReadOnlySpan<char> Word()
    {
        var start = at;
        while (at < text.Length && !char.IsWhiteSpace(Next) && Next is not (',' or ';' or ']' or '%' or '#')
            && !text.AsSpan(at).StartsWith("..."))
        {
            at++;
        }

        return text.AsSpan(start, at - start);
    }

    private string Take(Func<char, bool> belongs)
    {
        var start = at;
        while (at < text.Length && belongs(text[at]))
        {
            at++;
        }

        return text[start..at];
    }

    private string Name() => Take(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '.');

    /// <summary>The text up to the end of a statement, on one line and without comments.</summary>
    private string Statement()
    {
        var statement = new StringBuilder();
        for (var depth = 0; at < text.Length && Next != '\n' && (depth > 0 || Next is not (';' or ','));)
        {
            var before = at;
            SkipBlanks();
            var letter = at > before ? ' ' : text[at++];
            depth += letter is '(' or '[' or '{' ? 1 : letter is ')' or ']' or '}' ? -1 : 0;
            statement.Append(letter);
        }

        return statement.ToString().Trim();
    }

    private void Compute(string firstWord)
    {
        var startLine = line;
        var statement = Statement();
        try
        {
            if (firstWord == "if" && new MatlabExpression(statement[firstWord.Length..], Workspace, startLine).Number() == 0)
            {
                SkipBlock();
            }
            else if (firstWord != "if" && statement is not ("end" or "endif" or "endfunction"))
            {
                MatlabStatement.Run(statement, Workspace, startLine);
            }
        }
        catch (FormatException error)
        {
            throw new InputException(
                $"line {startLine}",
                $"«{statement[..Math.Min(statement.Length, 60)]}» cannot be evaluated: {error.Message}. "
                + "Load the case in MATPOWER and write it out with savecase.");
        }
    }

    /// <summary>Passes over the body of an <c>if</c> whose condition is false.</summary>
    private void SkipBlock()
    {
        for (var depth = 1; depth > 0; Statement())
        {
            SkipBlanks(acrossStatements: true);
            var word = at < text.Length ? Name() : throw new FormatException("it has no end");
            depth += BlockWords.Contains(word) ? 1 : word is "end" or "endif" ? -1 : 0;
            if (depth == 1 && word is "else" or "elseif")
            {
                throw new FormatException("an else is not followed");
            }
        }
    }

    /// <summary>An element such as <c>12/sqrt(3)</c>.</summary>
    private double Evaluate(string word, string table)
    {
        try
        {
            return new MatlabExpression(word, Workspace, line).Number();
        }
        catch (FormatException error)
        {
            throw new InputException(
                $"line {line}", $"'{word[..Math.Min(word.Length, 40)]}' in {table} is not a plain number, and {error.Message}.");
        }
    }
}

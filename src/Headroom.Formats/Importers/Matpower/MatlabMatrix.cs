using Headroom.Market;

namespace Headroom.Formats;

internal sealed record MatlabMatrix(string Name, int Line, List<MatlabRow> Rows)
{
    /// <summary>What stands between the quotes or braces of a value that is not numbers.</summary>
    public string? Text { get; init; }

    /// <summary>A row or a column vector's figures.</summary>
    public double[] Vector => [.. Rows.SelectMany(row => row.Values)];

    public void Add(MatlabRow row) => Rows.Add(Rows.Count == 0 || row.Values.Length == Rows[0].Values.Length
        ? row
        : throw row.Refuse($"has {row.Values.Length} columns, but the first row has {Rows[0].Values.Length}."));

    public InputException Refuse(string message) => new($"line {Line}", $"{Name} {message}");
}

/// <summary>Columns are counted from 1, as MATPOWER's manual counts them.</summary>
internal sealed record MatlabRow(string Matrix, int Line, double[] Values)
{
    /// <summary>A finite figure that must be there.</summary>
    public double this[int column] =>
        column > Values.Length ? throw Refuse($"has {Values.Length} columns, but needs at least {column}.")
        : double.IsFinite(Values[column - 1]) ? Values[column - 1]
        : throw Refuse($"has {Values[column - 1]} in column {column}, which must be a finite number.");

    /// <summary>0 for a column that older files lack.</summary>
    public double Optional(int column) => column > Values.Length ? 0 : this[column];

    /// <summary>Null if it is absent, infinite or too large ever to bind.</summary>
    public double? Limit(int column) => column > Values.Length || Math.Abs(Values[column - 1]) > CaseLimits.Mw ? null : this[column];

    public int Whole(int column) =>
        this[column] == (int)this[column] && this[column] != int.MinValue
            ? (int)this[column]
            : throw Refuse($"has {this[column]} in column {column}, which must be a whole number.");

    public InputException Refuse(string message) => new($"line {Line}", $"this row of {Matrix} {message}");
}

namespace Headroom.Clearing;

/// <summary>
/// A column, or a constant in its place, so that one rule serves a decision that is open and one that is made. The default is 0.
/// </summary>
internal readonly struct Term
{
    private readonly int columnPlusOne;

    private Term(int column, double constant)
    {
        columnPlusOne = column + 1;
        Constant = constant;
    }

    public int Column => columnPlusOne - 1;

    public double Constant { get; }

    public bool IsConstant => columnPlusOne == 0;

    public bool IsZero => IsConstant && Constant == 0;

    public bool IsOne => IsConstant && Constant == 1;

    public static Term Of(int column) => new(column, 0);

    public static Term Fixed(double constant) => new(-1, constant);

    public static Term Fixed(bool value) => new(-1, value ? 1 : 0);

    public double In(double[] values) => IsConstant ? Constant : values[Column];
}

/// <summary>A linear expression, built in place.</summary>
internal sealed class Sum
{
    public List<(int Column, double Coefficient)> Terms { get; } = [];

    public double Constant { get; private set; }

    public static Sum Of(Term term, double coefficient = 1) => new Sum().Plus(term, coefficient);

    public static Sum Of(IEnumerable<Term> terms) => new Sum().Plus(terms);

    public Sum Plus(Term term, double coefficient = 1)
    {
        if (term.IsZero || coefficient == 0)
        {
            return this;
        }

        if (term.IsConstant)
        {
            Constant += coefficient * term.Constant;
        }
        else
        {
            Terms.Add((term.Column, coefficient));
        }

        return this;
    }

    public Sum Plus(IEnumerable<Term> terms, double coefficient = 1)
    {
        foreach (var term in terms)
        {
            Plus(term, coefficient);
        }

        return this;
    }

    public Sum Minus(Term term, double coefficient = 1) => Plus(term, -coefficient);
}

using Headroom.Market;

namespace Headroom.Formats;

/// <summary>A linear expression over the terms of a constraint, so that a rule can be written as its algebra.</summary>
internal sealed record TermSum(IReadOnlyList<ConstraintTerm> Terms, double Constant = 0)
{
    public static TermSum Zero { get; } = new([]);

    public static implicit operator TermSum(double constant) => new([], constant);

    public static TermSum operator +(TermSum left, TermSum right) => new([.. left.Terms, .. right.Terms], left.Constant + right.Constant);

    public static TermSum operator -(TermSum left, TermSum right) => left + (-1 * right);

    public static TermSum operator *(double factor, TermSum sum) =>
        new([.. sum.Terms.Select(term => term with { Factor = factor * term.Factor[0] })], factor * sum.Constant);

    public static TermSum Of(TermKind kind, string id, string? product = null) => new([new() { Kind = kind, Of = id, Product = product }]);

    public static TermSum Total(IEnumerable<TermSum> parts)
    {
        TermSum[] all = [.. parts];
        return new TermSum([.. all.SelectMany(part => part.Terms)], all.Sum(part => part.Constant));
    }
}

using static System.FormattableString;

namespace Headroom.Market.Passes;

/// <summary>What an owner is told of mitigation, in its feed and in an explanation alike.</summary>
internal static class MitigationWords
{
    public static string Why(MitigatedOffer entry) => entry.Cause switch
    {
        MitigationCause.Price => Invariant($"The price of {entry.Product ?? "energy"} at its bus was ${entry.AsOffered:N2} ")
            + Invariant($"on the offers as sent and ${entry.AtReferences:N2} on references, which is more than the threshold apart."),
        MitigationCause.MakeWhole => Invariant($"Its make-whole would have been ${entry.AsOffered:N2} on the offers as sent ")
            + Invariant($"and ${entry.AtReferences:N2} on references, which is more than the threshold apart."),
        MitigationCause.Commitment => "Its offer kept it offline for a stretch in which a price at its bus rose past the threshold.",
        _ => "The reliability pass added it, so what it asks would be paid by make-whole with no price to check it.",
    };

    public static string What(FailedFigure figure)
    {
        var name = figure.FromMw is { } fromMw ? Invariant($"energy from {fromMw:0.###} to {figure.ToMw:0.###} MW") : figure.Field;
        return Invariant($"{name} is {figure.Offered:0.###}, ")
            + Invariant($"against a reference of {figure.Reference:0.###} that allows {figure.Limit:0.###}");
    }
}

namespace Headroom.Operations;

/// <summary>One entry in a coordinator's feed. Exactly one of its parts is set.</summary>
public sealed record FeedEvent(DateTimeOffset At)
{
    public RunAwards? Awards { get; init; }

    public StatementSummary? Statement { get; init; }

    public InvoiceSummary? Invoice { get; init; }

    public Notice? Notice { get; init; }
}

public sealed record RunAwards(Run Run, Fallback Fallback, IReadOnlyList<ResourceAwards> Resources);

/// <param name="Lmps">At its bus, in each period.</param>
/// <param name="DeployedMw">The reserve that a contingency event has called on in the first period.</param>
public sealed record ResourceAwards(
    string Resource, IReadOnlyList<Award> Periods, IReadOnlyList<double> Lmps, IReadOnlyList<SelfProvisionCut> Cuts, double DeployedMw)
{
    /// <summary>Real time expects to start it, and counts its start time from the first of the instructions that say so.</summary>
    public bool PrepareToStart { get; init; }

    /// <summary>Null unless its offer was replaced in some period.</summary>
    public IReadOnlyList<Mitigation>? Mitigations { get; init; }
}

public sealed record StatementSummary(DateOnly Day, int Version, string Reason, IReadOnlyDictionary<string, decimal> Charges)
{
    public static StatementSummary Of(Statement statement) =>
        new(statement.Day, statement.Version, statement.Reason, Ledger.ByCharge(statement.Lines));
}

public sealed record Notice(string Text, string? Run = null);

public sealed record InvoiceSummary(DateOnly Month, DateOnly Issued, DateOnly Due, decimal Total)
{
    /// <summary>The days of a weekly invoice. Null on a month's.</summary>
    public InvoiceWeek? Week { get; init; }

    public static InvoiceSummary Of(Invoice invoice) =>
        new(invoice.Month, invoice.Issued, invoice.Due, invoice.Total) { Week = invoice.Week };
}

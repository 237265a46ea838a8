namespace Headroom.Operations;

/// <summary>What the market contributes to a run's case.</summary>
public sealed record SealInputs(MarketRegister Register, IReadOnlyList<StaffOrder> Orders, DateTimeOffset ForgetBefore)
{
    /// <summary>Load → what it has lately drawn.</summary>
    public IReadOnlyDictionary<string, double> MeteredMw { get; init; } = new Dictionary<string, double>();

    /// <summary>The history that sizes some needs.</summary>
    public IReadOnlyList<MeasuredDay> MeasuredDays { get; init; } = [];

    /// <summary>Coordinators whose keys have all ended. They could not withdraw a standing offer, so none applies.</summary>
    public IReadOnlyList<string> LockedOut { get; init; } = [];

    /// <summary>The market's contracts for forward reserve.</summary>
    public IReadOnlyList<Contract> ForwardContracts { get; init; } = [];

    /// <summary>Null unless staff have ordered it left out.</summary>
    internal string? WhyExcluded(Run run, SubmissionId submission, string coordinator) => Orders.OfType<Exclusion>()
        .FirstOrDefault(order => order.Overlaps(run.Start, run.BindingEnd()) && order.Names(submission, coordinator)) is { } exclusion
            ? $"staff have excluded it. {exclusion.Reason}"
            : null;
}

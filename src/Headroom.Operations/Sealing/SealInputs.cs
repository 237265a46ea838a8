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

    /// <summary>Coordinators that staff have suspended. Their standing submissions and financial bids do not apply.</summary>
    public IReadOnlyList<string> Suspended { get; init; } = [];

    /// <summary>Coordinators whose credit cannot bear their financial bids in this run.</summary>
    public IReadOnlyList<string> OverLimit { get; init; } = [];

    /// <summary>Null unless a coordinator's virtual bids, and its loads' unregistered injections, are left out.</summary>
    internal string? WhyNoFinancialBids(string coordinator) =>
        Suspended.Contains(coordinator) ? $"'{coordinator}' is suspended."
        : OverLimit.Contains(coordinator) ? $"with it, '{coordinator}' would pass its credit limit."
        : null;

    public SealOrder OrderFor(Run run) => new(run, ForgetBefore) { EvenWithoutOffer = Register.RulebookOn(run.Day).Offers.DutyToOffer };

    /// <summary>Null unless staff have ordered it left out.</summary>
    internal string? WhyExcluded(Run run, SubmissionId submission, string coordinator) => Orders.OfType<Exclusion>()
        .FirstOrDefault(order => order.Overlaps(run.Start, run.BindingEnd()) && order.Names(submission, coordinator)) is { } exclusion
            ? $"staff have excluded it. {exclusion.Reason}"
            : null;
}

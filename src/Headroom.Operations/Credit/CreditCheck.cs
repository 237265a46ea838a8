namespace Headroom.Operations;

/// <summary>Sets a coordinator's exposure beside its limit.</summary>
/// <param name="Exposure">As it stands, in dollars.</param>
public readonly record struct CreditCheck(ExposureInputs Inputs, decimal Exposure)
{
    private CreditAccount Account => Inputs.Account;

    /// <summary>A submission that adds nothing always passes, however far the coordinator is beyond its limit.</summary>
    public bool Allows(decimal added) => added <= 0 || !(Account.Suspended || Exposure + added > Account.Limit);

    public RefusalException Refuse(decimal added) => new(Refusal.WrongState, Account.Suspended
        ? $"'{Inputs.Coordinator}' is suspended, and this would add {Money.Text(added)} to its exposure. Only what adds nothing is taken."
        : $"This would add {Money.Text(added)} to an exposure of {Money.Text(Exposure)}, and pass the credit limit of "
            + $"{Money.Text(Account.Limit!.Value)} by {Money.Text(Exposure + added - Account.Limit.Value)}. "
            + "Send less, withdraw other bids, pay, or post collateral.");

    /// <summary>It names no figure of the submission, since staff may not see an offer before its gate.</summary>
    public Alert RefusalAlert() =>
        new(AlertKinds.CreditRefusal, Inputs.Coordinator, $"A submission of '{Inputs.Coordinator}' was refused for want of credit.");

    /// <summary>Null while the coordinator is well within its limit.</summary>
    public Alert? LimitAlert() =>
        Account.Limit is { } limit && Exposure > limit * (decimal)Inputs.Calendar.Rules.AlertShare
            ? new Alert(
                Exposure > limit ? AlertKinds.CreditExceeded : AlertKinds.CreditNearLimit,
                Inputs.Coordinator,
                $"'{Inputs.Coordinator}' has an exposure of {Money.Text(Exposure)} and a credit limit of {Money.Text(limit)}. "
                    + (Exposure > limit ? "Call for collateral or payment, or suspend it." : "Ask it for collateral or payment."))
            : null;
}

namespace Headroom.Operations;

/// <summary>Something that staff should look at, with what they can do about it.</summary>
/// <param name="Kind">One of <see cref="AlertKinds"/>.</param>
/// <param name="Subject">The run, day, resource or coordinator. A day of the clock has one alert for each kind and subject.</param>
public sealed record Alert(string Kind, string Subject, string Text)
{
    /// <summary>Set when it is stored.</summary>
    public string Id { get; init; } = "";

    public DateTimeOffset At { get; init; }

    /// <summary>Who has taken note of it, if anyone has.</summary>
    public string? AcknowledgedBy { get; init; }
}

public static class AlertKinds
{
    public const string RunHeld = "run-held";
    public const string RunCancelled = "run-cancelled";
    public const string SubmissionLeftOut = "submission-left-out";
    public const string SubmissionCut = "submission-cut";
    public const string OrderWithoutEffect = "order-without-effect";
    public const string NoForecast = "no-forecast";
    public const string ForecastUnmet = "forecast-unmet";
    public const string OfferMitigated = "offer-mitigated";
    public const string DutyToOffer = "duty-to-offer";
    public const string UnitAdded = "unit-added";
    public const string NoLossFactors = "no-loss-factors";
    public const string CertificationLapsed = "certification-lapsed";

    /// <summary>A contingency names a resource that is not registered.</summary>
    public const string UnknownContingency = "unknown-contingency";
    public const string BillHeld = "bill-held";
    public const string RightsAuctionHeld = "rights-auction-held";
    public const string LateMeters = "late-meters";
    public const string CreditNearLimit = "credit-near-limit";
    public const string CreditExceeded = "credit-exceeded";
    public const string CreditRefusal = "credit-refusal";
    public const string Dispute = "dispute";
    public const string ClockJump = "clock-jump";
    public const string Downtime = "downtime";
    public const string StoreRefusal = "store-refusal";
}

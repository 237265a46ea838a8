namespace Headroom.Operations;

/// <summary>Why mitigation or the reliability pass is off. Each gives null while it is on.</summary>
internal static class PassSafeguards
{
    public static string? Mitigation(ReadinessFacts market) => market.Rulebook.Rules.Mitigation is null
        ? "The rulebook has no mitigation, so a supplier that is needed can ask the cap. Amend it with rules.mitigation."
        : Safeguards.Lacking(market.Register.WithoutReference(), "reference", "Register one: until then the offer is not tested.");

    public static string? ReliabilityCommitment(ReadinessFacts market) =>
        ReliabilityInRun.WhyOff(market.Rulebook, market.Register.Settings!) ?? ForecastSafeguards.Forecast(market);
}

namespace Headroom.Operations;

/// <summary>One thing that protects a market, and acts only once staff have set it up.</summary>
/// <param name="WhyOff">What is lacking, and what staff can do about it. Null while it is on.</param>
public sealed record Safeguard(string Id, string? WhyOff = null)
{
    public bool On => WhyOff is null;
}

/// <summary>The readiness check. docs/safeguards.md says what each safeguard prevents.</summary>
public static class Safeguards
{
    public static IReadOnlyList<Safeguard> Of(ReadinessFacts market) =>
    [
        new("cost-bounds", RegisterSafeguards.CostBounds(market)),
        new("load-sizes", RegisterSafeguards.LoadSizes(market)),
        new("contingencies", RegisterSafeguards.Contingencies(market)),
        new("forecast", ForecastSafeguards.Forecast(market)),
        new("load-shares", ForecastSafeguards.Shares(market)),
        new("mitigation", PassSafeguards.Mitigation(market)),
        new("reliability-commitment", PassSafeguards.ReliabilityCommitment(market)),
        new("no-pay", RegisterSafeguards.NoPay(market)),
        new("final-meters", RegisterSafeguards.FinalMeters(market)),
        new("rights", RightsSafeguards.Rights(market)),
        new("surplus-return", RightsSafeguards.SurplusReturn(market)),
        new("credit", CreditSafeguards.Limits(market)),
    ];

    /// <summary>A sentence that names the first few of those that lack something. Null if none does.</summary>
    internal static string? Lacking(IEnumerable<string> ids, string what, string remedy)
    {
        const int MostNamed = 5;
        var all = ids.ToList();
        var named = string.Join(", ", all.Take(MostNamed).Select(id => $"'{id}'"));
        var more = all.Count > MostNamed ? $" and {all.Count - MostNamed} more" : "";
        return all.Count == 0 ? null : $"No {what} for {named}{more}. {remedy}";
    }
}

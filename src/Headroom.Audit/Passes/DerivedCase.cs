using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Passes;

internal static class DerivedCase
{
    /// <summary>A pass's case shares with the original every part that its rule does not change, and secures the same outages.</summary>
    /// <param name="restored">The pass's case, with the original's parts in place of those that the rule changes.</param>
    public static void ExpectOriginal(MarketCase original, Pass pass, MarketCase restored, Findings findings)
    {
        if (restored with { Rules = original.Rules } != original
            || restored.Rules.EveryOutage != original.Rules.EveryOutage
            || restored.Rules.EveryUnit != original.Rules.EveryUnit)
        {
            findings.Add(FindingKind.Shape, "passes", null, $"the {pass.Name} pass changes a part of the case that its rule leaves alone.");
        }
    }
}

using Headroom.Market.Passes;

namespace Headroom.Operations;

/// <summary>What was replaced in one period of a resource's offer, and why.</summary>
/// <param name="Period">Counted from 1.</param>
public sealed record Mitigation(int Period, string Reason, IReadOnlyList<FailedFigure> Figures);

/// <summary>What owners and staff are told of mitigation and of the reliability pass.</summary>
internal static class PassNotices
{
    /// <summary>By resource, for those that were mitigated.</summary>
    public static Dictionary<string, IReadOnlyList<Mitigation>> Mitigations(MarketCase marketCase, MarketResult result)
    {
        var entries = (result.Mitigated ?? []).ToLookup(entry => entry.Resource);
        return marketCase.Resources.Where(resource => entries.Contains(resource.Id)).ToDictionary(
            resource => resource.Id,
            IReadOnlyList<Mitigation> (resource) =>
            {
                var conduct = MitigatedOffers.Test(marketCase, resource)!;
                return [.. entries[resource.Id].Select(one =>
                    new Mitigation(one.Period, MitigationWords.Why(one), conduct.FailuresIn(one.Period - 1)))];
            });
    }

    /// <summary>Counted from 1.</summary>
    public static List<int> AddedPeriods(MarketResult result, string resource) =>
        [.. Enumerable.Range(1, result.Periods.Count)
            .Where(period => result.Periods[period - 1].Resources[resource].ReliabilityCommitted == true)];

    public static IEnumerable<SealingNote> Of(SealedRun sealedRun, MarketResult result)
    {
        var mitigated = result.Mitigated?.Select(entry => entry.Resource).ToHashSet() ?? [];
        foreach (var unit in sealedRun.Case.Resources)
        {
            if (mitigated.Contains(unit.Id))
            {
                var text = $"Part of the offer of '{unit.Id}' is replaced by its reference. Its awards say what, when and why.";
                yield return new SealingNote(AlertKinds.OfferMitigated, unit.Id, unit.Coordinator, text);
            }

            if (result.ReliabilityRun is not null && AddedPeriods(result, unit.Id) is [_, ..] periods)
            {
                var text = $"The reliability pass commits '{unit.Id}' in periods {string.Join(", ", periods)}, and holds it online.";
                yield return new SealingNote(AlertKinds.UnitAdded, unit.Id, unit.Coordinator, text);
            }
        }

        if (result.ReliabilityRun?.Periods.Max(period => period.UnservedMw) is > 0 and var mw)
        {
            var text = FormattableString.Invariant($"Offers fall short of the forecast by up to {mw:0.###} MW. Find more supply.");
            yield return new SealingNote(AlertKinds.ForecastUnmet, sealedRun.Run.Id, null, text);
        }
    }
}

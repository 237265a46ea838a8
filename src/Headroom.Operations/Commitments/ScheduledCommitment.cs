using Headroom.Market.Passes;

namespace Headroom.Operations;

/// <summary>How a unit came by its schedule in one run, kept so that later runs pay for it on the same terms.</summary>
/// <param name="OwnerTime">For each binding period, whether it is online because of its owner.</param>
/// <param name="Periods">All those of the run, with the ones that only looked ahead.</param>
public sealed record ScheduledCommitment(IReadOnlyList<bool> OwnerTime, int Periods)
{
    /// <summary>
    /// The offer that won, on the run's periods. Null if the run neither committed the unit nor interrupted a commitment.
    /// </summary>
    public Resource? Terms { get; init; }

    /// <summary>Until then its output may still show that its owner departed from its terms or its instructions.</summary>
    public DateTimeOffset? AtRiskUntil { get; init; }

    /// <param name="awards">As sold, for each period that the result has.</param>
    /// <returns>Null for a resource that is always online.</returns>
    public static ScheduledCommitment? Of(SealedRun sealedRun, Resource unit, MarketResult result, IReadOnlyList<Award> awards)
    {
        var record = sealedRun.Case.Settlement?.Commitments.GetValueOrDefault(unit.Id);
        if (unit.Commitment is null && record is null)
        {
            return null;
        }

        var run = sealedRun.Run;
        var periods =
            result.Periods.Zip(awards, (period, award) => period with { Resources = new Dictionary<string, Award> { [unit.Id] = award } });
        var ownerTime = new OwnerTime(sealedRun.Case, unit, [.. periods]);
        var owners = Enumerable.Range(0, Math.Min(run.BindingPeriods, awards.Count))
            .Select(t => ownerTime.Includes(t) || WasFixedByOwner(sealedRun, unit, t)).ToList();
        var isCommitted = owners.Index().Any(period => awards[period.Index].Online && !period.Item);
        var isInterrupted = record?.Reasons?[owners.Count - 1] == CommitmentReason.HeldOff && record.AtRisk?[owners.Count - 1] == true;
        return new ScheduledCommitment(owners, run.Periods)
        {
            Terms = isCommitted || isInterrupted ? Won(sealedRun.Case, unit, record?.Terms, result) with { Reference = null } : null,
            AtRiskUntil = sealedRun.AtRiskUntil?.TryGetValue(unit.Id, out var until) == true ? until : null,
        };
    }

    /// <summary>The earlier runs from which <see cref="Restore"/> can complete schedules that 0.1.0 stored.</summary>
    public static IEnumerable<string> RunsToRestore(IEnumerable<ResourceHandover> resources) =>
        resources.SelectMany(resource => resource.Schedules.Where(schedule => Lacks(resource, schedule))).Select(RunId).Distinct();

    /// <param name="published">By run id.</param>
    public static ResourceHandover Restore(ResourceHandover resource, IReadOnlyDictionary<string, Publication> published) => resource with
    {
        Schedules =
        [
            .. resource.Schedules.Select(schedule => Lacks(resource, schedule)
                ? published.GetValueOrDefault(RunId(schedule))?.Schedules.GetValueOrDefault(resource.Registration.Id) ?? schedule
                : schedule),
        ],
    };

    /// <summary>A schedule that only repeats a slower market's commitment need not keep the terms a second time.</summary>
    public static Timed<ResourceSchedule> WithoutRepeatedTerms(Timed<ResourceSchedule> schedule, IEnumerable<Timed<ResourceSchedule>> known)
    {
        var slower = known.Where(other => other.Value.Rank() < schedule.Value.Rank()).ToList();
        return schedule.Value.Commitment is { OwnerTime.Count: 1 } own && Committing(slower, schedule.Start)?.End >= schedule.End
            ? schedule.With(schedule.Value with { Commitment = own with { Terms = null } })
            : schedule;
    }

    /// <summary>The schedule of the first market that has a unit online at an instant.</summary>
    internal static Timed<ResourceSchedule>? Committing(IEnumerable<Timed<ResourceSchedule>> schedules, DateTimeOffset instant) =>
        schedules.Where(schedule => schedule.Covers(instant) && schedule.Value.Hours[schedule.PeriodAt(instant)] > 0)
            .MinBy(schedule => schedule.Value.Rank());

    /// <summary>Recorded terms have the offer as it was sent wherever this run was free, so mitigation reaches them too.</summary>
    private static Resource Won(MarketCase marketCase, Resource unit, Resource? recorded, MarketResult result)
    {
        var periods = result.Mitigated?.Where(entry => entry.Resource == unit.Id).Select(entry => entry.Period - 1).ToHashSet();
        return recorded is null || periods is not { Count: > 0 }
            ? recorded ?? unit
            : MitigatedOffers.Test(marketCase, recorded with { Reference = unit.Reference }, periods.Contains)!.Offer;
    }

    private static string RunId(Timed<ResourceSchedule> schedule) =>
        Run.IdOf(schedule.Value.Timeframe, schedule.Start, schedule.Value.Session);

    private static bool Lacks(ResourceHandover resource, Timed<ResourceSchedule> schedule) =>
        schedule.Value.Commitment is null && resource.Offers.Any(offer => offer.Value.Commitment is not null);

    /// <summary>A case that records no reasons still shows a day-ahead period that was fixed online with no hold from staff.</summary>
    private static bool WasFixedByOwner(SealedRun sealedRun, Resource unit, int period)
    {
        var run = sealedRun.Run;
        return sealedRun.Case.Settlement is null && run.Timeframe == Timeframe.DayAhead && unit.Commitment?.FixedOnline?[period] == true
            && !sealedRun.Holds.Any(
                hold => hold.Resource == unit.Id && hold.Start < run.StartOf(period + 1) && run.StartOf(period) < hold.End);
    }
}

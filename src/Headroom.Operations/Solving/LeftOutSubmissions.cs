namespace Headroom.Operations;

/// <summary>What it means for a run to be cleared without some of its submissions.</summary>
public static class LeftOutSubmissions
{
    /// <summary>
    /// The run as it is cleared: each resource that is left out stays in the case with nothing to offer, and each load at 0.
    /// </summary>
    public static SealedRun Without(this SealedRun run, IEnumerable<SubmissionId> leftOut)
    {
        var named = leftOut.ToLookup(submission => (submission.IsLoad, submission.ReservesOnly), submission => submission.Id);
        if (named.Count == 0)
        {
            return run;
        }

        var resources = named[(false, false)].ToHashSet();
        var reserves = named[(false, true)].ToHashSet();
        var loads = named[(true, false)].ToHashSet();
        var whole = run.Case;
        Dictionary<string, T> Others<T>(IReadOnlyDictionary<string, T> all) => all.ExceptBy(resources, one => one.Key).ToDictionary();
        Resource Cleared(Resource resource) => resources.Contains(resource.Id) ? Idle(resource, whole.Periods)
            : reserves.Contains(
                resource.Id) ? resource with { Reserves = resource.Reserves.ToDictionary(one => one.Key, _ => new ReserveOffer()) }
            : resource;
        return run with
        {
            Case = whole with
            {
                Resources = [.. whole.Resources.Select(Cleared)],
                Loads = [.. whole.Loads.Select(load => loads.Contains(load.Id) ? load with { Mw = 0 } : load)],
                Balancing = whole.Balancing is { } balancing ? balancing with { Positions = Others(balancing.Positions) } : null,
                Settlement = whole.Settlement is { } settlement ? settlement with { Commitments = Others(settlement.Commitments) } : null,
            },
            CarriedMw = Others(run.CarriedMw),
        };
    }

    /// <summary>What each owner and staff are told of the submissions that a result leaves out.</summary>
    public static IEnumerable<SealingNote> Notes(SealedRun run, RunResult result) =>
        from submission in result.LeftOut
        let owner = submission.IsLoad
            ? run.Case.Loads.First(load => load.Id == submission.Id).Coordinator
            : run.Case.Resources.First(resource => resource.Id == submission.Id).Coordinator
        select SealingNote.LeftOut(submission, owner, submission.ReservesOnly
            ? $"{run.Run.Id} deploys them as energy, since load would be shed."
            : $"{run.Run.Id} could not be cleared with it, and counts it as 0 MW.");

    private static Resource Idle(Resource resource, int periods) => new()
    {
        Id = resource.Id,
        Kind = resource.Kind == ResourceKind.Demand ? ResourceKind.Demand : ResourceKind.Generator,
        Bus = resource.Bus,
        Coordinator = resource.Coordinator,
        Virtual = resource.Virtual,
        MaxMw = 0,
        Commitment = resource.Commitment is null ? null : new Commitment
        {
            InitialHours = -InitialConditions.JustNowHours,
            FixedOnline = [.. Enumerable.Repeat<bool?>(false, periods)],
        },
    };
}

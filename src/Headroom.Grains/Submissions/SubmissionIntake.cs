
namespace Headroom.Grains;

/// <summary>What became of one offer in a batch: exactly one of its receipt and its refusal is set.</summary>
public sealed record OfferOutcome(string Resource, Receipt? Receipt, string? Refusal);

/// <summary>Takes a coordinator's offers and demand schedules to the grains that keep them, however they arrived.</summary>
public sealed class SubmissionIntake(IGrainFactory grains, RunDirectory runs, GrainReferences references, CheckedCoordinators credit)
{
    /// <summary>An offer with nothing in it yet. The resource's grain fills in its kind, bus and coordinator.</summary>
    public static Resource Blank(string resource) => new() { Id = resource, Bus = "", Coordinator = "", MaxMw = 0 };

    /// <param name="run">A run's id, or <see cref="Run.Standing"/>.</param>
    /// <param name="offer">Null withdraws.</param>
    public async Task<Receipt> SubmitAsync(Participant who, string requestId, string run, string resource, Resource? offer)
    {
        var request = ClientRequest.Of(requestId, new { run, offer });
        var grain = ResourceOf(who, resource);
        var change = new OfferChange(who.Coordinator, request, await runs.TermsAsync(who.Market, run), offer);
        return await StoreAsync(who, () => grain.SubmitAsync(change), coordinator => coordinator.SubmitOfferAsync(resource, change));
    }

    /// <summary>Checks every offer before it stores any. Only a gate that closes in between can then part them.</summary>
    /// <exception cref="InputException">Nothing is stored. Fields are named from <c>offers[INDEX]</c>.</exception>
    public async Task<IReadOnlyList<OfferOutcome>> SubmitAsync(
        Participant who, string requestId, string run, IReadOnlyList<Resource> offers)
    {
        var check = new FieldChecks([], Periods: 1);
        check.Require(offers.Count > 0, "offers", "must hold at least one offer.");
        check.Ids("offers", offers.Select(offer => offer.Id));
        check.ThrowIfAny();

        var request = ClientRequest.Of(requestId, new { run, offers });
        var terms = await runs.TermsAsync(who.Market, run);
        OfferChange Change(Resource offer) => new(who.Coordinator, request, terms, offer);
        var trials = await Fan.OutAsync(offers.Index(), offer => TryAsync(offer.Index, ResourceOf(who, offer.Item.Id), Change(offer.Item)));

        // A batch that comes again after part of it was stored must not be told that it was refused whole.
        if (!trials.Any(trial => trial.Stored))
        {
            check.Problems.AddRange(trials.SelectMany(trial => trial.Problems).Distinct().Take(FieldChecks.MostProblems));
            check.ThrowIfAny();
        }

        OfferChange[] changes = [.. offers.Select(Change)];
        return await StoreAsync<IReadOnlyList<OfferOutcome>>(
            who,
            async () => await Fan.OutAsync(changes, change => StoreAsync(who, change)),
            async coordinator => await coordinator.SubmitOffersAsync(changes));
    }

    public async Task<Submission<Resource>> GetOfferAsync(Participant who, string run, string resource) =>
        await ResourceOf(who, resource).FindOfferAsync(who.Coordinator, run)
        ?? throw new RefusalException(Refusal.NotFound, $"'{resource}' has no offer for '{run}'.");

    public async Task<Receipt> SubmitAsync(Participant who, string requestId, string run, DemandSchedule schedule) =>
        await grains.Coordinator(who.Market, who.Coordinator)
            .SubmitDemandAsync(ClientRequest.Of(requestId, new { run, schedule }), await runs.TermsAsync(who.Market, run), schedule);

    public async Task<Submission<DemandSchedule>> GetDemandAsync(Participant who, string run) =>
        await grains.Coordinator(who.Market, who.Coordinator).FindDemandAsync(run)
        ?? throw new RefusalException(Refusal.NotFound, $"You have no demand schedule for '{run}'.");

    /// <param name="outage">Null removes the one with the id.</param>
    public async Task SetOutageAsync(Participant who, string resource, string id, ResourceOutage? outage) =>
        await ResourceOf(who, resource).SetOutageAsync(who.Coordinator, id, outage, await TodayAsync(who));

    public async Task<ResourceOutage[]> ListOutagesAsync(Participant who, string resource) =>
        await ResourceOf(who, resource).ListOutagesAsync(who.Coordinator, await TodayAsync(who));

    /// <summary>The grain of a resource that a caller names. That grain checks whose it is.</summary>
    public IResourceGrain ResourceOf(Participant who, string resource)
    {
        var check = new FieldChecks([], Periods: 1);
        check.Id("resourceId", resource);
        check.ThrowIfAny();
        return references.Resource(who.Market, resource);
    }

    /// <summary>Has offers stored, by way of the coordinator's grain if its credit is checked.</summary>
    private async Task<T> StoreAsync<T>(Participant who, Func<Task<T>> direct, Func<ICoordinatorGrain, Task<T>> byCoordinator)
    {
        if (!await credit.IsCheckedAsync(who))
        {
            try
            {
                return await direct();
            }
            catch (RefusalException refusal) when (refusal.Kind == Refusal.Unavailable)
            {
                // Staff may have set a limit a moment ago.
                if (!await credit.IsCheckedAsync(who, fresh: true))
                {
                    throw;
                }
            }
        }

        return await byCoordinator(references.Coordinator(who.Market, who.Coordinator));
    }

    private async Task<OfferOutcome> StoreAsync(Participant who, OfferChange change)
    {
        var resource = change.Offer!.Id;
        try
        {
            return new OfferOutcome(resource, await ResourceOf(who, resource).SubmitAsync(change), null);
        }
        catch (Exception error) when (error is InputException or RefusalException { Kind: Refusal.Conflict or Refusal.NotFound })
        {
            return new OfferOutcome(resource, null, error.Message);
        }
    }

    private static async Task<(bool Stored, IEnumerable<InputProblem> Problems)> TryAsync(
        int index, IResourceGrain resource, OfferChange change)
    {
        try
        {
            return (await resource.CheckAsync(change), []);
        }
        catch (InputException error)
        {
            return (false, error.Problems.Select(problem =>
                problem.Field == SubmissionBook.LateField ? problem : problem with { Field = $"offers[{index}].{problem.Field}" }));
        }
        catch (RefusalException error) when (error.Kind == Refusal.NotFound)
        {
            return (false, [new InputProblem($"offers[{index}].resourceId", error.Message)]);
        }
    }

    private async Task<DateOnly> TodayAsync(Participant who) => (await runs.TermsAsync(who.Market, Run.Standing)).Day;
}

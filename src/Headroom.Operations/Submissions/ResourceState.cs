namespace Headroom.Operations;

/// <summary>All that the market keeps of one resource. Each change returns the next state, or refuses.</summary>
public sealed record ResourceState
{
    private const int MostOutages = 100;

    public Registration? Registration { get; init; }

    /// <summary>Its moves, transfers and retirement, in order of day.</summary>
    public IReadOnlyList<RegisterChange> Changes { get; init; } = [];

    public SubmissionBook<Resource> Offers { get; init; } = new();

    public IReadOnlyList<ResourceOutage> Outages { get; init; } = [];

    public IReadOnlyList<Timed<ResourceSchedule>> Schedules { get; init; } = [];

    /// <param name="closed">Runs that closed before the resource was listed, and so will never ask it for an offer.</param>
    public ResourceState Register(RegisteredResource listed, IEnumerable<Seal> closed, DateTimeOffset now) =>
        this with { Registration = listed.Registration, Changes = listed.Changes, Offers = Offers.Sealed(closed, now) };

    /// <summary>Another coordinator's resource gets the same answer as one that does not exist.</summary>
    public Registration OwnedBy(string coordinator, string resource, DateOnly day) =>
        On(day) is { } registration && registration.Coordinator == coordinator
            ? registration
            : throw NotYours(resource);

    /// <summary>Takes a change from the resource's owner. A request that was already taken changes nothing.</summary>
    public (ResourceState Next, Receipt Receipt) Submit(OfferChange change, DateTimeOffset now)
    {
        if (Offers.Recall(change.Request) is { } given)
        {
            return (this, given);
        }

        Offers.RequireOpen(change.Terms.Run, now);
        var registration = On(change.Terms.Day)!;
        var offer = change.Offer is null ? null : registration.Stamp(change.Offer);
        if (offer is not null)
        {
            OfferRules.Check(offer, registration, change.Terms, now);
        }

        var offers = Offers.Accept(change.Request, change.Terms.Run, offer, now);
        return (this with { Offers = offers }, new Receipt(offers.Revision, now));
    }

    /// <summary>Adds, replaces or (given null) removes the outage with an id.</summary>
    public ResourceState SetOutage(string id, ResourceOutage? outage)
    {
        var others = Outages.Where(other => other.Id != id).ToList();
        outage?.Validate();
        return outage is null || others.Count < MostOutages
            ? this with { Outages = outage is null ? others : [.. others, outage] }
            : throw new RefusalException(Refusal.WrongState, $"A resource may have {MostOutages} outages that have not ended.");
    }

    /// <summary>Closes it to a run, and drops what no run still needs.</summary>
    public ResourceState Sealed(SealOrder order, DateTimeOffset now) => this with
    {
        Offers = Offers.Sealed(order, now),
        Outages = [.. Outages.Where(outage => outage.End > order.ForgetBefore)],
        Schedules = [.. Schedules.Where(schedule => schedule.End >= order.ForgetBefore)],
    };

    /// <summary>Null if it is retired, or its owner has no offer for the run. An earlier owner's offers do not count.</summary>
    public ResourceHandover? HandOver(Run run, bool evenWithoutOffer = false) =>
        On(run.Day) is { } registration
        && Offers.Sources(run).Where(offer => offer.Value.Coordinator == registration.Coordinator).ToList() is var offers
        && (offers.Count > 0 || evenWithoutOffer)
            ? new ResourceHandover(registration, offers, Outages, Schedules)
            : null;

    /// <summary>The offer that a coordinator sent for a run, which no later or earlier owner sees.</summary>
    public Submission<Resource>? FindOffer(string coordinator, string resource, string runId)
    {
        if (Offers.Find(runId) is { } sent && sent.Value.Coordinator == coordinator)
        {
            return sent;
        }

        var owns = Registration?.Coordinator == coordinator || Changes.Any(change => change.Coordinator == coordinator);
        return owns ? null : throw NotYours(resource);
    }

    /// <summary>A schedule that it already has changes nothing.</summary>
    public ResourceState Awarded(Timed<ResourceSchedule> schedule)
    {
        var own = Schedules.Where(known => known.Value.Rank() == schedule.Value.Rank()).ToList();
        if (own.Exists(known => known.Start == schedule.Start))
        {
            return this;
        }

        if (schedule.Value.NeededSince is not null && ResourceSchedule.NeededBy(own, schedule.Start) is { } earlier)
        {
            schedule = schedule.With(schedule.Value with { NeededSince = earlier });
        }

        return this with { Schedules = [.. Schedules, ScheduledCommitment.WithoutRepeatedTerms(schedule, Schedules)] };
    }

    private static RefusalException NotYours(string resource) => new(Refusal.NotFound, $"No resource '{resource}' is registered to you.");

    private Registration? On(DateOnly day) =>
        Registration is null || Changes.Count == 0 ? Registration : RegisterChange.Apply(Registration, Changes, day);
}

/// <param name="Offer">Null withdraws. The grain fills in the resource's id, kind, bus and coordinator.</param>
public sealed record OfferChange(string Coordinator, ClientRequest Request, SubmissionTerms Terms, Resource? Offer);

/// <summary>All that a run needs to know of a resource.</summary>
/// <param name="Offers">Best first.</param>
public sealed record ResourceHandover(
    Registration Registration, IReadOnlyList<Timed<Resource>> Offers, IReadOnlyList<ResourceOutage> Outages,
    IReadOnlyList<Timed<ResourceSchedule>> Schedules);

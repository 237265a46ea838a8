namespace Headroom.Operations;

/// <summary>All that the market keeps of one resource. Each change returns the next state, or refuses.</summary>
public sealed record ResourceState
{
    private const int MostOutages = 100;

    public Registration? Registration { get; init; }

    public SubmissionBook<Resource> Offers { get; init; } = new();

    public IReadOnlyList<ResourceOutage> Outages { get; init; } = [];

    public IReadOnlyList<Timed<ResourceSchedule>> Schedules { get; init; } = [];

    /// <param name="closed">Runs that closed before the resource was listed, and so will never ask it for an offer.</param>
    public ResourceState Register(Registration registration, IEnumerable<Seal> closed, DateTimeOffset now) =>
        this with { Registration = registration, Offers = Offers.Sealed(closed, now) };

    /// <summary>Another coordinator's resource gets the same answer as one that does not exist.</summary>
    public Registration OwnedBy(string coordinator, string resource) =>
        Registration is { } registration && registration.Coordinator == coordinator
            ? registration
            : throw new RefusalException(Refusal.NotFound, $"No resource '{resource}' is registered to you.");

    /// <summary>Takes a change from the resource's owner. A request that was already taken changes nothing.</summary>
    public (ResourceState Next, Receipt Receipt) Submit(OfferChange change, DateTimeOffset now)
    {
        if (Offers.Recall(change.Request) is { } given)
        {
            return (this, given);
        }

        Offers.RequireOpen(change.Terms.Run, now);
        var offer = change.Offer is null ? null : Registration!.Stamp(change.Offer);
        if (offer is not null)
        {
            OfferRules.Check(offer, Registration!, change.Terms, now);
        }

        var offers = Offers.Accept(change.Request, change.Terms.Run, offer, now);
        return (this with { Offers = offers }, new Receipt(offers.Revision, now));
    }

    /// <summary>Adds, replaces or (given null) removes the outage with an id.</summary>
    public ResourceState SetOutage(string id, ResourceOutage? outage)
    {
        var others = Outages.Where(other => other.Id != id).ToList();
        return others.Count < MostOutages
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

    /// <summary>Null if it has no offer for the run.</summary>
    public ResourceHandover? HandOver(Run run) => Registration is { } registration && Offers.Sources(run) is { Count: > 0 } offers
        ? new ResourceHandover(registration, offers, Outages, Schedules)
        : null;

    /// <summary>A schedule that it already has changes nothing.</summary>
    public ResourceState Awarded(Timed<ResourceSchedule> schedule) =>
        Schedules.Any(known => known.Start == schedule.Start && known.Value.Timeframe == schedule.Value.Timeframe)
            ? this
            : this with { Schedules = [.. Schedules, ScheduledCommitment.WithoutRepeatedTerms(schedule, Schedules)] };
}

/// <param name="Offer">Null withdraws. The grain fills in the resource's id, kind, bus and coordinator.</param>
public sealed record OfferChange(string Coordinator, ClientRequest Request, SubmissionTerms Terms, Resource? Offer);

/// <summary>All that a run needs to know of a resource.</summary>
/// <param name="Offers">Best first.</param>
public sealed record ResourceHandover(
    Registration Registration, IReadOnlyList<Timed<Resource>> Offers, IReadOnlyList<ResourceOutage> Outages,
    IReadOnlyList<Timed<ResourceSchedule>> Schedules);

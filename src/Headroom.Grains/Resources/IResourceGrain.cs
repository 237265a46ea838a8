namespace Headroom.Grains;

/// <summary>One resource: its registration, its offers and outages, and the awards that later runs start from.</summary>
[Alias("resource-grain")]
public interface IResourceGrain : IGrainWithStringKey
{
    /// <param name="closed">Runs that closed before the resource was listed, and so will never ask it for an offer.</param>
    [Alias("register")]
    Task RegisterAsync(RegisteredResource listed, Seal[] closed);

    /// <summary>Throws what <see cref="SubmitAsync"/> would, and stores nothing.</summary>
    /// <returns>Whether this very request is already stored.</returns>
    [Alias("check")]
    Task<bool> CheckAsync(OfferChange change);

    [Alias("submit")]
    Task<Receipt> SubmitAsync(OfferChange change);

    /// <summary>A coordinator's offers, for its credit. Null if the resource is not its own.</summary>
    /// <param name="epoch">From now on that coordinator's changes are taken only if they were checked in this epoch.</param>
    [Alias("count-offers")]
    Task<OfferedResource?> CountOffersAsync(string coordinator, DateOnly today, long? epoch);

    /// <returns>Null, with nothing stored, unless this activation's offers were counted in that epoch.</returns>
    [Alias("submit-checked")]
    Task<Receipt?> SubmitCheckedAsync(OfferChange change, long epoch);

    [Alias("find-offer")]
    Task<Submission<Resource>?> FindOfferAsync(string coordinator, string run);

    /// <summary>Adds, replaces or (given null) removes the outage with an id.</summary>
    [Alias("set-outage")]
    Task SetOutageAsync(string coordinator, string id, ResourceOutage? outage, DateOnly today);

    /// <param name="coordinator">Null is staff.</param>
    [Alias("list-outages")]
    Task<ResourceOutage[]> ListOutagesAsync(string? coordinator, DateOnly today);

    /// <summary>Whether it has a standing offer, or one for a run that reaches into some time. Nothing of the offer is told.</summary>
    [Alias("has-offer")]
    Task<bool> HasOfferAsync(DateTimeOffset start, DateTimeOffset end);

    /// <summary>Stores that the run is closed, and only then hands over the offer. Null if it has none.</summary>
    [Alias("seal")]
    Task<ResourceHandover?> SealAsync(SealOrder order);

    [Alias("award")]
    Task AwardAsync(Timed<ResourceSchedule> schedule);
}

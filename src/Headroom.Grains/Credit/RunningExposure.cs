namespace Headroom.Grains;

/// <summary>A coordinator's exposure as a running total, so that checking one offer does not cost a count of them all.</summary>
/// <param name="offers">By resource.</param>
/// <param name="epoch">That in which the offers were counted.</param>
internal sealed class RunningExposure(Dictionary<string, OfferedResource> offers, long epoch, DateOnly day)
{
    private readonly Dictionary<string, decimal> dollarsOf = [];
    private Exposure? pricedBy;
    private decimal offeredDollars;

    public long Epoch => epoch;

    /// <summary>The day whose register said which offers count.</summary>
    public DateOnly Day => day;

    public IReadOnlyDictionary<string, OfferedResource> Offers => offers;

    /// <summary>That of every open offer.</summary>
    public decimal Dollars(Exposure exposure)
    {
        if (!ReferenceEquals(exposure, pricedBy))
        {
            pricedBy = exposure;
            foreach (var (id, offered) in offers)
            {
                dollarsOf[id] = exposure.Of(offered.Offers);
            }

            offeredDollars = dollarsOf.Values.Sum();
        }

        return offeredDollars;
    }

    /// <summary>What a change would make of a resource's offers. Another's resource is left for its grain to refuse.</summary>
    public OfferTrial Try(Exposure exposure, string resource, OfferChange change, DateTimeOffset now)
    {
        Dollars(exposure);
        var next = offers.GetValueOrDefault(resource)?.With(change, now);
        var added = next is null ? 0 : exposure.Of(next.Offers) - dollarsOf[resource];
        return new OfferTrial(resource, change, next, added, exposure);
    }

    public void Take(OfferTrial trial)
    {
        var added = ReferenceEquals(trial.PricedBy, pricedBy) ? trial.Added : pricedBy!.Of(trial.Next!.Offers) - dollarsOf[trial.Resource];
        offers[trial.Resource] = trial.Next!;
        dollarsOf[trial.Resource] += added;
        offeredDollars += added;
    }
}

/// <param name="Added">To the exposure, in dollars.</param>
internal sealed record OfferTrial(string Resource, OfferChange Change, OfferedResource? Next, decimal Added, Exposure PricedBy);

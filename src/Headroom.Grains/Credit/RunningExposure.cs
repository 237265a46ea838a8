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

    /// <summary>Works out what each change would make of its resource's offers.</summary>
    /// <returns>What they add together, for which there must be credit.</returns>
    public decimal Price(OfferInCheck[] batch, Exposure exposure)
    {
        Dollars(exposure);
        var added = 0m;
        foreach (var offer in batch)
        {
            offer.Next = offers.GetValueOrDefault(offer.Resource)?.With(offer.Change, exposure.Inputs.Calendar.Now);
            offer.Added = offer.Next is null ? 0 : exposure.Of(offer.Next.Offers) - dollarsOf[offer.Resource];

            // A withdrawal that lets a standing offer apply again is taken even if that adds something. The gate checks again.
            added += offer.Change.Offer is null ? Math.Min(0, offer.Added) : offer.Added;
        }

        return added;
    }

    /// <summary>Counts a change that was priced, if its resource has taken it.</summary>
    public void Take(OfferInCheck offer)
    {
        if (offer.IsTaken)
        {
            var dollars = pricedBy!.Of(offer.Next!.Offers);
            offeredDollars += dollars - dollarsOf[offer.Resource];
            dollarsOf[offer.Resource] = dollars;
            offers[offer.Resource] = offer.Next;
        }
    }
}

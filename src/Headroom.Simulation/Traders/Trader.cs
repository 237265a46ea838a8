namespace Headroom.Simulation;

/// <summary>A simulated coordinator. All that it knows of the market's decisions comes from its own feed.</summary>
internal sealed class Trader(string id, ICoordinatorConnection connection)
{
    /// <summary>The most items that a server takes in one request, by default.</summary>
    public const int BatchSize = 1_000;

    private readonly Dictionary<string, decimal> charges = Ledger.ByCharge([]).ToDictionary();
    private readonly Dictionary<string, List<AwardedPeriod>> awards = [];
    private DateTimeOffset forgetBefore;

    public string Id => id;

    public ICoordinatorConnection Connection => connection;

    /// <summary>The sum of every statement version so far.</summary>
    public IReadOnlyDictionary<string, decimal> Charges => charges;

    /// <summary>Sends its own part of the offers and loads.</summary>
    public async Task BidAsync(string runId, IEnumerable<Resource> offers, IEnumerable<Load> loads)
    {
        foreach (var batch in offers.Where(offer => offer.Coordinator == id).Chunk(BatchSize))
        {
            await connection.SubmitOffersAsync(runId, batch);
        }

        if (loads.Where(load => load.Coordinator == id).ToDictionary(load => load.Id, load => load.Mw) is { Count: > 0 } own)
        {
            await connection.SubmitDemandAsync(runId, new DemandSchedule(own));
        }
    }

    /// <summary>Reads its feed as far as that goes now.</summary>
    public async Task CatchUpAsync(CancellationToken stop)
    {
        await foreach (var update in connection.ReadFeedAsync(stop))
        {
            foreach (var (charge, dollars) in update.Charges)
            {
                charges[charge] = charges.GetValueOrDefault(charge) + dollars;
            }

            foreach (var period in update.Awards.Where(period => period.End >= forgetBefore))
            {
                awards.TryAdd(period.Resource, []);
                awards[period.Resource].Add(period);
            }
        }
    }

    /// <summary>The market's latest word on what a resource is to do at an instant. Null if it has had none.</summary>
    public AwardedPeriod? AwardAt(string resource, DateTimeOffset instant) =>
        awards.GetValueOrDefault(resource)?.FindLast(period => period.Start <= instant && instant < period.End);

    public void ForgetBefore(DateTimeOffset instant)
    {
        forgetBefore = instant;
        foreach (var periods in awards.Values)
        {
            periods.RemoveAll(period => period.End < instant);
        }
    }
}

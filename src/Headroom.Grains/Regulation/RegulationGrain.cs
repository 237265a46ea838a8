namespace Headroom.Grains;

/// <summary>The one writer of a market's regulation samples. A call that returns has stored them, and any may be sent again.</summary>
[Alias("regulation-grain")]
public interface IRegulationGrain : IGrainWithStringKey
{
    /// <param name="sender">The name of the key that sent them.</param>
    [Alias("add-samples")]
    Task<SampleReceipt> AddSamplesAsync(RegulationSample[] samples, string sender);

    [Alias("enter-score")]
    Task EnterScoreAsync(UnitHour hour, double score);

    /// <summary>Forgets the samples of some hours, and any score that staff entered for them.</summary>
    [Alias("discard")]
    Task DiscardAsync(UnitHour[] hours);
}

[GrainType("regulation")]
internal sealed class RegulationGrain(
    [PersistentState("regulation-watch")] IPersistentState<RegulationWatch> watch,
    RegulationBook book,
    CoordinatorFeeds feeds,
    StaffAlerts alerts,
    MarketClock clock) : MarketScopedGrain, IRegulationGrain
{
    private IMarketGrain Market => GrainFactory.Market(MarketId);

    public async Task<SampleReceipt> AddSamplesAsync(RegulationSample[] samples, string sender)
    {
        var batch = new RegulationSamples(await Market.GetRegisterAsync(), samples, clock.Now);
        var taken = await ChangeAsync(batch.ByHour.Select(own => own.Key), hour => hour.With(batch.ByHour[hour.Of], sender), batch.Latest);
        return batch.Receipt(taken);
    }

    public Task EnterScoreAsync(UnitHour hour, double score) => ChangeAsync([hour], known => known.Overruled(score));

    public Task DiscardAsync(UnitHour[] hours) => ChangeAsync(hours, known => new SampledHour(known.Of));

    /// <returns>How many samples the hours have gained.</returns>
    private async Task<int> ChangeAsync(IEnumerable<UnitHour> hours, Func<SampledHour, SampledHour> change, DateTimeOffset? latest = null)
    {
        var register = await Market.GetRegisterAsync();
        var before = await Fan.OutAsync(hours, hour => book.FindAsync(MarketId, hour));
        var after = before.ConvertAll(hour => change(hour));

        // A day that is under way needs asking for only once an hour, since its bill cannot have begun.
        var days = before.Where(hour => hour.IsEmpty() || hour.Of.Day < register.DayOf(clock.Now))
            .Select(hour => hour.Of.Day).Distinct().ToList();
        await Market.BillingAsync(days, BillReasons.RegulationScores, () => Fan.OutAsync(after, hour => book.PutAsync(MarketId, hour)));

        var (next, lapses) = watch.State.With(register, after, latest, clock.Now);
        foreach (var lapse in lapses)
        {
            await Market.LapseAsync(lapse);
            await alerts.RaiseAsync(MarketId, lapse.ToAlert());
            var key = $"lapse/{StoredJson.Digest(lapse.Resource)}/{lapse.Through:O}";
            await feeds.SendAsync(MarketId, register.OwnersFrom(lapse.Resource, register.DayOf(clock.Now)), key, lapse.ToNotice());
        }

        await SaveAsync(watch, next);
        return after.Sum(hour => hour.Count()) - before.Sum(hour => hour.Count());
    }
}

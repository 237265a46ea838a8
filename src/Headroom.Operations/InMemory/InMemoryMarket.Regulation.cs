namespace Headroom.Operations;

public sealed partial class InMemoryMarket
{
    private readonly Dictionary<UnitHour, SampledHour> sampledHours = [];
    private readonly Dictionary<DateOnly, SystemLoad> systemLoads = [];
    private RegulationWatch regulationWatch = new();

    public SampleReceipt AddRegulationSamples(IReadOnlyList<RegulationSample> samples)
    {
        var batch = new RegulationSamples(Register, samples, Now);
        var before = batch.ByHour.Sum(own => Sampled(own.Key).Count());
        List<SampledHour> hours = [.. batch.ByHour.Select(own => Sampled(own.Key).With(own))];
        Store(hours, batch.Latest);
        return batch.Receipt(hours.Sum(hour => hour.Count()) - before);
    }

    public void EnterRegulationScore(string resource, DateTimeOffset hour, double score) =>
        Store([Sampled(UnitHour.Named(Register, resource, hour, Now)).Overruled(score)]);

    /// <summary>Forgets an hour's samples and any score that staff entered for it.</summary>
    public void DiscardRegulationHour(string resource, DateTimeOffset hour) =>
        Store([new SampledHour(UnitHour.Named(Register, resource, hour, Now))]);

    public IReadOnlyList<RegulationScore> ReadRegulationScores(DateOnly day) => RegulationScore.Of(Register, day, SampledOn(day));

    public void PutSystemLoad(DateOnly day, SystemLoad load)
    {
        load.Validate(Register.Rulebooks[0].Day(day));
        systemLoads[day] = load;
        RequestBill(day, BillReasons.SystemLoad, atOnce: false);
    }

    private SampledHour Sampled(UnitHour hour) => sampledHours.GetValueOrDefault(hour) ?? new(hour);

    private List<SampledHour> SampledOn(DateOnly day) => [.. sampledHours.Values.Where(hour => hour.Of.Day == day)];

    private void Store(List<SampledHour> hours, DateTimeOffset? latest = null)
    {
        hours.ForEach(hour => sampledHours[hour.Of] = hour);
        (regulationWatch, var lapses) = regulationWatch.With(Register, hours, latest, Now);
        foreach (var lapse in lapses)
        {
            PutResources(lapse.ApplyTo(Register, Now));
            Raise(lapse.ToAlert());
            TellOwner(lapse.Resource, lapse.ToNotice());
        }

        foreach (var day in hours.Select(hour => hour.Of.Day).Distinct())
        {
            RequestBill(day, BillReasons.RegulationScores, atOnce: false);
        }
    }

    private void TellOwner(string resource, Notice notice)
    {
        foreach (var owner in Register.OwnersFrom(resource, Register.DayOf(Now)))
        {
            Send(owner, new FeedEvent(Now) { Notice = notice });
        }
    }
}

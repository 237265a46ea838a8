namespace Headroom.Operations;

/// <summary>What a resource was awarded in a run's binding periods, kept so that later runs start from it.</summary>
/// <param name="Hours">At the end of each period, how long it has been online (positive) or offline (negative).</param>
public sealed record ResourceSchedule(Timeframe Timeframe, Series Mw, Series Hours)
{
    /// <summary>Stands for a time that is longer than any minimum time or start-up tier.</summary>
    private const double LongHours = 100_000;

    /// <summary>Keeps a declared time from growing past what a case may hold.</summary>
    private const double MostHours = 10 * LongHours;

    /// <summary>That of its run.</summary>
    public IntradaySession? Session { get; init; }

    /// <summary>A storage resource's level before the first period, and then at the end of each.</summary>
    public IReadOnlyList<double>? LevelsMwh { get; init; }

    /// <summary>Product → all that it holds. Null after a run that trades no reserve, which leaves earlier awards standing.</summary>
    public IReadOnlyDictionary<string, Series>? HeldMw { get; init; }

    /// <summary>Product → the part of that which it sold.</summary>
    public IReadOnlyDictionary<string, Series> SoldMw { get; init; } = new Dictionary<string, Series>();

    /// <summary>Product → the price of what it holds.</summary>
    public IReadOnlyDictionary<string, Series> Prices { get; init; } = new Dictionary<string, Series>();

    /// <summary>Product → the energy price with which what it holds was offered. Null if none had one.</summary>
    public IReadOnlyDictionary<string, Series>? EnergyPrices { get; init; }

    /// <summary>Null for a resource that is always online, and in a schedule that 0.1.0 stored.</summary>
    public ScheduledCommitment? Commitment { get; init; }

    /// <summary>
    /// In real time, the gate of the first of an unbroken line of runs that have needed more of this unit than its commitment gives. To one
    /// that is offline this is notice to prepare its start. One that is online may be kept on past its planned stop.
    /// </summary>
    public DateTimeOffset? NeededSince { get; init; }

    /// <summary>Set in real time for a generator that is instructed below its maximum and has no commitment.</summary>
    public bool? Curtailed { get; init; }

    /// <summary>Set in real time where telemetry took the place of its offered maximum.</summary>
    public bool? HeldToTelemetry { get; init; }

    public static ResourceSchedule Of(Run run, Resource resource, IReadOnlyList<Award> awards)
    {
        var periods = awards.Count;
        var length = run.PeriodMinutes / 60;
        var hours = new List<double> { InitialHours(resource) };
        foreach (var sign in awards.Select(award => award.Online ? 1 : -1))
        {
            // Counted in seconds, so that twelve five-minute periods make exactly the hour of a minimum time.
            var sinceChange = Math.Sign(hours[^1]) == sign ? hours[^1] : 0;
            hours.Add(Math.Clamp(Math.Round(3600 * (sinceChange + (sign * length)), 3) / 3600, -MostHours, MostHours));
        }

        ReserveAward Held(string product, int t) => awards[t].Reserves.GetValueOrDefault(product) ?? new ReserveAward(0, 0);
        Dictionary<string, Series> ByProduct(Func<string, int, double> mw) => resource.Reserves.Keys
            .Select(product => (product, Mw: Series.From(periods, t => Rounded(mw(product, t)))))
            .Where(held => held.Mw != 0)
            .ToDictionary();

        var energyPrices = (
            from offer in resource.Reserves
            where offer.Value.EnergyPrice is not null && Enumerable.Range(0, periods).Any(t => Held(offer.Key, t).Mw > 0)
            select (offer.Key, Series.From(periods, t => offer.Value.EnergyPrice!.Value[t]))).ToDictionary();
        var energyMw = Series.From(periods, t => Rounded(awards[t].EnergyMw));
        return new ResourceSchedule(run.Timeframe, energyMw, Series.From(periods, t => hours[t + 1]))
        {
            Session = run.Session,
            LevelsMwh = resource.Storage is { } storage
                ? [storage.InitialMwh, .. awards.Select(award => award.StoredMwh ?? storage.InitialMwh)]
                : null,
            HeldMw = resource.Reserves.Count == 0 ? null : ByProduct((product, t) => Held(product, t).Mw),
            SoldMw = ByProduct((product, t) => Held(product, t).Mw - Held(product, t).SelfProvidedMw),
            Prices = ByProduct((product, t) => Held(product, t).Mw > 0 ? Held(product, t).Price : 0),
            EnergyPrices = energyPrices.Count == 0 ? null : energyPrices,
        };
    }

    /// <summary>That of its run.</summary>
    public int Rank() => IntradaySession.Rank(Timeframe, Session);

    /// <summary>Those of the markets that a run comes after.</summary>
    public static List<Timed<ResourceSchedule>> Before(Run run, IEnumerable<Timed<ResourceSchedule>> schedules) =>
        [.. schedules.Where(schedule => schedule.Value.Rank() < run.Rank())];

    /// <summary>Without those of a deviation market, which trades no reserve and makes no plan.</summary>
    public static IEnumerable<Timed<ResourceSchedule>> WithoutDeviations(IEnumerable<Timed<ResourceSchedule>> schedules) =>
        schedules.Where(schedule => schedule.Value.Session?.IsDeviationMarket != true);

    /// <summary>The <see cref="NeededSince"/> of the real-time interval that ends at an instant.</summary>
    public static DateTimeOffset? NeededBy(IEnumerable<Timed<ResourceSchedule>> schedules, DateTimeOffset instant) =>
        schedules.LastOrDefault(one => one.End == instant && one.Value.Timeframe == Timeframe.RealTime)?.Value.NeededSince;

    public static double InitialHours(Resource resource) =>
        resource.Commitment?.InitialHours ?? Math.CopySign(LongHours, resource.InitialHours());

    /// <summary>Drops the solver's noise, which could leave a unit a hair above the output that it may stop from.</summary>
    private static double Rounded(double mw) => Math.Round(mw, 6);
}

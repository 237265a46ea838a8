using Headroom.Clearing;

namespace Headroom.Operations.Tests;

/// <summary>
/// One bus with 200 MW of load, a 500 MW base unit at $30, and a 100 MW unit X that has sent no offer yet. It needs no reserve. The clock
/// stands where the first day-ahead run opens.
/// </summary>
internal sealed class OneBusMarket
{
    public const string Bus = "A";
    public const string Base = "base", X = "x", Town = "town";
    public const string BaseOwner = "base-co", XOwner = "x-co", Retailer = "retailer";

    public static readonly DateOnly Day = new(2026, 7, 15);

    /// <param name="rulebook">Null is <see cref="Rules"/> of the default one.</param>
    /// <param name="x">Changes X's registration, in which it is certified for 100 MW of every product.</param>
    /// <param name="engine">Takes the place of the real one.</param>
    public OneBusMarket(
        Rulebook? rulebook = null,
        int days = 1,
        Func<Registration, Registration>? x = null,
        bool calendar = true,
        Func<MarketCase, ClearingOptions, CancellationToken, MarketResult>? engine = null)
    {
        Rulebook = rulebook ?? Rules();
        var settings =
            new MarketSettings { Calendar = calendar, FirstDay = Day, LastDay = Day.AddDays(days - 1), Solver = new() { Gap = 0 } };
        var registration = new Registration
        {
            Id = X,
            Bus = Bus,
            Coordinator = XOwner,
            CapacityMw = 100,
            Certifications = Rulebook.Products.ToDictionary(product => product.Id, _ => new Certification(100)),
        };

        Market = new InMemoryMarket(Rulebook, settings, Rulebook.Runs(Day)[0].Opens)
        {
            Solver = new() { RulebookTimeLimits = false, Clear = engine ?? MarketClearing.Clear },
        };
        Market.PutNetwork(Always(new Network { Buses = [Bus] }));
        Market.PutCoordinators(new() { Id = BaseOwner }, new() { Id = XOwner }, new() { Id = Retailer, Loads = [new(Town, Bus)] });
        Market.PutResources(
            new() { Id = Base, Bus = Bus, Coordinator = BaseOwner, CapacityMw = 500 }, x?.Invoke(registration) ?? registration);
        Market.SubmitOffer(Run.Standing, BaseOffer(500));
        ScheduleLoad(200);
    }

    public InMemoryMarket Market { get; }

    public Rulebook Rulebook { get; }

    /// <summary>A shipped rulebook without its reserve needs and, for speed, with a longer real-time interval.</summary>
    public static Rulebook Rules(string id = Rulebooks.DefaultId, int realTimeMinutes = 30)
    {
        var shipped = Rulebooks.Shipped(id);
        return shipped with
        {
            Requirements = new(),
            RealTime = shipped.RealTime! with { PeriodMinutes = realTimeMinutes, OpenMinutes = Math.Max(10, realTimeMinutes) },
        };
    }

    public static Timed<T> Always<T>(T value) => new(value, DateTimeOffset.UnixEpoch, DateTimeOffset.MaxValue);

    /// <summary>X's offer of all its MW at one price.</summary>
    public static Resource Offer(Series price, double maxMw = 100) =>
        new() { Id = X, Bus = Bus, Coordinator = XOwner, MaxMw = maxMw, Energy = [new() { UpToMw = maxMw, Price = price }] };

    public static Resource BaseOffer(double maxMw, double price = 30) => Offer(price, maxMw) with { Id = Base, Coordinator = BaseOwner };

    /// <summary>The base unit's offer as a staircase.</summary>
    public static Resource BaseOffer(params (double UpToMw, double Price)[] steps) => BaseOffer(steps[^1].UpToMw) with
    {
        Energy = [.. steps.Select(step => new EnergyStep { UpToMw = step.UpToMw, Price = step.Price })],
    };

    /// <summary>One figure in the hours from <paramref name="from"/> and before <paramref name="until"/>, and another elsewhere.</summary>
    public static Series During(int from, int until, double inside, double outside) =>
        Series.From(24, hour => from <= hour && hour < until ? inside : outside);

    /// <summary>Counted from the start of the first day.</summary>
    public DateTimeOffset At(double hours) => Rulebook.Day(Day).Start.AddSeconds(Math.Round(hours * 3600));

    public string DayAhead(int day = 0) => Run.IdOf(Timeframe.DayAhead, At(24 * day));

    public string HourAhead(double hours) => Run.IdOf(Timeframe.HourAhead, At(hours));

    public string RealTime(double hours) => Run.IdOf(Timeframe.RealTime, At(hours));

    /// <summary>An intraday session of the first day, counted from 1.</summary>
    public string Session(int number) => Run.Of(Rulebook.Runs(Day).Single(run => run.Session?.Number == number)).Id;

    /// <summary>Staff's forecast of the load, from an hour of the first day.</summary>
    public void Forecast(double hours, double periodMinutes, params double[] mw) => Market.AddOrder(new Forecast
    {
        Id = $"forecast-{hours}",
        Start = At(hours),
        End = At(hours).AddMinutes(periodMinutes * mw.Length),
        PeriodMinutes = periodMinutes,
        LoadsMw = new Dictionary<string, Series> { [Town] = Series.Of(mw) },
        Reason = "A test",
    });

    /// <summary>Plays the first day, sends readings for one of its hours, and bills it.</summary>
    /// <returns>The lines for that hour.</returns>
    public List<LedgerLine> BillHour(int hour, params (string Meter, double Mwh)[] readings)
    {
        Market.AdvanceTo(At(24));
        foreach (var (meter, mwh) in readings)
        {
            var owner = meter switch { Base => BaseOwner, X => XOwner, _ => Retailer };
            Market.SubmitMeters(owner, new MeterReading(meter, IsLoad: meter == Town, At(hour), At(hour + 1), mwh));
        }

        Market.RequestBill(Day, "A test");
        Assert.Empty(Market.State.Calendar.Bills.Select(bill => bill.HeldFor));
        var lines = Ledger.Standing(Market.ReadBooks(Day).SelectMany(posting => posting.Lines));
        return [.. lines.Where(line => line.Start >= At(hour) && line.End <= At(hour + 1))];
    }

    public void ScheduleLoad(Series mw, string runId = Run.Standing) =>
        Market.SubmitDemand(Retailer, runId, new DemandSchedule(new Dictionary<string, Series> { [Town] = mw }));

    /// <summary>Lets time pass until a run takes offers.</summary>
    public void Open(string runId) => Market.AdvanceTo(Scheduled(runId).Opens);

    /// <summary>Lets time pass until a run has cleared.</summary>
    public SettledRun Clear(string runId)
    {
        Market.AdvanceTo(Scheduled(runId).Gate);
        return Market.ReadRun(runId);
    }

    public Award Award(string runId, string resource = X, int period = 0) => Clear(runId).Result.Result.Periods[period].Resources[resource];

    /// <summary>A resource as it entered a run's case.</summary>
    public Resource Sealed(string runId, string resource = X) => Clear(runId).Sealed.Case.Resources.Single(one => one.Id == resource);

    /// <summary>Plays a day to its end and bills it.</summary>
    /// <returns>Charge → dollars, for one coordinator.</returns>
    public IReadOnlyDictionary<string, decimal> Bill(string coordinator = XOwner, int day = 0)
    {
        Market.AdvanceTo(At(24 * (day + 1)));
        Market.RequestBill(Day.AddDays(day), "A test");
        var lines = Market.ReadBooks(Day.AddDays(day)).SelectMany(posting => posting.Lines);
        return Ledger.ByCoordinator(lines, [coordinator])[coordinator];
    }

    private ScheduledRun Scheduled(string runId) =>
        Enumerable.Range(0, Market.Register.Settings!.LastDay!.Value.DayNumber - Day.DayNumber + 1)
        .SelectMany(day => Rulebook.Runs(Day.AddDays(day))).First(run => Run.Of(run).Id == runId);
}

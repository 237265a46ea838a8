using System.Globalization;

namespace Headroom.Operations;

/// <summary>One clearing of a market. Nothing in it changes once it has opened.</summary>
/// <param name="BindingPeriods">The first periods, which are settled. Any others only look ahead.</param>
/// <param name="Gate">Submissions are refused from this moment.</param>
/// <param name="Day">The trading day that it starts in.</param>
public sealed record Run(
    Timeframe Timeframe, DateTimeOffset Start, int Periods, double PeriodMinutes, int BindingPeriods, DateTimeOffset Gate, DateOnly Day)
{
    /// <summary>Takes the place of a run's id in a submission that applies wherever none was sent.</summary>
    public const string Standing = "standing";

    public string Id => IdOf(Timeframe, Start, Session);

    /// <summary>How often staff have cancelled it before its gate and opened it again. Null is never.</summary>
    public int? Reopenings { get; init; }

    /// <summary>Null unless it is an intraday session or a deviation market.</summary>
    public IntradaySession? Session { get; init; }

    /// <summary>Ids of one timeframe sort by start.</summary>
    public static string IdOf(Timeframe timeframe, DateTimeOffset start) => string.Create(
        CultureInfo.InvariantCulture,
        $"{timeframe switch { Timeframe.DayAhead => "da", Timeframe.HourAhead => "ha", _ => "rt" }}-{start.UtcDateTime:yyyyMMdd'T'HHmm}Z");

    public static string IdOf(Timeframe timeframe, DateTimeOffset start, IntradaySession? session) =>
        session is null ? IdOf(timeframe, start) : $"{IdOf(timeframe, start)}-{session.Name()}";

    public static Run Of(ScheduledRun run) =>
        new(run.Timeframe, run.Start, run.Periods, run.PeriodMinutes, run.BindingPeriods, run.Gate, run.Day) { Session = run.Session };

    /// <summary>Of two runs for the same time, the one of higher rank starts from the schedule of the other.</summary>
    public int Rank() => IntradaySession.Rank(Timeframe, Session);

    public bool IsDeviationMarket() => Session?.IsDeviationMarket == true;

    /// <summary>The operator trades in it to meet its own forecast, where any other run serves coordinators' schedules.</summary>
    public bool ServesForecast() => Timeframe == Timeframe.RealTime || IsDeviationMarket();

    /// <summary>Counted from 0.</summary>
    public DateTimeOffset StartOf(int period) => Start.AddTicks(TimeSpan.FromMinutes(PeriodMinutes).Ticks * period);

    public DateTimeOffset End() => StartOf(Periods);

    public DateTimeOffset BindingEnd() => StartOf(BindingPeriods);

    /// <summary>When the calendar gives it up. A session would otherwise trade hours that have passed.</summary>
    public DateTimeOffset Lapses() => Session is null ? BindingEnd() : StartOf(1);

    /// <summary>Whether another run of the same market binds some of the same time.</summary>
    public bool ClearsSameTime(Run other) => other.Rank() == Rank() && SharesTimeWith(other);

    /// <summary>Whether it comes after an intraday run, and clears some of that run's time again.</summary>
    public bool Supersedes(Run other) => Session is not null && other.Session is not null && other.Rank() < Rank() && SharesTimeWith(other);

    public Timed<T> Throughout<T>(T value) => new(value, Start, End(), PeriodMinutes);

    public Timed<T> WhileBinding<T>(T value) => new(value, Start, BindingEnd(), PeriodMinutes);

    private bool SharesTimeWith(Run other) => other.Start < BindingEnd() && Start < other.BindingEnd();
}

/// <summary>What a submission is checked against. Any silo may keep them for a few seconds.</summary>
/// <param name="Run">Null for a standing submission.</param>
public sealed record SubmissionTerms(Run? Run, IReadOnlyList<Product> Products, OfferLimits Limits)
{
    /// <summary>The day whose register says who may send it: the run's, or for a standing submission today.</summary>
    public DateOnly Day { get; init; }

    public AuctionDesign Design { get; init; }

    public static SubmissionTerms Of(MarketRegister register, Run? run, DateTimeOffset now)
    {
        var day = run?.Day ?? register.DayOf(now);
        var rulebook = register.RulebookOn(day);
        return new SubmissionTerms(run, rulebook.Products, rulebook.Offers) { Day = day, Design = rulebook.Rules.Design };
    }
}

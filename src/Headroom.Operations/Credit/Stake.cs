using System.Text.Json.Serialization;

namespace Headroom.Operations;

/// <summary>A way in which MW can lose money. Each has a reference price.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Risk>))]
public enum Risk
{
    [JsonStringEnumMemberName("supply")]
    Supply,

    [JsonStringEnumMemberName("demand")]
    Demand,

    [JsonStringEnumMemberName("virtual")]
    Virtual,

    /// <summary>A load that is scheduled to inject more than it is registered for, which is virtual supply by another name.</summary>
    [JsonStringEnumMemberName("injection")]
    Injection,

    [JsonStringEnumMemberName("obligation")]
    Obligation,
}

/// <summary>The MW that bear one risk, in each period. No price of the sender's choosing can make them fewer than 0.</summary>
public sealed record Stake(Risk Risk, Series Mw)
{
    /// <summary>It has no plant or load behind it, so the system loses nothing when it is left out.</summary>
    internal bool IsFinancial => Risk is Risk.Virtual or Risk.Injection;

    /// <summary>The most that an offer could be awarded. It may be one that has not been checked yet.</summary>
    internal static Stake[] Of(Resource offer, int periods) => offer switch
    {
        { Virtual: true } => Listed(periods, (Risk.Virtual, t => Math.Max(At(offer.MaxMw, t), -At(offer.MinMw, t)))),
        { Kind: ResourceKind.Demand } => Listed(periods, (Risk.Demand, t => At(offer.MaxMw, t))),
        _ => Listed(periods, (Risk.Supply, t => At(offer.MaxMw, t)), (Risk.Demand, t => PayingMw(offer, t) + DrawMw(offer, t))),
    };

    /// <param name="award">By period. Null if it had none.</param>
    internal static Stake[] Of(Resource offer, int periods, Func<int, Award?> award)
    {
        double EnergyMw(int t) => award(t)?.EnergyMw ?? 0;
        double OutputMw(int t) => Math.Max(0, EnergyMw(t));
        double ReserveMw(int t) => award(t)?.Reserves.Values.Sum(reserve => reserve.Mw) ?? 0;
        return offer switch
        {
            { Virtual: true } => Listed(periods, (Risk.Virtual, t => Math.Abs(EnergyMw(t)))),
            { Kind: ResourceKind.Demand } => Listed(periods, (Risk.Demand, EnergyMw)),
            _ => Listed(
                periods,
                (Risk.Supply, t => Math.Min(At(offer.MaxMw, t), OutputMw(t) + ReserveMw(t))),
                (Risk.Demand, t => Math.Min(OutputMw(t), PayingMw(offer, t)) + Math.Max(0, -EnergyMw(t)))),
        };
    }

    /// <param name="injectionMw">The most that the load is registered to inject.</param>
    internal static Stake[] Of(Series loadMw, double injectionMw, int periods) => Listed(
        periods,
        (Risk.Supply, t => Math.Min(injectionMw, -At(loadMw, t))),
        (Risk.Demand, t => At(loadMw, t)),
        (Risk.Injection, t => -At(loadMw, t) - injectionMw));

    /// <summary>One stake for each risk among them.</summary>
    internal static Stake[] Sum(IEnumerable<Stake> stakes, int periods) => Listed(
        periods, [.. stakes.GroupBy(stake => stake.Risk).Select(same => Part(same.Key, t => same.Sum(stake => At(stake.Mw, t))))]);

    /// <summary>What a run's stakes add, in its binding periods, to the MW that are counted already.</summary>
    internal static Stake[] Beyond(IEnumerable<Stake> stakes, Run run, Func<Risk, DateTimeOffset, double> countedMw) => Listed(
        run.BindingPeriods, [.. stakes.Select(stake => Part(stake.Risk, t => At(stake.Mw, t) - countedMw(stake.Risk, run.StartOf(t))))]);

    internal static double MwAt(Timed<Stake[]> stakes, Risk risk, DateTimeOffset instant) =>
        stakes.Covers(instant) && Array.Find(stakes.Value, stake => stake.Risk == risk) is { } found
            ? At(found.Mw, stakes.PeriodAt(instant))
            : 0;

    internal double Mwh(Run run)
    {
        var mw = 0.0;
        for (var t = 0; t < run.BindingPeriods; t++)
        {
            mw += At(Mw, t);
        }

        return mw * run.PeriodMinutes / 60;
    }

    /// <summary>The output for which a plant has agreed to pay: what it self-schedules, or offers below $0.</summary>
    private static double PayingMw(Resource offer, int period)
    {
        var mw = Math.Max(0, At(offer.SelfScheduleMw, period));
        for (var step = 0; step < offer.Energy.Count && At(offer.Energy[step].Price, period) < 0; step++)
        {
            mw = Math.Max(mw, At(offer.Energy[step].UpToMw, period));
        }

        return Math.Min(mw, Math.Max(0, At(offer.MaxMw, period)));
    }

    private static double DrawMw(Resource offer, int period) =>
        Math.Max(Math.Max(0, -At(offer.MinMw, period)), offer.Storage is { } storage ? At(storage.MaxChargeMw, period) : 0);

    private static (Risk, Func<int, double>) Part(Risk risk, Func<int, double> mw) => (risk, mw);

    /// <summary>Leaves out a risk that no MW bear.</summary>
    private static Stake[] Listed(int periods, params ReadOnlySpan<(Risk Risk, Func<int, double> Mw)> parts)
    {
        var stakes = new List<Stake>(parts.Length);
        var figures = new double[periods];
        foreach (var (risk, mw) in parts)
        {
            for (var t = 0; t < periods; t++)
            {
                figures[t] = Bounded(mw(t));
            }

            if (figures.AsSpan().ContainsAnyExcept(0))
            {
                stakes.Add(new Stake(risk, figures.AsSpan().ContainsAnyExcept(figures[0]) ? Series.Of(figures) : figures[0]));
            }
        }

        return [.. stakes];
    }

    /// <summary>Drops the solver's noise, and keeps a figure that is about to be refused from overflowing first.</summary>
    private static double Bounded(double mw) => mw > 0 ? Math.Round(Math.Min(mw, 100 * CaseLimits.Mw), 6) : 0;

    private static double At(Series series, int period) => series.Length switch
    {
        null => series[0],
        0 => 0,
        { } length => series[Math.Min(period, length - 1)],
    };
}

namespace Headroom.Clearing;

/// <summary>
/// What a search knows so far: its best dispatch, its best bound and the limits that matter. Costs are in dollars per hour.
/// </summary>
internal sealed class Incumbent(Problem problem, Deadline deadline) : IDisposable
{
    private const double MicrosecondsPerUnitPeriod = 30;

    // The search leaves this multiple of a dispatch's time for pricing, and at least one part in so many of the time limit.
    private const int DispatchesInHand = 2, LimitParts = 10;

    // A gap of 0 is closed within this share of the cost, plus so many dollars per hour.
    private const double LeastGap = 1e-9, RoundingCost = 1e-6;

    private static readonly TimeSpan ReportInterval = TimeSpan.FromSeconds(0.5);

    // Until a dispatch has been timed, it is guessed from its size.
    private TimeSpan pricingTime = TimeSpan.FromMicroseconds(MicrosecondsPerUnitPeriod * problem.Units.Length * problem.Periods);
    private TimeSpan reported;

    public Problem Problem => problem;

    public Dispatch? Best { get; private set; }

    public double Cost => Best?.Cost ?? double.PositiveInfinity;

    public double Bound { get; private set; } = double.NegativeInfinity;

    /// <summary>The limits on flows that a new model should start with.</summary>
    public MarketRow[] Limits { get; set; } = problem.Network.NearlyBindingAtStart();

    public TangentPoints Tangents { get; } = new();

    /// <summary>Set when an exact search has ended, which settles it even if rounding leaves the gap a hair open.</summary>
    public bool Exhausted { get; set; }

    public bool Proven => (Exhausted && Best?.AreBinariesProven != false && !problem.Burning.IsBeyondSearch) || Closes(Cost, Bound);

    /// <summary>When searching must stop, to leave time to dispatch and price what it found.</summary>
    public Deadline Deadline =>
        deadline.Earlier(TimeSpan.FromTicks(Math.Max(DispatchesInHand * pricingTime.Ticks, (deadline.Limit?.Ticks ?? 0) / LimitParts)));

    public bool Done => Proven || Exhausted || Deadline.Passed;

    /// <summary>The least bound that proves the best schedule.</summary>
    public double Cutoff => Best is null ? double.PositiveInfinity : Cost - Allowance(Cost);

    /// <summary>Whether a bound proves a cost to be within the gap that was asked for.</summary>
    public bool Closes(double cost, double bound) => double.IsFinite(cost) && bound >= cost - Allowance(cost);

    /// <summary>
    /// Dispatches a schedule and keeps it if it is the best so far. Returns its dispatch's bound, or null if it cannot be followed.
    /// </summary>
    public double? Offer(CommitmentSchedule schedule)
    {
        var started = deadline.Elapsed;
        var dispatch = Dispatch.Of(problem, schedule, Limits, default, Deadline);
        pricingTime = deadline.Elapsed - started;
        if (dispatch is null)
        {
            return null;
        }

        Limits = [.. Limits.Union(dispatch.Model.ShadowPrices(dispatch.Solution.Duals).Select(pair => pair.Row))];
        if (dispatch.Cost < Cost)
        {
            Best?.Dispose();
            Best = dispatch;
        }
        else
        {
            dispatch.Dispose();
        }

        Report(Bound);
        return dispatch.Bound;
    }

    /// <param name="bound">It must hold for the whole problem, never for a restriction of it.</param>
    public void Prove(double bound)
    {
        Bound = Math.Max(Bound, bound);
        Report(Bound);
    }

    public void Report(double bound)
    {
        if (problem.Options.Progress is { } progress && deadline.Elapsed - reported > ReportInterval)
        {
            double? Dollars(double perHour) => double.IsFinite(perHour) ? perHour * problem.Hours : null;
            reported = deadline.Elapsed;
            progress.Report(new ClearingProgress(reported, Dollars(Cost), Dollars(Math.Max(bound, Bound))));
        }
    }

    public void Dispose() => Best?.Dispose();

    private double Allowance(double cost) => (Math.Max(problem.Options.Gap, LeastGap) * Math.Abs(cost)) + RoundingCost;
}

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

    // Tangents are added at most so many times, while they miss more than this share of the cost.
    private const int MostRefinements = 4;
    private const double MissedShare = 2e-4;

    private static readonly TimeSpan ReportInterval = TimeSpan.FromSeconds(0.5);

    // Until a dispatch has been timed, it is guessed from its size.
    private TimeSpan pricingTime = TimeSpan.FromMicroseconds(MicrosecondsPerUnitPeriod * problem.Units.Length * problem.Periods);
    private TimeSpan reported;
    private int refinements;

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
    public double Cutoff => CutoffAt(problem.Options.Gap);

    public double CutoffAt(double gap) => Best is null ? double.PositiveInfinity : Cost - Allowance(Cost, gap);

    /// <summary>Whether a bound proves a cost to be within the gap that was asked for.</summary>
    public bool Closes(double cost, double bound) => double.IsFinite(cost) && bound >= cost - Allowance(cost, problem.Options.Gap);

    /// <summary>
    /// Dispatches a schedule and keeps it if it is the best so far. Returns its dispatch's bound, or null if it cannot be followed.
    /// </summary>
    /// <param name="estimate">What a relaxation made of the same schedule, or of one like it.</param>
    public double? Offer(CommitmentSchedule schedule, Estimate? estimate = null)
    {
        var started = deadline.Elapsed;
        Limits = [.. Limits.Union(estimate?.ShadowPrices.Where(pair => pair.Price != 0).Select(pair => pair.Row) ?? [])];
        var dispatch = Dispatch.Of(problem, schedule, Limits, estimate, default, Deadline);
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

    /// <summary>
    /// A relaxation sees a slope through its tangents. If they miss much of the best schedule's cost, this adds those at its outputs, and
    /// the search must start again. Says whether it did.
    /// </summary>
    public bool RefineTangents() => refinements++ < MostRefinements && Best is { } best
        && Tangents.Missed(best.Model.Units, best.Solution.Values) > MissedShare * Math.Abs(Cost)
        && Tangents.Add(best.Model.Units, best.Solution.Values);

    /// <summary>Until a dispatch has been timed, it is taken to need half as long as some larger program that is solved here.</summary>
    public T Timing<T>(Func<T> work)
    {
        var started = deadline.Elapsed;
        var result = work();
        pricingTime = Best is null ? TimeSpan.FromTicks(Math.Max(pricingTime.Ticks, (deadline.Elapsed - started).Ticks / 2)) : pricingTime;
        return result;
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

    private static double Allowance(double cost, double gap) => (Math.Max(gap, LeastGap) * Math.Abs(cost)) + RoundingCost;
}

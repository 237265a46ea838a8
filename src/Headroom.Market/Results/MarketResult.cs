using System.Text.Json.Serialization;

namespace Headroom.Market;

/// <summary>
/// What a clearing decided, with every shadow price that an audit needs. Periods are numbered from 1 wherever one is named.
/// </summary>
public sealed record MarketResult
{
    public required ClearingStatus Status { get; init; }

    /// <summary>Dollars over the horizon: offers accepted − demand bids served + penalties.</summary>
    public required double Cost { get; init; }

    /// <summary>A proven lower bound on the cost of any schedule.</summary>
    public required double Bound { get; init; }

    public double Seconds { get; init; }

    public MarketRules Rules { get; init; } = new();

    public IReadOnlyList<Violation> Violations { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<SelfProvisionCut> SelfProvisionCuts { get; init; } = [];

    /// <summary>The offers that mitigation replaced, in order of resource and then period. Null where it is off.</summary>
    public IReadOnlyList<MitigatedOffer>? Mitigated { get; init; }

    public required IReadOnlyList<PeriodResult> Periods { get; init; }

    /// <summary>For a case that takes several passes to clear, each of them in order.</summary>
    public IReadOnlyList<PassReport>? Passes { get; init; }

    /// <summary>Under extended pricing, the two solutions that <see cref="Periods"/> is put together from.</summary>
    public ExtendedPricingRuns? Extended { get; init; }

    /// <summary>Under an auction design or the merit order, the results of the passes that scheduled and priced energy.</summary>
    public IReadOnlyList<MarketResult>? EnergyRuns { get; init; }

    /// <summary>Where loads are scaled to a total, the first pass, whose losses set the loads of the second.</summary>
    public MarketResult? LossRun { get; init; }

    /// <summary>Where an offer failed the conduct test, the clearings that measured its impact.</summary>
    public MitigationRuns? MitigationRuns { get; init; }

    /// <summary>The reliability pass, whose prices mean nothing. Null where it is off, or could have added no unit.</summary>
    public MarketResult? ReliabilityRun { get; init; }

    /// <summary>Coordinator → charge → dollars, positive when paid to the coordinator. Settlement fills it in.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, decimal>> Statements { get; init; } =
        new Dictionary<string, IReadOnlyDictionary<string, decimal>>();

    /// <summary>What the operator holds. With the statements it sums to exactly 0.</summary>
    public IReadOnlyDictionary<string, decimal> Accounts { get; init; } = new Dictionary<string, decimal>();

    /// <summary>
    /// Set after whole trading days, which the statements and accounts then cover. The rest is the first day-ahead run's.
    /// </summary>
    public RunCounts? Runs { get; init; }
}

/// <summary>One pass of a clearing. Its cost and bound are those of the case that was derived for it.</summary>
public sealed record PassReport(string Name, ClearingStatus Status, double Cost, double Bound);

/// <summary>How many runs of each market were cleared.</summary>
public sealed record RunCounts(int DayAhead, int HourAhead, int RealTime);

[JsonConverter(typeof(JsonStringEnumConverter<ClearingStatus>))]
public enum ClearingStatus
{
    /// <summary>The cost is proven to be within the gap that was asked for.</summary>
    [JsonStringEnumMemberName("optimal")]
    Optimal,

    [JsonStringEnumMemberName("time-limit")]
    TimeLimit,
}

/// <param name="Dispatch">The awards, with the marginal prices that prove them least-cost.</param>
/// <param name="Relaxed">
/// The pass with the commitment relaxed, whose prices are published. Under convex-hull pricing it is the dispatch at
/// those prices, with the bound that they prove.
/// </param>
public sealed record ExtendedPricingRuns(IReadOnlyList<PeriodResult> Dispatch, MarketResult Relaxed);

/// <summary>Self-provision that could not be accepted.</summary>
/// <param name="Reason">The limit that cut it, in words for the coordinator.</param>
public sealed record SelfProvisionCut(string Resource, string Product, int Period, double Mw, string Reason);

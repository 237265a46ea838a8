using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>A published run. Its awards are whole positions, not changes: settlement finds the change from the market before.</summary>
/// <param name="Start">When the case's first period starts.</param>
public sealed record ClearedRun(Timeframe Timeframe, DateTimeOffset Start, MarketCase Case, MarketResult Result)
{
    /// <summary>Counted from 0. Above 0 when an earlier run's advisory period stands in for a run that failed.</summary>
    public int FirstBindingPeriod { get; init; }

    /// <summary>Null: every period of a day-ahead run, and one of any other.</summary>
    public int? BindingPeriods { get; init; }

    /// <summary>Null unless it is an intraday session or a deviation market.</summary>
    public IntradaySession? Session { get; init; }
}

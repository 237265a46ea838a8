namespace Headroom.Market;

/// <summary>
/// Sessions that each clear the rest of the day again, in the day-ahead market's periods (Forum, "Market sequence for day D").
/// docs/intraday.md states the rules.
/// </summary>
public sealed record IntradayRules
{
    /// <summary>In order of gate. They are numbered from 1.</summary>
    public required IReadOnlyList<SessionRules> Sessions { get; init; }

    /// <summary>Offers are taken from this long before the gate.</summary>
    public int OpenMinutes { get; init; } = 120;

    /// <summary>After this long, the best schedule found is priced and published.</summary>
    public double SolveSeconds { get; init; } = 300;

    /// <summary>Null: the market has none.</summary>
    public DeviationMarketRules? DeviationMarket { get; init; }
}

public sealed record SessionRules
{
    /// <summary>The local time from which it clears the day.</summary>
    public required TimeOnly From { get; init; }

    /// <summary>Offers close this long before that.</summary>
    public int GateMinutes { get; init; } = 135;
}

/// <summary>After a session, the operator may buy or sell the deviation that it expects in the time that no later session clears.</summary>
public sealed record DeviationMarketRules
{
    /// <summary>It is called when the mean size of the expected deviation is above this.</summary>
    public double ThresholdMw { get; init; } = 300;

    /// <summary>Offers close this long after the call.</summary>
    public int OfferMinutes { get; init; } = 30;
}

/// <summary>Tells apart the hour-ahead runs that clear the same time: an intraday session, or the deviation market after it.</summary>
/// <param name="Number">Counted from 1 within the trading day.</param>
public sealed record IntradaySession(int Number)
{
    internal const int MostInADay = 96;

    public bool IsDeviationMarket { get; init; }

    /// <summary>Of two markets for the same time, the one of higher rank changes the schedule of the other.</summary>
    internal static int Rank(Timeframe timeframe, IntradaySession? session) =>
        ((int)timeframe * 2 * (MostInADay + 1)) + (2 * (session?.Number ?? 0)) + (session?.IsDeviationMarket == true ? 1 : 0);

    /// <summary>Its name in a run's id, and on the lines of a bill.</summary>
    internal string Name() => FormattableString.Invariant($"{(IsDeviationMarket ? "deviation" : "session")}{Number}");
}

namespace Headroom.Operations;

/// <summary>A coordinator's position in one run: all that it sent from the gate on, and what it was awarded once that is known.</summary>
/// <param name="Day">The last trading day that the run binds. The position counts until that is billed with its meters.</param>
/// <param name="Stakes">Only what they add to its positions in slower markets.</param>
public sealed record RunPosition(Run Run, DateOnly Day, Stake[] Stakes)
{
    /// <summary>Its financial bids were left out at the gate.</summary>
    public bool OverLimit { get; init; }

    /// <summary>Coordinator → its stakes in a run's case.</summary>
    /// <param name="result">Null before the run has cleared.</param>
    public static Dictionary<string, Stake[]> StakesIn(SealedRun sealedRun, MarketResult? result, MarketRegister register)
    {
        var periods = sealedRun.Run.BindingPeriods;
        var injectionsMw = register.Coordinators.SelectMany(one => one.Loads).DistinctBy(load => load.Id)
            .ToDictionary(load => load.Id, load => load.MaxInjectionMw ?? 0);
        var ofResources = sealedRun.Case.Resources.Select(offer => (offer.Coordinator, Stakes: result is null
            ? Stake.Of(offer, periods)
            : Stake.Of(offer, periods, t => result.Periods[t].Resources.GetValueOrDefault(offer.Id))));
        var ofLoads = sealedRun.Case.Loads.Select(load =>
            (load.Coordinator, Stakes: Stake.Of(load.Mw, injectionsMw.GetValueOrDefault(load.Id), periods)));
        return ofResources.Concat(ofLoads).GroupBy(one => one.Coordinator)
            .ToDictionary(own => own.Key, own => Stake.Sum(own.SelectMany(one => one.Stakes), periods));
    }
}

/// <summary>What a coordinator could lose on something that is kept elsewhere, such as its transmission rights.</summary>
/// <param name="Id">A later pledge with the same id takes its place.</param>
/// <param name="Dollars">By trading day. Each counts until its day is billed with its meters.</param>
public sealed record Pledge(string Id, IReadOnlyDictionary<DateOnly, decimal> Dollars);

/// <summary>The part of a coordinator's exposure that follows from nothing else that is at hand, and so is stored.</summary>
public sealed record CreditRecord
{
    public IReadOnlyList<RunPosition> Positions { get; init; } = [];

    public IReadOnlyList<Pledge> Pledges { get; init; } = [];

    /// <summary>Rises each time that the coordinator's grain counts its offers afresh.</summary>
    public long Epoch { get; init; }

    public RunPosition? Find(Run run) =>
        Positions.FirstOrDefault(position => (position.Run.Rank(), position.Run.Start) == (run.Rank(), run.Start));

    public CreditRecord With(Pledge pledge, CreditCalendar calendar) => this with
    {
        Pledges = [.. Pledges.Where(other => other.Id != pledge.Id).Append(pledge).Where(one => one.Dollars.Keys.Any(calendar.IsUnbilled))],
    };

    /// <summary>Puts a position in place of any in the same run, and drops those whose days are billed.</summary>
    public CreditRecord With(Run run, IEnumerable<Stake> stakes, CreditCalendar calendar, bool overLimit = false)
    {
        var slower = Positions.Where(position => position.Run.Rank() < run.Rank())
            .Select(position => position.Run.WhileBinding(position.Stakes))
            .Where(held => held.Overlaps(run.Start, run.BindingEnd())).ToList();
        var added = Stake.Beyond(stakes, run, (risk, instant) => slower.Sum(held => Stake.MwAt(held, risk, instant)));
        var known = Find(run);
        if (added.Length == 0 && known is null && !overLimit && run.Timeframe != Timeframe.DayAhead)
        {
            return this;
        }

        var position = new RunPosition(run, calendar.LastDayOf(run), added) { OverLimit = overLimit };
        var others = Positions.Where(other => !ReferenceEquals(other, known) && calendar.IsUnbilled(other.Day));
        return this with { Positions = [.. others, position] };
    }
}

namespace Headroom.Operations;

/// <param name="Run">Null for the standing submission.</param>
public sealed record StakedBid(Run? Run, Stake[] Stakes);

/// <summary>What one resource's offers, or one coordinator's demand schedules, put at stake.</summary>
public sealed record OpenBids(IReadOnlyList<StakedBid> Bids)
{
    private const double HoursOfStanding = 24;

    public static OpenBids Of(SubmissionBook<DemandSchedule> book, IReadOnlyList<LoadPoint> loads)
    {
        Stake[] Stakes(DemandSchedule schedule, int periods) => Stake.Sum(
            loads.SelectMany(load => Stake.Of(schedule.LoadsMw.GetValueOrDefault(load.Id), load.MaxInjectionMw ?? 0, periods)), periods);
        return new([.. book.Entries.Select(entry => new StakedBid(entry.Run, Stakes(entry.Value, entry.Run?.Periods ?? 1)))]);
    }

    /// <summary>Risk → the MWh that runs which have not yet closed could award.</summary>
    /// <param name="open">Those runs.</param>
    internal double[] Mwh(OpenRuns open)
    {
        var standing = Find(null)?.Stakes ?? [];
        var mwh = new double[(int)Risk.Obligation];
        foreach (var run in open.DayAhead)
        {
            Add(mwh, Find(run)?.Stakes ?? (open.TakeStanding ? standing : []), run);
        }

        // A standing submission goes on after the runs that are open, so it never counts for less than a day. One that is stopped makes
        // no room for those that are sent in its place.
        foreach (var stake in standing)
        {
            var dayMwh = stake.Mw[0] * HoursOfStanding;
            mwh[(int)stake.Risk] = open.TakeStanding ? Math.Max(mwh[(int)stake.Risk], dayMwh) : mwh[(int)stake.Risk] + dayMwh;
        }

        foreach (var bid in Bids)
        {
            if (bid.Run is { Timeframe: not Timeframe.DayAhead } run && open.Contains(run))
            {
                Add(mwh, Stake.Beyond(bid.Stakes, run, (risk, instant) => ReplacedMw(open, run, risk, instant)), run);
            }
        }

        return mwh;
    }

    /// <param name="stakes">Null withdraws.</param>
    internal OpenBids With(Run? run, Stake[]? stakes, DateTimeOffset now)
    {
        var kept = new List<StakedBid>(Bids.Count + 1);
        kept.AddRange(Bids);
        kept.RemoveAll(bid => IsFor(bid, run) || IsOver(bid, now));
        if (stakes is not null)
        {
            kept.Add(new StakedBid(run, stakes));
        }

        return new OpenBids(kept);
    }

    private static bool IsFor(StakedBid bid, Run? run) => (bid.Run?.Rank(), bid.Run?.Start) == (run?.Rank(), run?.Start);

    private static bool IsOver(StakedBid bid, DateTimeOffset now) =>
        bid.Run is { Timeframe: not Timeframe.DayAhead } run && run.End() < now && run.Gate < now;

    private static void Add(double[] mwh, Stake[] stakes, Run run)
    {
        foreach (var stake in stakes)
        {
            mwh[(int)stake.Risk] += stake.Mwh(run);
        }
    }

    private StakedBid? Find(Run? run) => Bids.FirstOrDefault(bid => IsFor(bid, run));

    /// <summary>
    /// That of the submission which a later run would take if it had none of its own. One whose run has closed counts no longer, so it
    /// makes room only as far as it became a position. Supply is the exception, since the system needs plant to go on offering.
    /// </summary>
    private double ReplacedMw(OpenRuns open, Run run, Risk risk, DateTimeOffset instant)
    {
        var earlier = Bids.Where(bid => bid.Run is null ? open.TakeStanding : bid.Run.Rank() < run.Rank())
            .OrderByDescending(bid => bid.Run?.Rank()).ThenByDescending(bid => bid.Run?.Start);
        foreach (var bid in earlier)
        {
            var stakes = bid.Run?.Throughout(bid.Stakes) ?? new(bid.Stakes, DateTimeOffset.MinValue, DateTimeOffset.MaxValue);
            if (stakes.Covers(instant))
            {
                var mw = Stake.MwAt(stakes, risk, instant);
                var stillCounts = bid.Run is null || open.Contains(bid.Run);
                return stillCounts || risk == Risk.Supply ? mw : Math.Min(mw, open.PositionMw(run, risk, instant));
            }
        }

        return 0;
    }
}

/// <summary>A coordinator's offers of one resource, as its credit counts them.</summary>
/// <param name="Revision">That of the resource's book.</param>
public sealed record OfferedResource(Registration Registration, long Revision, OpenBids Offers)
{
    /// <summary>Null unless the coordinator has, has had or is to have the resource.</summary>
    public static OfferedResource? Of(ResourceState resource, string coordinator, DateOnly today)
    {
        if (resource.Registration is not { } registration
            || (registration.Coordinator != coordinator && resource.Changes.All(change => change.Coordinator != coordinator)))
        {
            return null;
        }

        // An offer lapses with its sender's ownership, and can then no longer be withdrawn.
        var bids = from entry in resource.Offers.Entries
                   where entry.Value.Coordinator == coordinator
                   where RegisterChange.Apply(registration, resource.Changes, entry.Run?.Day ?? today)?.Coordinator == coordinator
                   select new StakedBid(entry.Run, Stake.Of(entry.Value, entry.Run?.Periods ?? 1));
        return new OfferedResource(registration, resource.Offers.Revision, new OpenBids([.. bids]));
    }

    /// <summary>As it stands once a change is taken.</summary>
    public OfferedResource With(OfferChange change, DateTimeOffset now)
    {
        var run = change.Terms.Run;
        var stakes = change.Offer is { } offer ? Stake.Of(Registration.Stamp(offer), run?.Periods ?? 1) : null;
        return new OfferedResource(Registration, Revision + 1, Offers.With(run, stakes, now));
    }
}

/// <summary>The runs in which a coordinator's submissions still count, because it has no position in them yet.</summary>
/// <param name="positions">Those that it has in the other runs.</param>
internal sealed class OpenRuns(IReadOnlyList<Run> runs, IReadOnlyList<RunPosition> positions, bool isSuspended)
{
    private readonly HashSet<(int Rank, DateTimeOffset Start)> known = [.. runs.Select(run => (run.Rank(), run.Start))];

    public Run[] DayAhead { get; } = [.. runs.Where(run => run.Timeframe == Timeframe.DayAhead)];

    public bool TakeStanding => !isSuspended;

    public bool Contains(Run run) => known.Contains((run.Rank(), run.Start));

    /// <summary>What the coordinator holds at an instant from the markets that are slower than a run.</summary>
    public double PositionMw(Run run, Risk risk, DateTimeOffset instant) => positions.Where(position => position.Run.Rank() < run.Rank())
        .Sum(position => Stake.MwAt(position.Run.WhileBinding(position.Stakes), risk, instant));
}

using System.Text;
using static Headroom.Operations.Tests.HostileMarket;

namespace Headroom.Operations.Tests;

/// <summary>Plays a script of moves through two days, sends meters of every kind, and lets the bills fall due.</summary>
internal sealed class HostileDays
{
    private readonly List<(DateTimeOffset At, Move Move, object What)> accepted = [];

    /// <param name="obedient">A resource whose meter shows just what it was told.</param>
    public HostileDays(int seed, IReadOnlyList<Move> script, string? obedient = null)
    {
        World = new HostileMarket(seed);
        Credit = new CreditPromises(Market);
        foreach (var move in script)
        {
            Market.AdvanceTo(World.Start + ((End - World.Start) * move.Share));
            var (what, send) = move.Prepare(World);
            if (IsAccepted(() => Credit.Watch(move, send)))
            {
                accepted.Add((Market.Now, move, what));
            }
        }

        Market.AdvanceTo(End.AddHours(1));
        SendMeters(seed, obedient);
        Market.AdvanceTo(End.AddDays(1));
    }

    public HostileMarket World { get; }

    public CreditPromises Credit { get; }

    public InMemoryMarket Market => World.Market;

    /// <summary>The meter intervals in which a resource kept to its schedule, whatever real time told it.</summary>
    public List<MeterReading> Ignored { get; } = [];

    public IEnumerable<SettledRun> Runs =>
        Market.Reports.Values.Where(report => report.State == RunState.Settled).Select(report => Market.ReadRun(report.Run.Id));

    public IEnumerable<LedgerLine> Lines =>
        Enumerable.Range(-2, Days + 3).SelectMany(day => Market.ReadBooks(FirstDay.AddDays(day))).SelectMany(posting => posting.Lines);

    public int Accepted => accepted.Count;

    public string Story() => string.Join('\n', accepted.Select(one =>
        $"{one.At:u} {one.Move.Kind} {one.Move.Resource} {one.What.GetType().Name} {Encoding.UTF8.GetString(StoredJson.Write(one.What))}"));

    /// <summary>A refusal is the platform's proper answer. Any other exception is a fault, and is let through.</summary>
    private static bool IsAccepted(Action send)
    {
        try
        {
            send();
            return true;
        }
        catch (Exception error) when (error is InputException or RefusalException)
        {
            return false;
        }
    }

    private void SendMeters(int seed, string? obedient)
    {
        var dice = new Dice(seed, coarse: true);
        var length = TimeSpan.FromMinutes(World.Rulebook.Settlement.MeterMinutes);
        var step = TimeSpan.FromMinutes(World.Rulebook.RealTime!.PeriodMinutes);
        var runs = Runs.OrderByDescending(run => run.Sealed.Run.Rank()).ToList();
        foreach (var offer in World.Offers.Values.Where(offer => !offer.Virtual))
        {
            for (var start = Midnight; start < End; start += length)
            {
                double Awarded(Timeframe upTo) => Enumerable.Range(0, (int)(length / step))
                    .Average(part => AwardedMw(runs.Where(run => run.Sealed.Run.Timeframe <= upTo), offer.Id, start + (step * part)));
                var way = dice.Whole(1, 6);
                var wildMw = dice.Pick(-1.2, 0, 1e-9, 1.2) * offer.MaxMw[0];
                way = offer.Id == Base || offer.Id == obedient ? 1 : way;
                var mw = way switch { 1 or 2 => Awarded(Timeframe.RealTime), 3 or 4 => Awarded(Timeframe.HourAhead), _ => wildMw };
                var reading = new MeterReading(offer.Id, IsLoad: false, start, start + length, mw * length.TotalHours);
                var owner = Market.Register.At(start).Resources.FirstOrDefault(one => one.Id == offer.Id)?.Coordinator ?? Honest;
                if (way != 6 && IsAccepted(() => Market.SubmitMeters(owner, reading)) && way is 3 or 4)
                {
                    Ignored.Add(reading);
                }
            }
        }
    }

    /// <param name="runs">Fastest first.</param>
    private static double AwardedMw(IEnumerable<SettledRun> runs, string resource, DateTimeOffset at) =>
        runs.FirstOrDefault(run => run.Sealed.Run.WhileBinding(0).Covers(at)) is { } last
            ? last.Result.Result.Periods[last.Sealed.Run.WhileBinding(0).PeriodAt(at)].Resources.GetValueOrDefault(resource)?.EnergyMw ?? 0
            : 0;
}

using static Headroom.Operations.Tests.HostileMarket;

namespace Headroom.Operations.Tests;

internal enum MoveKind
{
    Offer,
    LaterOffer,
    Withdrawal,
    Demand,
    Outage,
    Telemetry,
    Trade,
    Order,
    Register,
    Run,
    Price,
    Pause,
    Control,
    Credit,
    Rights,
}

/// <summary>
/// One thing that a participant or staff do. Its seed decides the details, so that it stays the same when other moves go.
/// </summary>
/// <param name="Share">When, as a share of the time from the first opening to the end of the last day.</param>
internal sealed record Move(double Share, MoveKind Kind, string Resource, int Seed)
{
    private static readonly MoveKind[] Kinds =
        [.. Enum.GetValues<MoveKind>().Where(kind => kind < MoveKind.Control), .. Enumerable.Repeat(MoveKind.Offer, 4),
            .. Enumerable.Repeat(MoveKind.LaterOffer, 6), MoveKind.Order];

    /// <summary>A re-offer or a declaration by the slow unit, which only day-ahead commits.</summary>
    public bool IsSlowUnitsTrick => Resource == Slow && Kind is MoveKind.LaterOffer or MoveKind.Telemetry;

    public static List<Move> Script(int seed, IEnumerable<string> resources)
    {
        var dice = new Dice(seed, coarse: false);
        string[] hostile = [.. resources.Where(id => id != Base), Slow, Slow];
        var moves = dice.Several(
            5, 50, _ => new Move(dice.Number(0, 1000) / 1000, dice.Pick(Kinds), dice.Pick(hostile), dice.Whole(0, 1 << 30)));

        // Drawn last, so that the seeds that once found faults keep their other moves.
        var control = dice.Several(
            0, 6, _ => new Move(dice.Number(300, 1000) / 1000, MoveKind.Control, dice.Pick(hostile), dice.Whole(0, 1 << 30)));
        var mostCredit = seed % 2 == 1 && !SeedsThatFoundFaults.ContainsKey(seed) ? 10 : 0;
        var credit = dice.Several(
            0, mostCredit, _ => new Move(dice.Number(0, 1000) / 1000, MoveKind.Credit, Base, dice.Whole(0, 1 << 30)));
        var rights = dice.Several(
            0,
            SeedsThatFoundFaults.ContainsKey(seed) ? 0 : 6,
            _ => new Move(dice.Number(0, dice.Pick(250, 1000)) / 1000, MoveKind.Rights, Base, dice.Whole(0, 1 << 30)));
        return [.. moves.Concat(control).Concat(credit).Concat(rights).OrderBy(move => move.Share)];
    }

    /// <summary>What is to be sent, for the story of a failure, and how to send it.</summary>
    public (object What, Action Send) Prepare(HostileMarket world)
    {
        var dice = new Dice(Seed, coarse: true);
        var market = world.Market;
        var owner = market.Register.At(market.Now).Resources.FirstOrDefault(one => one.Id == Resource)?.Coordinator ?? Owners[0];
        var honest = world.Offers[Resource] with { Coordinator = owner };
        var open = market.State.Calendar.Live.Where(live => live.State == RunState.Open).Select(live => live.Run)
            .Where(one => Kind != MoveKind.LaterOffer || one.Timeframe != Timeframe.DayAhead).ToList();
        var run = open.Count == 0 || (Kind != MoveKind.LaterOffer && dice.Chance(0.4)) ? null : dice.Pick(open);
        var runId = run?.Id ?? Run.Standing;
        var start = market.Now.AddMinutes(dice.Pick(-60, 1, 30, 200, 900));
        var end = start.AddMinutes(dice.Pick(1, 60, 400, 3_000));
        var sizeMw = honest.MaxMw[0];
        switch (Kind)
        {
            case MoveKind.LaterOffer when run is null:
                return ("nothing", () => { });
            case MoveKind.Offer or MoveKind.LaterOffer:
                var offer = new HostileOffers(dice, world.Rulebook, run?.Periods ?? 1).From(honest);
                return (new { runId, offer }, () => market.SubmitOffer(runId, offer));
            case MoveKind.Credit:
                return new CreditMoves(market, dice).Prepare();
            case MoveKind.Rights:
                return new RightsMoves(world, dice).Prepare();
            case MoveKind.Withdrawal:
                return (runId, () => market.WithdrawOffer(owner, runId, Resource));
            case MoveKind.Demand:
                var schedule = new DemandSchedule(
                    new Dictionary<string, Series> { ["mill"] = dice.Pick(-5e5, -280, -199.9999999, 0, 1e-7, 5e3, 5e5) });
                return (new { runId, schedule }, () => market.SubmitDemand("ant", runId, schedule));
            case MoveKind.Outage:
                var outage = new ResourceOutage($"{Seed}", start, end, dice.Pick(0, 0, 1e-7, sizeMw / 4));
                return (outage, () => market.SetOutage(owner, Resource, outage.Id, outage));
            case MoveKind.Telemetry:
                var reading = new Telemetry(
                    Resource, market.Now, dice.Chance(0.7), dice.Pick(-sizeMw, 0, 1e-7, 1.2 * sizeMw), dice.Pick<double?>(null, 0, 1e7));
                return (reading, () => ReportBeforeNextGate(market, owner, reading));
            case MoveKind.Trade:
                var trade = new Trade($"{Seed}", Owners[0], Owners[1], start, start.AddMinutes(dice.Pick(1, 90)), dice.Pick(1e-7, 50, 5e5))
                {
                    Timeframe = dice.Pick(Enum.GetValues<Timeframe>()),
                };
                trade = dice.Chance(
                    0.5) ? trade with { Bus = dice.Pick(Buses) } : trade with { Product = dice.Pick(world.Rulebook.Products).Id };
                return (trade, () => Array.ForEach(Owners, side => market.SubmitTrade(side, trade)));
            case MoveKind.Control:
                return new ControlMoves(world, dice, Resource).Prepare();
            default:
                return new StaffMoves(world, dice, Resource, start, end).Prepare(Kind, run);
        }
    }

    /// <summary>A reading is of use only if it is fresh at a gate.</summary>
    private static void ReportBeforeNextGate(InMemoryMarket market, string owner, Telemetry reading)
    {
        var gates = market.State.Calendar.Live.Where(live => live.Run.Timeframe == Timeframe.RealTime).Select(live => live.ClosesAt);
        market.AdvanceTo(gates.DefaultIfEmpty(market.Now).Min().AddMinutes(-1));
        market.ReportTelemetry(owner, reading with { At = market.Now });
    }
}

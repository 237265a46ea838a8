using static Headroom.Operations.Tests.HostileMarket;

namespace Headroom.Operations.Tests;

/// <summary>Anything that staff are allowed to do, whether or not it is wise.</summary>
internal sealed class StaffMoves(HostileMarket world, Dice dice, string resource, DateTimeOffset start, DateTimeOffset end)
{
    private const string Why = "For no good reason";

    private InMemoryMarket Market => world.Market;

    private double SizeMw => world.Offers[resource].MaxMw[0];

    public (object What, Action Send) Prepare(MoveKind kind, Run? run) => kind switch
    {
        MoveKind.Order => Doing(Order(), Market.AddOrder),
        MoveKind.Register when world.HasPasses && dice.Chance(0.4) => Doing(
            new Dictionary<string, ReferenceOffer> { [resource] = RandomReferences.Of(world.Offers[resource], periods: 3, dice) },
            references => Market.PutReferences(references)),
        MoveKind.Register => ChangeRegister(),
        MoveKind.Run when run is not null => ChangeRun(run),
        MoveKind.Price => ChangeBill(),
        _ => Doing(new { Suspended = dice.Chance(0.5), Until = end }, pause =>
        {
            Market.Suspend(pause.Suspended);
            Market.ResumeAt(pause.Until < Market.Now.AddHours(8) ? pause.Until : Market.Now.AddHours(8));
            Market.Suspend(false);
        }),
    };

    private static (object What, Action Send) Doing<T>(T what, Action<T> send) where T : notnull => (what, () => send(what));

    private StaffOrder Order()
    {
        var id = $"order{dice.Whole(0, 5)}";
        return dice.Whole(1, 7) switch
        {
            1 => new LineOutage
            {
                Id = id,
                Start = start,
                End = end,
                Reason = Why,
                Branch = $"line{dice.Whole(0, 2)}",
                LimitMw = dice.Pick<double?>(null, null, 0, 20)
            },
            2 => new ContingencyEvent { Id = id, Start = start, End = end, Reason = Why, Mw = dice.Pick(1, 100, 1e7) },
            3 => new UnitHold { Id = id, Start = start, End = end, Reason = Why, Resource = resource },
            4 => new UnitOutage
            {
                Id = id,
                Start = start,
                End = end,
                Reason = Why,
                Resource = dice.Pick(resource, Base),
                MaxMw = dice.Pick(
                0, 25, 150)
            },
            5 => new ManualDispatch
            {
                Id = id,
                Start = start,
                End = end,
                Reason = Why,
                Resource = resource,
                Mw = dice.Pick(
                0, SizeMw / 2, SizeMw)
            },
            6 => new Exclusion { Id = id, Start = start, End = end, Reason = Why, Coordinator = dice.Pick(Owners) },
            _ => new Forecast
            {
                Id = id,
                Start = start,
                End = end,
                Reason = Why,
                RegionsMw = new Dictionary<string, Series> { [Region.System] = dice.Pick(0, 500, 5_000) },
                ResourcesMw = new Dictionary<string, Series> { ["wind"] = dice.Pick(0, 20) },
            },
        };
    }

    private (object What, Action Send) ChangeRegister()
    {
        var listed = Market.Register.Resources.Single(one => one.Id == resource);
        var change = new RegisterChange { From = FirstDay.AddDays(dice.Whole(0, Days - 1)) };
        change = dice.Chance(0.7) ? change with { Resource = resource } : change with { Load = "mill" };
        var need = new Requirement { Id = "local", Product = dice.Pick(world.Rulebook.Products).Id, MinMw = dice.Pick(0, 40, 1e4) };
        return dice.Whole(1, 7) switch
        {
            1 => Doing(listed with { CapacityMw = dice.Pick(0, SizeMw / 3), MaxStartupCost = 100 }, one => Market.PutResources(one)),
            2 => Doing(listed with { Bus = dice.Pick(Buses), Certifications = new Dictionary<string, Certification>() }, one =>
                Market.PutResources(one)),
            3 => Doing(change with { Bus = dice.Pick(Buses) }, one => Market.ChangeRegister(one)),
            4 => Doing(change with { Coordinator = dice.Pick(Owners) }, one => Market.ChangeRegister(one)),
            5 => Doing(change with { Retired = true }, one => Market.ChangeRegister(one)),
            6 => Doing<Coordinator[]>(
                [new() { Id = "ant" }, new() { Id = "bee", Loads = [new("mill", dice.Pick(Buses))] }], Market.PutCoordinators),
            _ => Doing(new Timed<RequirementSet>(new([need], []), start, end), entry => Market.PutRequirements(entry)),
        };
    }

    private (object What, Action Send) ChangeRun(Run run)
    {
        var byHand = Midnight.AddHours(-dice.Whole(6, 30)).AddMinutes(dice.Pick(0, 30));
        var timeframe = dice.Pick(Enum.GetValues<Timeframe>());
        return dice.Whole(1, 4) switch
        {
            1 => Doing(new { Close = run.Id }, _ => Market.CloseRun(run.Id)),
            2 => Doing(new { Cancel = run.Id }, _ => Market.CancelRun(run.Id)),
            3 => Doing(new { Reopen = run.Id }, _ =>
            {
                Market.CancelRun(run.Id);
                Market.OpenRun(run with { Gate = run.Gate.AddMinutes(dice.Pick(-30, 30, 600)) });
            }),
            _ => Doing(
                new Run(timeframe, byHand, 2, dice.Pick(7, 60, 90), timeframe == Timeframe.DayAhead ? 2 : 1, start, Market.Register.DayOf(
                    byHand)),
                Market.OpenRun),
        };
    }

    private (object What, Action Send) ChangeBill()
    {
        var from = Midnight.AddHours(6 * dice.Whole(0, (4 * Days) - 1));
        var product = dice.Pick(world.Rulebook.Products).Id;
        var correction = new PriceCorrection(dice.Pick(Enum.GetValues<Timeframe>()), from, from.AddHours(6), dice.Pick(-150, 0, 10_000))
        {
            Bus = dice.Pick([null, .. Buses]),
            Product = dice.Pick(null, product),
        };
        var check = new ReserveCheck(
            dice.Pick(Enum.GetValues<ReserveCheckKind>()), resource, product, start, end, SizeMw, dice.Pick(0, SizeMw / 2));
        return dice.Chance(0.5) ? Doing(correction, Market.CorrectPrice) : Doing(new RecordedCheck("check", check), Market.RecordCheck);
    }
}

using Headroom.Admin;
using Headroom.Client;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;

namespace Headroom.Tests.Support;

/// <summary>A small market, reached only through the APIs and through whichever of its servers answers.</summary>
internal sealed class DrillMarket(string id, Staff staff) : IDisposable
{
    /// <summary>Figures that are only ever in sealed offers, so a test can look for them where they must not be.</summary>
    public const double SealedMw = 37.7319, SealedPrice = 913.5791;

    /// <summary>In the past, so that it can be billed at once. Staff close its runs, whose own gates are centuries away.</summary>
    public static readonly DateOnly Day = new(2020, 7, 15);

    public static readonly DateTimeOffset Start = new(Day, TimeOnly.MinValue, TimeSpan.Zero);

    public static readonly string[] Coordinators = ["alder", "birch"];

    private static readonly DateTimeOffset NeverGate = Start.AddYears(800);

    private readonly Dictionary<string, HeadroomClient> clients = [];

    public string Id => id;

    public Staff Staff => staff;

    public Dictionary<string, IssuedKey> Keys { get; } = [];

    public HeadroomClient this[string coordinator] => clients[coordinator];

    /// <summary>An offer too dear ever to be taken.</summary>
    public static V1.Offer PeakerOffer(double price = SealedPrice) =>
        new() { MaxMw = SealedMw, Energy = { new V1.EnergyStep { UpToMw = SealedMw, Price = price } } };

    public Task<T> AsStaffAsync<T>(Func<AdminMarket, Task<T>> call) => staff.CallAsync(admin => call(admin.Market(id)));

    public Task AsStaffAsync(Func<AdminMarket, Task> call) => AsStaffAsync(async market =>
    {
        await call(market);
        return true;
    });

    /// <summary>Two buses and a line that binds. Each coordinator has a load, a unit and a peaker at one of them.</summary>
    public async Task CreateAsync()
    {
        var rulebook = Rulebooks.Shipped() with { Id = "drill", TimeZone = "Etc/UTC", Requirements = new() };
        var line = new Branch { Id = "line", From = "alder-bus", To = "birch-bus", Reactance = 0.1, LimitMw = 50 };
        var spin = new Requirement { Id = "spin", Product = "spin", MinMw = 20 };
        await AsStaffAsync(market => market.CreateAsync(new() { Rulebook = rulebook, Settings = new() { Calendar = false } }));
        await AsStaffAsync(market => market.PutNetworkAsync(new() { Network = new() { Buses = [line.From, line.To], Branches = [line] } }));
        await AsStaffAsync(market => market.AddRequirementsAsync(new() { Requirements = [spin], Reason = "A drill" }));
        await AsStaffAsync(market => market.AddCoordinatorsAsync(
            Coordinators.Select(owner => new Coordinator { Id = owner, Loads = [new($"{owner}-load", $"{owner}-bus")] })));
        await AsStaffAsync(market => market.AddResourcesAsync(
            from owner in Coordinators
            from kind in (string[])["unit", "peaker"]
            select new Registration
            {
                Id = $"{owner}-{kind}",
                Bus = $"{owner}-bus",
                Coordinator = owner,
                CapacityMw = 500,
                Certifications = new Dictionary<string, Certification> { ["spin"] = new(100) },
            }));
    }

    public async Task ConnectAsync(params Uri[] grpc)
    {
        var options = new ClientOptions { OtherAddresses = grpc, RetryFor = Staff.Patience, TryTimeout = Staff.TryTimeout };
        foreach (var (index, coordinator) in Coordinators.Index())
        {
            Keys[coordinator] = await AsStaffAsync(market => market.IssueKeyAsync(new(coordinator, Role.Participant, coordinator)));
            clients[coordinator] = new HeadroomClient(grpc[index % grpc.Length], Keys[coordinator].Secret, options);
        }
    }

    /// <returns>The run's id.</returns>
    public async Task<string> OpenAsync(Timeframe timeframe = Timeframe.DayAhead, int minute = 0, DateTimeOffset? gate = null)
    {
        var request = new RunRequest
        {
            Timeframe = timeframe,
            Start = Start.AddMinutes(minute),
            Periods = timeframe == Timeframe.DayAhead ? 2 : 1,
            PeriodMinutes = timeframe == Timeframe.RealTime ? 5 : 60,
            Gate = gate ?? NeverGate,
        };
        return (await AsStaffAsync(market => market.OpenRunAsync(request))).Run.Id;
    }

    /// <summary>Sends each unit's offer and each load's schedule. Another <paramref name="round"/> has other figures.</summary>
    public Task BidAsync(string run, int round = 0) => Task.WhenAll(Coordinators.Select(async (owner, index) =>
    {
        var offer = new V1.Offer
        {
            MaxMw = 400,
            Energy = { new V1.EnergyStep { UpToMw = 400, Price = 20.17 + (11 * index) + round } },
            Reserves = { ["spin"] = new V1.ReserveOffer { Mw = 15, Price = 3.3 + index } },
        };
        await this[owner].Bidding.SubmitOfferAsync(new() { RunId = run, ResourceId = $"{owner}-unit", Offer = offer });
        await this[owner].Bidding.SubmitDemandScheduleAsync(new() { RunId = run, LoadsMw = { [$"{owner}-load"] = 100.3 + (7 * round) } });
    }));

    public Task CloseAsync(string run) => AsStaffAsync(market => market.CloseRunAsync(run, "A drill"));

    public async Task<RunReport> SettledAsync(string run)
    {
        var report = await Staff.UntilAsync(() => AsStaffAsync(market => market.GetRunAsync(run)), report => report.IsAtRest());
        Assert.True(
            report is { State: RunState.Settled, Fallback: Fallback.None },
            $"{run} is {report.State}: {string.Join("; ", report.Findings)}");
        return report;
    }

    /// <summary>Opens a run, bids in it and waits until it is settled.</summary>
    public async Task<RunReport> ClearAsync(Timeframe timeframe = Timeframe.DayAhead, int minute = 0)
    {
        var run = await OpenAsync(timeframe, minute);
        await BidAsync(run);
        await CloseAsync(run);
        return await SettledAsync(run);
    }

    public void Dispose()
    {
        clients.Values.ToList().ForEach(client => client.Dispose());
        staff.Dispose();
    }
}

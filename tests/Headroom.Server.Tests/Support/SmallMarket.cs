using Headroom.Admin;
using Headroom.Client;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.Extensions.DependencyInjection;

namespace Headroom.Server.Tests;

/// <summary>
/// A calendar market on a clock that the test sets. North owns <c>cheap</c> ($20) at A; South owns <c>dear</c> ($50) and the load
/// <c>town</c> at B, behind a 100 MW line. Spin is a tenth of the load, and real time has half-hour intervals.
/// </summary>
internal sealed class SmallMarket : IAsyncDisposable
{
    public const string Id = "small";

    public static readonly DateOnly Day = new(2030, 1, 10);

    public static readonly DateTimeOffset Midnight = new(2030, 1, 10, 0, 0, 0, TimeSpan.Zero);

    public static readonly string DayAhead = Run.IdOf(Timeframe.DayAhead, Midnight);

    public static readonly Rulebook Rulebook = new()
    {
        Id = "small",
        TimeZone = "UTC",
        Products = [new() { Id = "spin", ResponseMinutes = 10 }, new() { Id = "nonSpin", ResponseMinutes = 10, Online = false }],
        HourAhead = new() { GateMinutes = 60 },
        RealTime = new() { PeriodMinutes = 30, HorizonPeriods = 2, GateMinutes = 5, OpenMinutes = 30 },
        Requirements = new() { Needs = [new() { Product = "spin", Of = NeedBasis.ScheduledLoad, Share = 0.1 }] },
    };

    private readonly SetClock clock = new() { Now = Midnight.AddHours(-15) };
    private readonly List<IDisposable> clients = [];

    public TestServer Server { get; private set; } = null!;

    public AdminMarket Staff { get; private set; } = null!;

    public HeadroomClient North { get; private set; } = null!;

    public HeadroomClient South { get; private set; } = null!;

    /// <summary>Starts an hour before the first day-ahead gate, with no offers.</summary>
    public static async Task<SmallMarket> StartAsync(
        SolverSetup? solver = null, int days = 1, ServerOptions? options = null, Rulebook? rulebook = null)
    {
        var market = new SmallMarket();
        market.Server = await TestServer.StartAsync(
            services => services.AddSingleton(new MarketClock(market.clock)).AddSingleton(solver ?? new() { RulebookTimeLimits = false }),
            options);
        await market.ConnectAsync();
        var (staff, spin) = (market.Staff, new Dictionary<string, Certification> { ["spin"] = new(60) });
        await staff.CreateAsync(
            new() { Rulebook = rulebook ?? Rulebook, Settings = new() { FirstDay = Day, LastDay = Day.AddDays(days - 1) } });
        await staff.PutNetworkAsync(new()
        {
            Network = new() { Buses = ["A", "B"], Branches = [new() { Id = "AB", From = "A", To = "B", Reactance = 0.1, LimitMw = 100 }] },
        });
        await staff.AddCoordinatorsAsync(new Coordinator { Id = "north" }, new Coordinator { Id = "south", Loads = [new("town", "B")] });
        await staff.AddResourcesAsync(
            new Registration { Id = "cheap", Bus = "A", Coordinator = "north", CapacityMw = 200, Certifications = spin },
            new Registration { Id = "spare", Bus = "A", Coordinator = "north", CapacityMw = 200 },
            new Registration { Id = "dear", Bus = "B", Coordinator = "south", CapacityMw = 200, Certifications = spin });
        return market;
    }

    /// <summary>200 MW at one price, and perhaps spin.</summary>
    public static V1.Offer Offer(double price, double? spinPrice = null, double spinMw = 60)
    {
        var offer = new V1.Offer { MaxMw = 200, Energy = { new V1.EnergyStep { UpToMw = 200, Price = price } } };
        if (spinPrice is { } asked)
        {
            offer.Reserves["spin"] = new() { Mw = spinMw, Price = asked };
        }

        return offer;
    }

    public static DateTimeOffset Hour(double hours) => Midnight.AddHours(hours);

    public static string HourAhead(double hour) => Run.IdOf(Timeframe.HourAhead, Hour(hour));

    public static string RealTime(double hour) => Run.IdOf(Timeframe.RealTime, Hour(hour));

    /// <summary>
    /// Standing offers and 150 MW of load: cheap gives 100 MW and 15 of spin at $2, dear gives 50 MW and asks $6 for spin.
    /// </summary>
    public async Task StandAsync()
    {
        await North.OfferAsync(Run.Standing, "cheap", Offer(20, 2));
        await South.OfferAsync(Run.Standing, "dear", Offer(50, 6));
        await South.DemandAsync(Run.Standing, 150);
    }

    /// <summary>Sets the clock, and waits for nothing.</summary>
    public void SetClockTo(DateTimeOffset now) => clock.Now = now;

    /// <summary>Sets the clock, and waits until every run whose gate that passes is at rest.</summary>
    public async Task AdvanceToAsync(DateTimeOffset now)
    {
        clock.Now = now;
        while ((await Staff.ListRunsAsync()).Where(report => report.Run.Gate <= now && !report.IsAtRest())
            .MinBy(report => report.Run.Gate) is { } due)
        {
            await Staff.WaitForRunAsync(due.Run.Id);
        }
    }

    /// <summary>Has the first day billed now, and returns its books.</summary>
    public async Task<DayBooks> BillAsync()
    {
        await Staff.BillAsync(Day, "A test");
        DayBooks books;
        while ((books = await Staff.GetBooksAsync(Day)).BillDue is not null)
        {
            await Task.Delay(20);
        }

        Assert.Equal(0, books.Statements.Values.SelectMany(charges => charges.Values).Concat(books.Accounts.Values).Sum());
        return books;
    }

    public async Task<PeriodResult> FirstPeriodAsync(string run) => (await Staff.GetResultAsync(run)).Periods[0];

    /// <param name="downUntil">Null is no time at all.</param>
    public async Task RestartAsync(DateTimeOffset? downUntil = null)
    {
        await Server.Server.DisposeAsync();
        clock.Now = downUntil ?? clock.GetUtcNow();
        await Server.RestartAsync();
        await ConnectAsync();
    }

    public async ValueTask DisposeAsync()
    {
        clients.ForEach(client => client.Dispose());
        await Server.DisposeAsync();
    }

    private async Task ConnectAsync()
    {
        var admin = new AdminClient(Server.Server.HttpAddress, Server.AdminKey);
        Staff = admin.Market(Id);
        await Server.AddBareMarketsAsync(Id);
        North = new HeadroomClient(Server.Server.GrpcAddress, await Server.KeyAsync(Role.Participant, Id, "north"));
        South = new HeadroomClient(Server.Server.GrpcAddress, await Server.KeyAsync(Role.Participant, Id, "south"));
        clients.AddRange([admin, North, South]);
    }

    private sealed class SetClock : TimeProvider
    {
        private long ticks;

        public DateTimeOffset Now
        {
            set => Volatile.Write(ref ticks, value.UtcTicks);
        }

        public override DateTimeOffset GetUtcNow() => new(Volatile.Read(ref ticks), TimeSpan.Zero);
    }
}

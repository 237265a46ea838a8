using Headroom.Admin;
using Headroom.Formats;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Headroom.Server.Tests;

/// <summary>One server for a class of tests. Its clock stands still, and its engine is the real one unless a test spoils it.</summary>
public sealed class AdminServer : IAsyncLifetime
{
    private int markets;

    internal TestServer Test { get; private set; } = null!;

    internal AdminClient Client { get; private set; } = null!;

    internal FakeTimeProvider Time { get; } = new(PaperMarket.Start.AddHours(-20));

    internal Func<MarketResult, MarketResult> Spoil { get; set; } = result => result;

    public async ValueTask InitializeAsync()
    {
        var engine = new SolverSetup();
        Test = await TestServer.StartAsync(services => services
            .AddSingleton(new MarketClock(Time))
            .AddSingleton(engine with { Clear = (market, options, cancellation) => Spoil(engine.Clear(market, options, cancellation)) }));
        Client = new AdminClient(Test.Server.HttpAddress, Test.AdminKey);
    }

    public ValueTask DisposeAsync()
    {
        Client.Dispose();
        return Test.DisposeAsync();
    }

    internal Task<PaperMarket> MarketAsync(MarketCase? market = null) =>
        PaperMarket.CreateAsync(this, $"m{Interlocked.Increment(ref markets)}", market ?? PaperMarket.Example("regional-import"));
}

/// <summary>
/// A case as a running market, set up through the admin API. By default it is case 1 of Wu, Angelidis, Alaywan and Papalexopoulos.
/// </summary>
internal sealed record PaperMarket(AdminServer Server, string Id, MarketCase Case)
{
    public const string RunId = "da-20260701T0700Z";

    public static readonly DateTimeOffset Start = new(2026, 7, 1, 7, 0, 0, TimeSpan.Zero);

    public static readonly DateOnly Day = new(2026, 7, 1);

    public AdminMarket Admin => Server.Client.Market(Id);

    public static MarketCase Example(string name) => CaseJson.Read(File.ReadAllText(Path.Combine(Paths.Examples, "cases", $"{name}.json")));

    public static async Task<PaperMarket> CreateAsync(AdminServer server, string id, MarketCase market)
    {
        var admin = server.Client.Market(id);
        var rulebook = new Rulebook { Id = "paper", TimeZone = "America/Los_Angeles", Products = market.Products };
        await admin.CreateAsync(new() { Rulebook = rulebook, Settings = new() { Calendar = false } });
        await admin.PutNetworkAsync(new() { Network = Network.Of(market), Start = Start, Periods = market.Periods });
        await admin.AddRegionsAsync(new() { Regions = market.Regions, Start = Start, Periods = market.Periods });
        await admin.AddRequirementsAsync(new()
        {
            Requirements = market.Requirements,
            ZoneEvents = market.ZoneEvents,
            Start = Start,
            Periods = market.Periods,
            Reason = "As published",
        });
        var loads = market.Loads.ToLookup(load => load.Coordinator, load => new LoadPoint(load.Id, load.Bus));
        await admin.AddCoordinatorsAsync(loads.Select(own => own.Key).Union(market.Resources.Select(resource => resource.Coordinator))
            .Select(coordinator => new Coordinator { Id = coordinator, Loads = [.. loads[coordinator]] }));
        await admin.AddResourcesAsync(market.Resources.Select(resource => new Registration
        {
            Id = resource.Id,
            Kind = resource.Kind,
            Bus = resource.Bus,
            Coordinator = resource.Coordinator,
            CapacityMw = 1000,
            Certifications = resource.Reserves.Keys.ToDictionary(product => product, _ => new Certification(1000)),
        }));
        return new PaperMarket(server, id, market);
    }

    public string Url(string path) => $"/v1/markets/{Id}/{path}";

    /// <summary>Opens the run, and sends every offer and schedule of the case.</summary>
    public async Task<string> OpenAsync(RunRequest? request = null)
    {
        var (grains, run) =
            (Server.Test.Get<IGrainFactory>(), (await Admin.OpenRunAsync(request ?? new() { Start = Start, Periods = Case.Periods })).Run);
        var terms = await Server.Test.Get<RunDirectory>().TermsAsync(Id, run.Id);
        foreach (var offer in Case.Resources)
        {
            await grains.Resource(Id, offer.Id)
                .SubmitAsync(new OfferChange(offer.Coordinator, ClientRequest.Of("offer", offer), terms, offer));
        }

        foreach (var loads in Case.Loads.GroupBy(load => load.Coordinator))
        {
            var schedule = new DemandSchedule(loads.ToDictionary(load => load.Id, load => load.Mw));
            await grains.Coordinator(Id, loads.Key).SubmitDemandAsync(ClientRequest.Of("demand", schedule), terms, schedule);
        }

        return run.Id;
    }

    public async Task<RunReport> ClearAsync()
    {
        await OpenAsync();
        await Admin.CloseRunAsync(RunId, "Every offer is in");
        return await RestAsync();
    }

    public Task<RunReport> RestAsync() => Admin.WaitForRunAsync(RunId).WaitAsync(TimeSpan.FromMinutes(3));

    public async Task<IReadOnlyList<ActionView>> ActionsAsync() => await Admin.GetAsync<IReadOnlyList<ActionView>>("actions");
}

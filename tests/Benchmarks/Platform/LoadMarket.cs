using Headroom.Admin;
using Headroom.Client;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;

namespace Headroom.Benchmarks;

/// <summary>A market of any size on one bus, run through the APIs. Each coordinator has a load and ten resources.</summary>
internal sealed class LoadMarket(AdminMarket admin, int resources) : IDisposable
{
    private const int ResourcesEach = 10;

    private static readonly DateTimeOffset Start = new(2020, 7, 15, 0, 0, 0, TimeSpan.Zero);

    public AdminMarket Admin => admin;

    public int Resources => resources;

    public List<HeadroomClient> Clients { get; } = [];

    public List<string> Keys { get; } = [];

    public static async Task<LoadMarket> CreateAsync(AdminClient staff, Uri grpc, string id, int resources, ClientOptions? options = null)
    {
        var market = new LoadMarket(staff.Market(id), resources);
        var rulebook = Rulebooks.Shipped() with { Id = "load", TimeZone = "Etc/UTC", Requirements = new() };
        var owners = Enumerable.Range(0, resources / ResourcesEach).Select(owner => $"c{owner}").ToList();
        var spin = new Requirement { Id = "spin", Product = "spin", MinMw = 3.0 * resources };
        await market.Admin.CreateAsync(new() { Rulebook = rulebook, Settings = new() { Calendar = false } });
        await market.Admin.PutNetworkAsync(new() { Network = new() { Buses = ["bus"] } });
        await market.Admin.AddRequirementsAsync(new() { Requirements = [spin], Reason = "A benchmark" });
        await market.Admin.AddCoordinatorsAsync(owners.Select(owner => new Coordinator { Id = owner, Loads = [new(owner, "bus")] }));
        await market.Admin.AddResourcesAsync(Enumerable.Range(0, resources).Select(index => new Registration
        {
            Id = $"g{index}",
            Bus = "bus",
            Coordinator = owners[index / ResourcesEach],
            CapacityMw = 100,
            Certifications = new Dictionary<string, Certification> { ["spin"] = new(20) },
        }));
        foreach (var owner in owners)
        {
            market.Keys.Add((await market.Admin.IssueKeyAsync(new(owner, Role.Participant, owner))).Secret);
            market.Clients.Add(new HeadroomClient(grpc, market.Keys[^1], options));
        }

        return market;
    }

    public static int OwnerOf(int resource) => resource / ResourcesEach;

    /// <summary>Gives each coordinator twice the credit that its offers for a day need, so that every one is checked and passes.</summary>
    public Task SetLimitsAsync() => Parallel.ForAsync(0, Clients.Count, async (owner, _) =>
    {
        var dollars = 2 * ResourcesEach * 100 * 24 * (decimal)Rulebooks.Shipped().Credit!.SupplyPrice;
        await admin.EnterAsync($"c{owner}", new() { Id = "limit", Kind = EntryKind.Limit, Amount = dollars, Reason = "A benchmark" });
    });

    /// <summary>Three energy steps and a reserve, at prices that no other resource has.</summary>
    public V1.SubmitOfferRequest Offer(string run, int resource)
    {
        var price = 10 + (40.0 * resource / resources);
        var offer = new V1.Offer
        {
            MaxMw = 100,
            Energy =
            {
                Enumerable.Range(1, 3).Select(step => new V1.EnergyStep { UpToMw = 10 + (30.0 * step), Price = price + (7.00013 * step) }),
            },
            Reserves = { ["spin"] = new V1.ReserveOffer { Mw = 20, Price = price / 9 } },
        };
        return new() { RequestId = Guid.NewGuid().ToString(), RunId = run, ResourceId = $"g{resource}", Offer = offer };
    }

    /// <summary>Opens the day-ahead run of the <paramref name="number"/>th day, or the real-time run of that interval.</summary>
    public async Task<string> OpenAsync(Timeframe timeframe, int number)
    {
        var (periods, minutes, every) = timeframe == Timeframe.DayAhead ? (24, 60, 24 * 60) : (3, 5, 5);
        var (start, gate) = (Start.AddMinutes(number * every), DateTimeOffset.UtcNow.AddDays(1));
        var request = new RunRequest { Timeframe = timeframe, Start = start, Periods = periods, PeriodMinutes = minutes, Gate = gate };
        return (await admin.OpenRunAsync(request)).Run.Id;
    }

    public Task BidAsync(string run) =>
        Parallel.ForAsync(0, Clients.Count, new ParallelOptions { MaxDegreeOfParallelism = 32 }, async (owner, stop) =>
    {
        var offers = Enumerable.Range(owner * ResourcesEach, ResourcesEach).Select(resource => Offer(run, resource))
            .Select(one => new V1.ResourceOffer { ResourceId = one.ResourceId, Offer = one.Offer });
        await Clients[owner].Bidding.BatchSubmitOffersAsync(new() { RunId = run, Offers = { offers } }, cancellationToken: stop);
        await Clients[owner].Bidding.SubmitDemandScheduleAsync(
            new() { RunId = run, LoadsMw = { [$"c{owner}"] = 555.55 } }, cancellationToken: stop);
    });

    public async Task SettledAsync(string run)
    {
        if (await admin.WaitForRunAsync(run) is not { State: RunState.Settled, Fallback: Fallback.None } and var report)
        {
            throw new InvalidOperationException(
                $"{run} is {report.State}, fallback {report.Fallback}: {string.Join("; ", report.Findings)}");
        }
    }

    public void Dispose() => Clients.ForEach(client => client.Dispose());
}

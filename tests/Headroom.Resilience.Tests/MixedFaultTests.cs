namespace Headroom.Resilience.Tests;

/// <summary>Each seed draws its own faults from every kind. With a range of seeds, their days follow each other on one cluster.</summary>
public sealed class MixedFaultTests(ThreeSilosOnLooseClocks silos) : IClassFixture<ThreeSilosOnLooseClocks>
{
    public static TheoryData<int> Seeds => [.. Havoc.Seeds];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Any_two_faults_in_a_day_change_nothing(int seed)
    {
        var cluster = await silos.StartAsync();
        var blows = new Blows(cluster);
        var spell = TimeSpan.FromSeconds(3);

        await Havoc.AssertDayIsUnchangedAsync(cluster, blows: 2, seed: seed, blow: (_, random) =>
        {
            var silo = cluster.Servers[random.Next(cluster.Servers.Count)];
            (string Name, Func<Task> Deal)[] faults =
            [
                ("kill", silo.KillAsync),
                ("stop", silo.StopAsync),
                ("freeze", () => blows.FreezeAsync(silo)),
                ("partition", () => blows.PartitionAsync(silo)),
                ("one silo's blobs stall", () => blows.StallAsync(cluster.Blobs, silo)),
                ("one silo's database stalls", () => blows.StallAsync(cluster.Postgres, silo)),
                ("the blobs stall", () => blows.StallAsync(cluster.Blobs, silo: null)),
                ("the database stalls", () => blows.StallAsync(cluster.Postgres, silo: null)),
                ("throttle", () => blows.ThrottleAsync(requestsPerSecond: 5, spell)),
                ("writes fail", () => blows.FailWritesAsync(new Random(seed), () => Task.Delay(spell))),
                ("clock ahead", () => Blows.StepClockAsync(silo, TimeSpan.FromHours(8))),
                ("clock back", () => Blows.StepClockAsync(silo, TimeSpan.FromMinutes(-45))),
            ];
            var (name, deal) = faults[random.Next(faults.Length)];
            TestContext.Current.TestOutputHelper!.WriteLine(name);
            return deal();
        });
    }

    [Fact]
    public async Task A_silo_whose_clock_has_gone_back_still_activates_grains()
    {
        var cluster = await silos.StartAsync();

        await Blows.StepClockAsync(cluster.Servers[0], TimeSpan.FromMinutes(-45), async () => (await cluster.NewMarketAsync()).Dispose());

        cluster.AssertLogsAreClean();
    }
}

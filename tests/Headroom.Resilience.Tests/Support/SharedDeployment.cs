namespace Headroom.Resilience.Tests;

/// <summary>The servers of one class of tests. They start inside the first test, where a missing store can skip that.</summary>
/// <param name="regions">One for each silo. None: a server on the embedded store.</param>
public abstract class SharedDeployment(params string[] regions) : IAsyncDisposable
{
    private readonly Deployment deployment = new();
    private Task? starting;

    protected virtual bool LooseClocks => false;

    public ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        return deployment.DisposeAsync();
    }

    internal async Task<Deployment> StartAsync()
    {
        await (starting ??= regions is [] ? deployment.StartEmbeddedAsync() : deployment.StartClusterAsync(regions, LooseClocks));
        await deployment.StartAllAsync();
        return deployment;
    }
}

public sealed class OneServer() : SharedDeployment();

public sealed class ThreeSilos() : SharedDeployment("main", "main", "main");

public sealed class ThreeSilosOnLooseClocks() : SharedDeployment("main", "main", "main")
{
    protected override bool LooseClocks => true;
}

public sealed class TwoRegions() : SharedDeployment("west", "east");

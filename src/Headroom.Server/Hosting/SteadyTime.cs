namespace Headroom.Server;

/// <summary>
/// Time that never steps, for Orleans' own upkeep. On the system clock, a step back keeps a silo from activating grains, and puts off its
/// probes and its reading of the membership table for as long as the step.
/// </summary>
internal sealed class SteadyTime : TimeProvider
{
    private readonly DateTimeOffset start = System.GetUtcNow();
    private readonly long startTimestamp = System.GetTimestamp();

    public static void GiveToOrleans(IServiceCollection services)
    {
        var time = new SteadyTime();
        services.AddKeyedSingleton<TimeProvider>(TimeProviderNames.ActivationManagement, time);
        services.AddKeyedSingleton<TimeProvider>(TimeProviderNames.Membership, time);
        services.AddKeyedSingleton<TimeProvider>(TimeProviderNames.SystemTimers, time);
    }

    public override DateTimeOffset GetUtcNow() => start + GetElapsedTime(startTimestamp);
}

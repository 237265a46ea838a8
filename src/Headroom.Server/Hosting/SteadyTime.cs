namespace Headroom.Server;

/// <summary>Time that never steps. Orleans collects idle grains by it, and could activate none after the clock went back.</summary>
internal sealed class SteadyTime : TimeProvider
{
    private readonly DateTimeOffset start = System.GetUtcNow();
    private readonly long startTimestamp = System.GetTimestamp();

    public override DateTimeOffset GetUtcNow() => start + GetElapsedTime(startTimestamp);
}

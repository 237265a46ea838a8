using Headroom.Market;

namespace Headroom.Server;

/// <summary>What one caller may ask of one silo.</summary>
public sealed record LimitOptions
{
    /// <summary>The largest gRPC message, and the largest HTTP body from a participant.</summary>
    public int MessageBytes { get; init; } = 4 << 20;

    /// <summary>The largest HTTP body from staff, who send whole networks.</summary>
    public int AdminBodyBytes { get; init; } = 64 << 20;

    /// <summary>The most entries in one list of a gRPC request.</summary>
    public int BatchSize { get; init; } = 1000;

    /// <summary>For each coordinator, which may save up one second's worth.</summary>
    public int CallsPerSecond { get; init; } = 200;

    /// <summary>Calls and streams that a coordinator may have open at once.</summary>
    public int OpenCalls { get; init; } = 64;

    /// <summary>For each member of staff, who may save up ten seconds' worth.</summary>
    public int StaffCallsPerSecond { get; init; } = 500;

    public int StaffOpenCalls { get; init; } = 256;

    /// <summary>Calls without a valid key, from each address.</summary>
    public int KeylessCallsPerSecond { get; init; } = 20;

    internal static LimitOptions Wide { get; } = new()
    {
        MessageBytes = 1 << 30,
        AdminBodyBytes = 1 << 30,
        BatchSize = 1 << 24,
        CallsPerSecond = 1 << 24,
        OpenCalls = 1 << 24,
        StaffCallsPerSecond = 1 << 24,
        StaffOpenCalls = 1 << 24,
        KeylessCallsPerSecond = 1 << 24,
    };

    internal IEnumerable<InputProblem> Problems()
    {
        (string Name, int Value)[] limits =
        [
            (nameof(MessageBytes), MessageBytes), (nameof(AdminBodyBytes), AdminBodyBytes), (nameof(BatchSize), BatchSize),
            (nameof(CallsPerSecond), CallsPerSecond), (nameof(OpenCalls), OpenCalls),
            (nameof(StaffCallsPerSecond), StaffCallsPerSecond), (nameof(StaffOpenCalls), StaffOpenCalls),
            (nameof(KeylessCallsPerSecond), KeylessCallsPerSecond),
        ];
        return limits.Where(limit => limit.Value < 1)
            .Select(limit => new InputProblem($"Limits:{limit.Name}", $"{limit.Value} is less than 1"));
    }
}

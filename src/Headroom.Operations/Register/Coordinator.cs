namespace Headroom.Operations;

/// <summary>A coordinator as staff register it.</summary>
public sealed record Coordinator
{
    public required string Id { get; init; }

    public IReadOnlyList<LoadPoint> Loads { get; init; } = [];
}

public sealed record LoadPoint(string Id, string Bus);

public sealed record Portfolio(Coordinator Coordinator, IReadOnlyList<string> Resources);

/// <summary>The coordinator in whose name something is done.</summary>
public sealed record Participant(string Market, string Coordinator);

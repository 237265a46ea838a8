namespace Headroom.Operations;

/// <summary>
/// From a trading day on, a resource or a load stands at another bus, belongs to another coordinator, or is retired. Earlier days keep
/// what they had. Any later change brings a retired one back.
/// </summary>
public sealed record RegisterChange
{
    /// <summary>Exactly one of this and <see cref="Load"/> is set.</summary>
    public string? Resource { get; init; }

    public string? Load { get; init; }

    public required DateOnly From { get; init; }

    /// <summary>Null: it stays where it is.</summary>
    public string? Bus { get; init; }

    /// <summary>Null: it keeps its owner.</summary>
    public string? Coordinator { get; init; }

    public bool Retired { get; init; }

    /// <summary>A resource as it stands on a day. Null if it is retired then.</summary>
    /// <param name="changes">Its own, in order of day.</param>
    internal static Registration? Apply(Registration resource, IEnumerable<RegisterChange> changes, DateOnly day) =>
        Apply(
            resource.Bus, resource.Coordinator, changes, day) is var (bus, owner) ? resource with { Bus = bus, Coordinator = owner } : null;

    internal static (string Bus, string Owner)? Apply(string bus, string owner, IEnumerable<RegisterChange> changes, DateOnly day)
    {
        var retired = false;
        foreach (var change in changes.Where(change => change.From <= day))
        {
            bus = change.Bus ?? bus;
            owner = change.Coordinator ?? owner;
            retired = change.Retired;
        }

        return retired ? null : (bus, owner);
    }

    internal bool Replaces(RegisterChange other) => (Resource, Load, From) == (other.Resource, other.Load, other.From);
}
